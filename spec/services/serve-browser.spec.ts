import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";
import { useGateway } from "../server/fixture.js";
import { buildExplorer } from "../support/explorer.js";
import { launchChromium } from "./chromium.js";

describe("serve in Chromium", () => {
  const [app, stranger] = [0, 1].map(() => createServer((_, response) => response.end("A page")));
  const originOf = (site) => `http://127.0.0.1:${site.address().port}`;
  let browser, page;

  before(async () => {
    for (const site of [app, stranger]) await once(site.listen(0, "127.0.0.1"), "listening");
    await buildExplorer();
    browser = await launchChromium();
  });
  const gateway = useGateway("--explorer", "--cors", () => originOf(app), "--cors-credentials");
  beforeEach(async () => (page = await browser.newPage()));
  afterEach(() => page.close());
  after(async () => {
    await browser?.close();
    for (const site of [app, stranger]) site.close();
  });

  /** What a script on a page of that site gets. */
  async function postFrom(site, query, type = "application/json") {
    await page.goto(originOf(site));
    const init = {
      method: "POST",
      credentials: "include",
      headers: { "content-type": type },
      body: JSON.stringify({ query }),
    };
    return page.evaluate(
      ([url, init]) => fetch(url, init).then((response) => response.json(), String),
      [gateway.server.url, init],
    );
  }

  it("answers a page of a named origin", async () => {
    expect(await postFrom(app, "{ hello }")).to.deep.equal({ data: { hello: "héllo" } });
  });

  it("runs no mutation for a page of another", async () => {
    for (const type of ["application/json", "text/plain"]) {
      expect(await postFrom(stranger, "mutation { count }", type)).to.include("Failed to fetch");
    }
    expect(await gateway.server.query("{ count }")).to.deep.equal({ data: { count: 0 } });
  });

  it("shows the keys that leave each of GraphiQL's editors", async () => {
    await page.goto(gateway.server.url);
    const hint = page.getByText("Press Esc and then Tab");
    const hasFocus = (editor) => editor.evaluate((it) => it.contains(document.activeElement));
    await page.getByRole("button", { name: "Variables", exact: true }).click();
    expect(await hint.isVisible()).to.equal(false);

    for (const pane of [".graphiql-query-editor", ".graphiql-editor-tool"]) {
      const editor = page.locator(`${pane} .CodeMirror`).first();
      for (const key of ["Tab", "Shift+Tab"]) {
        await editor.click();
        await page.keyboard.press("Tab");
        expect(await hasFocus(editor)).to.equal(true);
        expect(await hint.isVisible()).to.equal(true);
        await page.keyboard.press("Escape");
        await page.keyboard.press(key);
        expect(await hasFocus(editor), `${key} in ${pane}`).to.equal(false);
      }
    }
  });

  it("runs a query in GraphiQL and shows the schema, asking no other host", async () => {
    const url = gateway.server.url.replace("/graphql", "/api/graphql");
    const complaints = [];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("request", (request) => {
      if (!request.url().startsWith(url)) complaints.push(`Asked for ${request.url()}`);
    });
    await page.goto(url);

    await page.click(".graphiql-query-editor .CodeMirror");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText("{ hello double(it: 21) }");
    await page.click(".graphiql-execute-button");
    await page.locator(".result-window", { hasText: '"double": 42' }).waitFor();
    await page.getByRole("button", { name: "Show Documentation Explorer" }).click();
    await page.locator(".graphiql-doc-explorer", { hasText: "Filter" }).waitFor();
    expect(complaints).to.deep.equal([]);
  });
});
