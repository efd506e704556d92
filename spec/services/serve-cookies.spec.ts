import { expect } from "chai";
import { listenOnLoopback } from "../../examples/listen.js";
import { startShopApi } from "../../examples/shop/api.js";
import { buildExplorer } from "../support/explorer.js";
import { startServe } from "../support/serve.js";
import { launchChromium } from "./chromium.js";

const logIn = (password = "example") =>
  `mutation { logIn(email: "customer2@shop.example", password: "${password}") }`;

describe("a cookie login to the shop in Chromium", () => {
  let api, app, stranger, server, browser, page;

  before(async () => {
    await buildExplorer();
    api = await startShopApi(() => {});
    app = await listenOnLoopback((_, response) => response.end("A page"));
    stranger = await listenOnLoopback((_, response) => response.end("A page"));
    const tokens = ["--jwt-issuer", api.url, "--jwt-cookie", "token"];
    const cors = ["--cors", app.url, "--cors-credentials"];
    const env = { SHOP_URL: api.url };
    server = await startServe(["examples/shop", ...tokens, ...cors, "--explorer"], { env });
    browser = await launchChromium();
  });
  beforeEach(async () => {
    page = await browser.newPage();
    await page.goto(app.url);
  });
  afterEach(() => page.close());
  after(async () => {
    await browser?.close();
    await server?.stop();
    await Promise.all([api, app, stranger].map((it) => it?.close()));
  });

  function post(query, type = "application/json") {
    const headers = { "content-type": type };
    const init = { method: "POST", credentials: "include", headers };
    return page.evaluate(
      ([url, init]) => fetch(url, init).then((response) => response.json(), String),
      [server.url, { ...init, body: JSON.stringify({ query }) }],
    );
  }
  const me = async () => (await post("{ me { name } }")).data.me?.name;
  const cookies = () => page.context().cookies();

  it("lasts until the logout, and is hidden from scripts", async () => {
    expect(await me()).to.equal(undefined);
    expect(await post(logIn())).to.eql({ data: { logIn: true } });
    expect(await me()).to.equal("Customer 2");
    const [cookie] = await cookies();
    expect(cookie).to.include({ name: "token", httpOnly: true, secure: true, sameSite: "Lax" });
    expect(await page.evaluate("document.cookie")).to.equal("");

    await post("mutation { logOut }");
    expect(await cookies()).to.eql([]);
    expect(await me()).to.equal(undefined);
  });

  it("works in GraphiQL, as the guide has it", async () => {
    await page.goto(server.url);
    const steps = { [logIn()]: '"logIn": true', "{ me { name } }": "Customer 2" };
    for (const [query, hasText] of Object.entries(steps)) {
      await page.click(".graphiql-query-editor .CodeMirror");
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(query);
      await page.click(".graphiql-execute-button");
      await page.locator(".result-window", { hasText }).waitFor();
    }
  });

  it("sets no cookie for a wrong password", async () => {
    expect((await post(logIn("wrong"))).errors[0].extensions.code).to.equal("BAD_LOGIN");
    expect(await cookies()).to.eql([]);
  });

  it("lets the owner of a bad cookie log in again", async () => {
    await page.context().addCookies([{ name: "token", value: "stale", url: app.url }]);
    expect(await me()).to.equal(undefined);
    await post(logIn());
    expect(await me()).to.equal("Customer 2");
  });

  it("is of no use to a page of another origin", async () => {
    await post(logIn());
    await page.goto(stranger.url);
    for (const type of ["application/json", "text/plain"]) {
      expect(await post("mutation { logOut }", type)).to.include("Failed to fetch");
    }
    await page.goto(app.url);
    expect(await me()).to.equal("Customer 2");
  });
});
