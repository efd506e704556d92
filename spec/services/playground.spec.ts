import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { useScratchFolder } from "../support/cli.js";
import { buildPage, startPlayground } from "../tooling/playground-support.js";
import { launchChromium } from "./chromium.js";

describe("the playground in Chromium", () => {
  const folder = useScratchFolder();
  let browser, page, playground, complaints;

  before(async () => {
    await buildPage();
    browser = await launchChromium();
  });
  after(() => browser?.close());

  async function open(...args) {
    playground = await startPlayground(args, { cwd: folder.path });
    page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    page.setDefaultTimeout(15_000);
    complaints = [];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("request", (request) => {
      if (!/^(data|blob):/.test(request.url()) && !request.url().startsWith(playground.url)) {
        complaints.push(`Asked for ${request.url()}`);
      }
    });
    await page.goto(playground.url);
    await page.waitForSelector("#graph .node");
  }

  afterEach(async () => {
    await page?.close();
    await playground?.stop();
  });

  const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const node = (name) => page.locator("#graph").getByRole("button", { name, exact: true });
  const result = async () => JSON.parse(await page.textContent("#result .code"));

  /** What the source editor has selected, which the browser knows once it has the focus. */
  async function selectedSource() {
    await page.focus("#source .cm-content");
    await page.waitForFunction(() => !getSelection().isCollapsed);
    return page.evaluate(() => getSelection().toString());
  }

  async function replaceText(editor, text) {
    await page.click(`${editor} .cm-content`);
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.press("Delete");
    await page.keyboard.insertText(text);
  }

  it("opens the file of the chosen operation, and starts from the schema's defaults", async () => {
    folder.write({
      "a.bridge": "const unused = 1",
      "b.bridge": "bridge Query.first { with input as i  .n <- i.n  .id <- i.id }",
      "deep/c.bridge": "bridge Query.second { with input as i  .page <- i.page }",
      "api.graphql": `input Page { size: Int = 20 }  scalar JSON
        type Query { first(n: Int = 3, id: ID!): JSON  second(page: Page = {}): JSON }`,
    });
    await open(".");
    const input = async () => JSON.parse(await page.textContent("#input .cm-content"));
    await shows('#tabs [aria-current="true"]', "b.bridge");
    expect(await input()).to.deep.equal({ n: 3, id: null });

    await page.selectOption("#operation", "Query.second");
    await shows('#tabs [aria-current="true"]', "c.bridge");
    expect(await input()).to.deep.equal({ page: { size: 20 } });
  });

  it("keeps the texts of a row apart in a font that the layout did not assume", async () => {
    folder.write({
      "a.bridge": `bridge Query.q { with std.httpCall as api  with context  .v <- api
        api.headers.x-api-key-of-the-customer <- context.env.THE_KEY_OF_THE_SHOP }`,
    });
    await open(".");
    const texts = page.locator("#graph text");
    const name = await texts.filter({ hasText: "headers.x-api-key" }).boundingBox();
    const value = await texts.filter({ hasText: "context.env.THE_KEY" }).boundingBox();
    expect(name.x + name.width).to.be.below(value.x);

    const widths = await texts.filter({ hasText: "headers.x-api-key" }).evaluate((text) => {
      return [text.getAttribute("font-family"), "DejaVu Sans Mono", "monospace"].map((family) => {
        text.style.fontFamily = family;
        return text.getComputedTextLength();
      });
    });
    for (const width of widths) expect(width / widths[0]).to.be.closeTo(1, 0.02);
  });

  it("runs the example, and links its calls, nodes and source", async () => {
    await open();
    await shows("#result", "Green tea");
    expect(await page.locator("#calls .call").count()).to.equal(5);
    expect(await node("loyalty").getAttribute("class")).to.include("failed");
    expect(await page.locator("#source .token-keyword").first().textContent()).to.equal("version");

    await page.click("#calls .batch");
    await shows("#details", "Iron teapot");
    expect(await node("product").getAttribute("class")).to.include("selected");
    expect(await selectedSource()).to.equal("with findProducts as product");

    await node("loyalty").click();
    await shows("#details", "Service unavailable");
    await shows("#details-note", "order.bridge:8:3");
    await shows("#calls .selected", "loyaltyPoints");

    await replaceText("#input", '{"id": 1002}');
    await page.fill("#fields", "days");
    await page.keyboard.press("Control+Enter");
    await shows("#calls-note", "1 call in");
    expect(await result()).to.deep.equal({ days: 1 });
    expect(await node("estimate").getAttribute("class")).to.include("idle");
    expect(complaints).to.deep.equal([]);
    expect(await playground.stop()).to.equal(0);
  });

  it("fits, zooms and pans the graph", async () => {
    await open();
    await shows("#result", "Green tea");
    const box = () => page.locator("#graph svg").boundingBox();
    const pane = await page.locator("#graph").boundingBox();
    const fitted = await box();
    expect(fitted.width).to.be.within(pane.width * 0.9, pane.width);

    await node("product").hover();
    const start = await node("product").boundingBox();
    await page.mouse.down();
    await page.mouse.move(start.x + start.width / 2 + 60, start.y + start.height / 2, { steps: 3 });
    await page.mouse.up();
    expect((await box()).x).to.be.closeTo(fitted.x + 60, 2);
    expect(await page.locator(".node.selected").count()).to.equal(0);

    await page.click("#zoom-in");
    expect((await box()).width).to.be.closeTo(fitted.width * 1.3, 1);
    await page.click("#fit");
    expect(await box()).to.deep.equal(fitted);
  });

  it("marks a mistake as it is typed, and follows a place through the edit", async () => {
    await open();
    await shows("#result", "Green tea");
    await page.click("#source .cm-line >> nth=2");
    await page.keyboard.press("End");
    await page.keyboard.type("\no.x <- nobody.x");
    await shows("#source .cm-lintRange-error", "nobody");
    await shows("#problems", "order.bridge:4:8");
    await shows("#status", "Changed since the last run");

    await page.click("#calls .failed");
    expect(await selectedSource()).to.equal("with loyaltyPoints as loyalty");
  });

  it("keeps an operation and its input through a change of name", async () => {
    const bridge = (name) =>
      `bridge Query.${name} {\nwith input as i\nwith output as o\no.${name} <- i.x\n}\n`;
    folder.write({ "a.bridge": `version 1.5\n${bridge("first")}${bridge("second")}` });
    await open("a.bridge");
    await page.selectOption("#operation", "Query.second");
    await replaceText("#input", '{"x": 5}');
    await replaceText("#source", `version 1.5\n${bridge("first")}${bridge("renamed")}`);
    await shows("#graph", "Query.renamed");
    await page.click("#run");
    expect(await result()).to.deep.equal({ renamed: 5 });
  });

  it("runs the user's files only when asked, shows markup as text, and writes nothing", async () => {
    const markup = "<img src=x onerror=alert(1)>";
    const files = {
      "a.bridge": `version 1.5\nbridge Query.a {\n  with count\n  with output as o\n  count.text = "${markup}"\n  o <- count\n}\n`,
      "b.bridge":
        "version 1.5\r\nbridge Post.b {\r\n  with fail\r\n  with parent as p\r\n  with output as o\r\n  fail.id <- p.id\r\n  o.x <- fail.x\r\n}\r\n",
      "tools.mjs": `let calls = 0;
        export const count = ({ text }) => ({ text, calls: ++calls });
        export const fail = () => { throw new Error("${markup}"); };`,
    };
    folder.write(files);
    await open(".", "--tools", "tools.mjs");
    await shows("#result", "Nothing runs");
    await page.click("#source .cm-line >> nth=0");
    await page.keyboard.press("End");
    await page.keyboard.type(" # edited");
    await page.click("#run");
    expect(await result()).to.deep.equal({ text: markup, calls: 1 });
    await shows("#graph", markup);

    await page.selectOption("#operation", "Post.b");
    await shows("#parent", '"id": null');
    await page.click("#run");
    await shows("#result .message", markup);
    await page.click("#result .place");
    await shows('.tab[aria-current="true"]', "b.bridge");
    expect(await selectedSource()).to.equal("fail.x");
    expect(await page.locator("img[onerror]").count()).to.equal(0);

    await page.click(".tab.edited");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    expect(readFileSync(await download.path(), "utf8")).to.include("version 1.5 # edited");
    expect(readFileSync(join(folder.path, "a.bridge"), "utf8")).to.equal(files["a.bridge"]);
    expect(complaints).to.deep.equal([]);
  });
});
