import { expect } from "chai";
import { rejection } from "../support/engine.js";
import { startUpstream } from "../support/upstream.js";
import { onBothTransports } from "./transports.js";

onBothTransports("http.defaultBody", (create) => {
  let upstream;
  before(async () => (upstream = await startUpstream()));
  after(() => upstream.close());

  async function sent(input) {
    await create()({ baseUrl: upstream.url, method: "POST", ...input });
    const { headers, body } = upstream.requests.pop();
    return [headers["content-type"], body];
  }

  it("is an empty object unless it is turned off", async () => {
    expect(await sent({})).to.deep.equal(["application/json", "{}"]);
  });

  it("when false, leaves a write with no data without a body and its type", async () => {
    const input = { headers: { "Content-Type": "text/plain" }, http: { defaultBody: false } };
    expect(await sent(input)).to.deep.equal([undefined, ""]);
  });

  it("when false, still sends data fields and an exact body", async () => {
    const http = { defaultBody: false };
    expect(await sent({ a: 1, http })).to.deep.equal(["application/json", '{"a":1}']);
    expect(await sent({ http: { ...http, body: null } })).to.deep.equal([
      "application/json",
      "null",
    ]);
  });

  it("must be true or false", async () => {
    const error = await rejection(sent({ http: { defaultBody: "no" } }));
    expect(error.message).to.include("http.defaultBody");
  });
});
