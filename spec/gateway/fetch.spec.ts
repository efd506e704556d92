import { getEventListeners } from "node:events";
import { expect } from "chai";
import { auditServer } from "graphql-http";
import { Request as UndiciRequest } from "undici";
import { until } from "../support/serve.js";
import { ask, HELLO, posting, useGateways } from "./fixture.js";

const ENDPOINT = "http://localhost/graphql";

for (const maker of ["createGateway", "loadGateway"]) {
  describe(`the fetch of ${maker}`, () => {
    const make = useGateways()[maker];

    it("passes graphql-http's audit", async () => {
      const results = await auditServer({ url: ENDPOINT, fetchFn: (await make()).fetch });
      expect(results.filter(({ status }) => status !== "ok")).to.deep.equal([]);
      expect(results).to.have.length(61);
    });

    it("needs no `this`, and takes a text, a URL or anyone's Request", async () => {
      const { fetch } = await make();
      const init = posting("{ hello }");
      for (const args of [
        [ENDPOINT, init],
        [new URL(ENDPOINT), init],
        [new Request(ENDPOINT, init)],
        [new Request(ENDPOINT), init],
        [new Request(ENDPOINT, init), { BINDING: "of a worker" }],
        [new UndiciRequest(ENDPOINT, init)],
      ]) {
        expect(await (await fetch(...args)).json()).to.deep.equal(HELLO);
      }
    });

    it("answers at /health, but not at a path that ends in it", async () => {
      const { fetch } = await make();
      expect((await fetch("/health")).status).to.equal(200);
      expect((await fetch("/users/1/health")).status).to.equal(404);
    });

    async function abortDuring(query) {
      const gateway = await make();
      const controller = new AbortController();
      const outcome = ask(gateway, query, { signal: controller.signal }).catch((error) => error);
      await until(() => gateway.calls.length === 1);
      controller.abort();
      expect(await outcome).to.equal(controller.signal.reason);
      return gateway;
    }

    it("stops a query on an abort", async () => {
      const { calls, close } = await abortDuring("{ held }");
      await close();
      expect(calls[0].signal.aborted).to.equal(true);
    });

    it("finishes a mutation after an abort", async () => {
      const { calls } = await abortDuring("mutation { a: save, b: save }");
      calls[0].release();
      await until(() => calls.length === 2);
      expect(calls[1].signal.aborted).to.equal(false);
    });

    it("gives up a body that is aborted halfway", async () => {
      const { fetch, close } = await make();
      const controller = new AbortController();
      const init = { body: new ReadableStream(), duplex: "half", signal: controller.signal };
      const outcome = fetch(ENDPOINT, posting("", init)).catch((error) => error);
      controller.abort();
      expect(await outcome).to.equal(controller.signal.reason);
      await close();
    });

    it("leaves no listener on the request's signal", async () => {
      const request = new Request(ENDPOINT, posting("{ hello }"));
      await (await make()).fetch(request);
      expect(getEventListeners(request.signal, "abort")).to.deep.equal([]);
    });

    it("joins the chunks of a body, and stops reading past maxBody", async () => {
      const { fetch } = await make({ maxBody: 100 });
      const send = (body) => fetch(ENDPOINT, posting("", { body, duplex: "half" }));
      const chunks = ['{"query":', '"{ hello }"}'].map((text) => Buffer.from(text));
      expect(await (await send(ReadableStream.from(chunks))).json()).to.deep.equal(HELLO);

      let isCancelled = false;
      const endless = new ReadableStream({
        pull: (controller) => controller.enqueue(new Uint8Array(30)),
        cancel: () => void (isCancelled = true),
      });
      expect((await send(endless)).status).to.equal(413);
      expect(isCancelled).to.equal(true);
    });
  });
}
