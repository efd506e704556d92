import { expect } from "chai";
import { useLive } from "../live/fixture.js";
import { buildExplorer } from "../support/explorer.js";
import { launchChromium } from "./chromium.js";

describe("subscriptions in Chromium", () => {
  const live = useLive();
  let browser, page, target;

  before(async () => {
    await buildExplorer();
    browser = await launchChromium();
  });
  beforeEach(async () => {
    target = await live.serve({ explorer: true });
    page = await browser.newPage();
    live.cleanUps.push(() => page.close());
  });
  after(() => browser?.close());

  const shown = (text) => page.locator(".result-window", { hasText: text }).waitFor();
  async function typeInto(editor, text) {
    await page.locator(`${editor} .CodeMirror:visible`).click();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  }

  it("shows each event in GraphiQL, until the user stops it", async () => {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await page.goto(target.url);
    await typeInto(".graphiql-query-editor", "subscription { state }");
    await page.keyboard.press("Control+Enter");
    await shown('"state": "new"');
    live.state = "paid";
    await shown('"state": "paid"');
    await page.click(".graphiql-execute-button");
    await target.hasOpen(0);
    expect(errors).to.deep.equal([]);
  });

  it("sends GraphiQL's headers, and shows a refusal", async () => {
    await page.goto(target.url);
    await typeInto(".graphiql-query-editor", "subscription { mine }");
    await page.getByRole("button", { name: "Headers" }).click();
    await typeInto(".graphiql-editor-tool", '{ "Authorization": "Bearer wrong" }');
    await page.click(".graphiql-execute-button");
    await shown("The token is not valid");
  });
});
