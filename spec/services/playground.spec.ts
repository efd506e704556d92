import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { startUpstream } from "../support/upstream.js";
import { projectRoot, useScratchFolder } from "../support/cli.js";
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

  const input = async () => JSON.parse(await page.textContent("#input .cm-content"));
  const textOf = (selector) => page.textContent(`${selector} .cm-content`);
  const echo = (name) => `bridge Query.${name} { with input as i  .${name} <- i.x }`;
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  async function reload() {
    await page.reload();
    await page.waitForSelector("#graph .node");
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

  describe("keeping work", () => {
    it("has the source, the operation, its input and its fields until Reset", async () => {
      folder.write({ "a.bridge": echo("a") });
      await open(".");
      await replaceText("#source", `${echo("a")} ${echo("b")}`);
      await page.selectOption("#operation", "Query.b");
      await replaceText("#input", '{"x": 5}');
      await page.fill("#fields", "b");
      await page.goto("about:blank");
      await page.goto(playground.url);
      await shows("#graph", "Query.b");
      await shows(".tab.edited", "a.bridge");
      expect(await page.inputValue("#fields")).to.equal("b");
      await page.click("#run");
      expect(await result()).to.deep.equal({ b: 5 });

      page.once("dialog", (dialog) => dialog.accept());
      await page.click("#reset");
      await shows("#graph", "Query.a");
      expect(await textOf("#source")).to.equal(echo("a"));
      expect(await input()).to.deep.equal({ x: null });
      expect(complaints).to.deep.equal([]);
    });

    it("shows a file that changed on disk, and offers the edit until it is answered", async () => {
      folder.write({ "a.bridge": echo("a") });
      await open(".");
      await replaceText("#source", echo("mine"));
      folder.write({ "a.bridge": echo("theirs") });
      await reload();
      await reload();
      await shows("#notices", "a.bridge has changed on disk");
      expect(await textOf("#source")).to.equal(echo("theirs"));

      await press("Use my version");
      await reload();
      expect(await textOf("#source")).to.equal(echo("mine"));
      expect(await page.textContent("#notices")).to.equal("");
    });

    it("offers the edit of a file that has gone", async () => {
      folder.write({ "a.bridge": echo("a"), "b.bridge": echo("b") });
      await open(".");
      await replaceText("#source", echo("mine"));
      rmSync(join(folder.path, "a.bridge"));
      await reload();
      const [saved] = await Promise.all([
        page.waitForEvent("download"),
        press("Download my version"),
      ]);
      expect(readFileSync(await saved.path(), "utf8")).to.equal(echo("mine"));
    });

    it("warns when the browser stores nothing, and still keeps each input", async () => {
      folder.write({ "a.bridge": `${echo("a")} ${echo("b")}` });
      await open(".");
      await page.evaluate("Storage.prototype.setItem = () => { throw new Error('Full'); }; 0");
      await replaceText("#input", '{"x": 5}');
      await shows("#notices", "a reload will lose work");
      await page.selectOption("#operation", "Query.b");
      await page.selectOption("#operation", "Query.a");
      expect(await input()).to.deep.equal({ x: 5 });
    });

    it("does not undo into another operation's input or fields", async () => {
      folder.write({ "a.bridge": `${echo("a")} ${echo("b")}` });
      await open(".");
      await replaceText("#input", '{"x": "of a"}');
      await page.locator("#fields").pressSequentially("a");
      await page.selectOption("#operation", "Query.b");
      for (const editor of ["#input .cm-content", "#fields"]) {
        await page.press(editor, "ControlOrMeta+z");
      }
      expect(await input()).to.deep.equal({ x: null });
      expect(await page.inputValue("#fields")).to.equal("");
    });
  });

  describe("a large run", () => {
    async function runLoops(depth, innermost = ".n <- n0") {
      let body = innermost;
      for (let level = 0; level < depth; level++) {
        body = `.rows <- i.all[] as n${level} { ${body} }`;
      }
      folder.write({ "a.bridge": `bridge Query.a { with input as i  ${body} }` });
      await open(".");
      await replaceText("#input", JSON.stringify({ all: [...Array(100).keys()] }));
      await page.click("#run");
    }

    it("names its limit, and leaves the server working", async () => {
      await runLoops(4);
      await shows("#result", "maxElements is 2000000");
      await replaceText("#input", '{"all": [1]}');
      await page.click("#run");
      await shows("#result", '"n": 1');
    });

    it("ends loops that only compute, which cannot hear Stop", async () => {
      // Fifty million failures, in fewer elements than the limit. They would not fit in memory.
      const fields = [...Array(50).keys()].map((index) => `.n${index} <- n0.no.such`);
      await runLoops(3, fields.join("  "));
      await page.dispatchEvent("#stop", "click");
      page.setDefaultTimeout(50_000);
      await page.click("#run");
      await shows("#result .message", "Loops computed for more than 2 seconds");
      await shows("#result .place", "a.bridge:1:");

      await replaceText("#input", '{"all": [1]}');
      await page.click("#run");
      await shows("#result-note", "50 errors");
    });

    it("shows the start of its result", async () => {
      await runLoops(3);
      await shows("#result-note", "shortened");
      const { rows } = await result();
      expect(rows[0].rows[0].rows[99]).to.deep.equal({ n: 99 });
      expect(rows.at(-1)).to.equal("[cut: 99 more items]");
    });

    it("lists the first of its errors", async () => {
      await runLoops(2, ".n <- n0.no.such");
      await shows("#result-note", "100 of 10000 errors");
      expect(await page.locator("#result li").count()).to.equal(100);
    });
  });

  describe("running", () => {
    beforeEach(() => {
      folder.write({
        "a.bridge": `bridge Mutation.write { with write  with input as i  write.ms <- i.ms  .count <- write }
          bridge Post.title { with parent as p  .title <- p.title }
          bridge Query.late { with late  .value <- late }`,
        "tools.mjs": `let count = 0;
          export const write = ({ ms }) => new Promise((done) => setTimeout(done, ms, ++count));
          export function late() {
            setTimeout(() => { throw new Error("From a timer"); }, 200);
            setTimeout(() => Promise.reject(new Error("From a promise")), 200);
            return 1;
          }`,
      });
      return open(".", "--tools", "tools.mjs");
    });
    const staleMarks = () => page.locator(".stale:visible, #graph.outdated").count();

    it("writes once for a double click, however quick the run is", async () => {
      await replaceText("#input", '{"ms": 300}');
      await page.dblclick("#run");
      expect(await result()).to.deep.equal({ count: 1 });

      await page.mouse.down();
      await page.mouse.up();
      await shows("#result", '"count": 2');
      await page.mouse.down({ clickCount: 2 });
      await page.mouse.up({ clickCount: 2 });
      expect(await page.textContent("#status")).to.equal("");
      expect(await result()).to.deep.equal({ count: 2 });
    });

    it("marks what a stopped run leaves on the page as stale", async () => {
      await page.click("#run");
      await result();
      await replaceText("#input", '{"ms": 10000}');
      await page.click("#run");
      await page.click("#stop");
      await shows("#status", "Stopped");
      expect(await staleMarks()).to.equal(3);
    });

    for (const [name, operation] of [
      ["input", "Mutation.write"],
      ["parent", "Post.title"],
    ]) {
      it(`marks a run as stale when the ${name} changes, and a mistake at its place`, async () => {
        await page.selectOption("#operation", operation);
        await page.click("#run");
        await result();
        expect(await staleMarks()).to.equal(0);

        await replaceText(`#${name}`, '{\n"a": 1\n"b": 2}');
        expect(await staleMarks()).to.equal(3);
        await shows(`#${name} .cm-lintRange-error`, '"b"');
        await page.click("#run");
        await shows("#status", `Line 3 of the ${name}: expected a comma`);
        expect(await staleMarks()).to.equal(3);

        await replaceText(`#${name}`, "{}");
        await page.click("#run");
        await shows("#graph-note", "coloured by the last run");
        expect(await staleMarks()).to.equal(0);
      });
    }

    it("shows what a tool throws from a timer, and goes on", async () => {
      await page.selectOption("#operation", "Query.late");
      await page.click("#run");
      await shows("#notices", "From a timer");
      await shows("#notices", "From a promise");
      await page.selectOption("#operation", "Mutation.write");
      await page.click("#run");
      await shows("#result", '"count": 1');
    });
  });

  describe("explaining", () => {
    it("shows the body of a refusal without its secrets, also if it was caught", async () => {
      const upstream = await startUpstream(({ url, headers }) => {
        return { status: 422, json: { reason: `No ${url}`, got: headers["x-api-key"] } };
      });
      try {
        folder.write({
          "a.bridge": `tool api from std.httpCall { .baseUrl = "${upstream.url}"  .headers.x-api-key = "the-s3cret-key" }
            bridge Query.a { with api as one  with api as two  one.path = "/one"  two.path = "/two"
              .one <- one.x  .two <- two.x catch 0 }`,
        });
        await open(".");
        await page.click("#run");
        await shows("#result .body", "No /one");
        await node("two").click();
        await shows("#details .body", "No /two");
        expect(await page.locator(".body", { hasText: "s3cret" }).count()).to.equal(0);
      } finally {
        await upstream.close();
      }
    });

    it("names the flags that the shop lacks", async () => {
      await open(join(projectRoot, "examples/shop"));
      await page.selectOption("#operation", "Query.products");
      await page.click("#run");
      await shows("#result .hint", "--env SHOP_URL");
    });

    it("names the flag for each part of the context that is not there", async () => {
      folder.write({
        "a.bridge": `bridge Query.a { with context  with input as i
          .url <- context.env.URL  .user <- "/users/{context.auth.sub}"  .other <- i.a.b.c }`,
      });
      await open(".");
      await replaceText("#input", "{}");
      await page.click("#run");
      await shows("#result-note", "3 errors");
      expect(await page.locator("#result .hint").allTextContents()).to.have.members([
        "context.env.URL is not set. Set it and pass --env URL, or list it in an --env-file. The field url is null.",
        "context.auth is not set. Give it with --context. The field user is null.",
        "The field other is null.",
      ]);
    });
  });

  describe("the layout", () => {
    it("keeps the details of a chosen call or node in view at 800 px", async () => {
      await open();
      await page.setViewportSize({ width: 800, height: 600 });
      for (const chosen of [page.locator("#calls .batch"), node("loyalty")]) {
        await chosen.click();
        // The editor scrolls in a later frame.
        await page.evaluate(
          "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))",
        );
        const { y, height } = await page.locator("#details-pane").boundingBox();
        expect(y).to.be.within(0, 601 - height);
      }
      await page.click("#details-note .place");
      expect((await page.locator("#source-pane").boundingBox()).y).to.be.at.least(0);
      expect(await page.evaluate("document.documentElement.scrollWidth")).to.be.at.most(800);
    });

    it("has room for the input and the fields, and tells files of one name apart", async () => {
      folder.write({
        "x/users/api.bridge": echo("a"),
        "x/posts/api.bridge": "bridge Query.b { with input as i  .b <- i.x.y }",
        "x/posts/other.bridge": echo("c"),
      });
      await open(".");
      const tabs = await page.locator(".tab").allTextContents();
      expect(tabs).to.have.members(["users/api.bridge", "posts/api.bridge", "other.bridge"]);
      await page.fill("#fields", "name, items.price, total");
      await replaceText("#input", JSON.stringify({ text: "word ".repeat(20) }));
      for (const box of ["#fields", "#input .cm-scroller"]) {
        const hidden = await page.locator(box).evaluate((it) => it.scrollWidth - it.clientWidth);
        expect(hidden, box).to.equal(0);
      }
      await page.fill("#fields", "");
      await page.selectOption("#operation", "Query.b");
      await replaceText("#input", "{}");
      await page.click("#run");
      await shows("#result .place", "posts/api.bridge:1:");
    });
  });

  describe("starting out", () => {
    it("has a skeleton for a required input object, or for what a bridge reads", async () => {
      folder.write({
        "a.bridge": `bridge Mutation.add { with input as i  .it <- i.order }
          bridge Query.untyped { with input as i  .it <- i.to.city }`,
        "api.graphql": `scalar JSON  type Query { a: Int }  type Mutation { add(order: Order!): JSON }
          input Order { to: Address!  lines: [Line!]!  note: String }  input Address { city: String! }
          input Line { sku: ID!  count: Int = 1  parts: [Line!]! }`,
      });
      await open(".");
      const lines = [{ sku: null, count: 1, parts: [] }];
      await page.setViewportSize({ width: 1280, height: 1200 });
      expect(await input()).to.deep.equal({ order: { to: { city: null }, lines } });
      await page.selectOption("#operation", "Query.untyped");
      expect(await input()).to.deep.equal({ to: { city: null } });
    });

    it("offers examples, and does not run one that has been edited", async () => {
      await open();
      for (const [title, text] of [
        ["First wires", "Hello, Ada"],
        ["Writes and an undo", "paid-42"],
      ]) {
        await page.selectOption("#examples", title);
        await shows("#result", text);
        expect(await page.textContent("#problems")).to.equal("");
      }
      await replaceText("#input", '{"sku": "pot", "amount": 101}');
      await page.goto(playground.url);
      await shows("#graph-note", "not run yet");
      await page.click("#run");
      await shows("#calls", "releaseStock");
    });

    it("links to the manual, whose own links work", async () => {
      await open();
      const [manual] = await Promise.all([page.waitForEvent("popup"), page.click("text=Language")]);
      expect(await manual.textContent("h1")).to.include("language");
      await manual.locator('a[href*=".md#"]').first().click();
      await manual.locator(":target").waitFor();
      expect(manual.url()).to.include(`${playground.url}manual/`).and.not.include("language.md");
    });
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
