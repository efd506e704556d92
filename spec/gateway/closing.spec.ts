import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { outcomeOf } from "../support/cli.js";
import { compiledPackage } from "../support/compiled.js";
import { startProcess } from "../support/processes.js";
import { startServe, until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { ask, posting, rawPost, sendRaw, useGateways } from "./fixture.js";

/** Gives a promise that settles too early the time to do so. */
const isPending = (promise) => Promise.race([promise.then(() => false), sleep(30, true)]);

describe("closing a gateway", () => {
  const gateways = useGateways();

  for (const maker of ["createGateway", "loadGateway"]) {
    it(`of ${maker} waits for a mutation, and turns new requests away`, async () => {
      const gateway = await gateways[maker]();
      const answer = ask(gateway, "mutation { save }");
      await until(() => gateway.calls.length === 1);
      const closed = gateway.close();
      expect(await isPending(closed)).to.equal(true);
      expect((await gateway.fetch("/graphql", posting("{ hello }"))).status).to.equal(503);

      gateway.calls[0].release();
      await closed;
      expect(await answer).to.deep.equal({ data: { save: "released" } });
      for (const path of ["/graphql?query={hello}", "/health"]) {
        expect((await gateway.fetch(path)).status, path).to.equal(503);
      }
    });

    it(`of ${maker} waits for a chain of fire-and-forget calls`, async () => {
      const gateway = await gateways[maker]();
      expect(await ask(gateway, "mutation { notify }")).to.deep.equal({ data: { notify: true } });
      const closed = gateway.close();
      for (const index of [0, 1]) {
        const call = await until(() => gateway.calls[index]);
        expect(await isPending(closed)).to.equal(true);
        call.release();
      }
      await closed;
    });
  }

  it("waits for a fire-and-forget call that has yet to join its batch", async () => {
    const releases = [];
    const held = (inputs) => new Promise((resolve) => releases.push(() => resolve(inputs)));
    held.bridge = { batch: true };
    const gateway = await gateways.createGateway({ tools: { held } });
    await ask(gateway, "mutation { notify }");
    const closed = gateway.close();
    for (const index of [0, 1]) {
      const release = await until(() => releases[index]);
      expect(await isPending(closed)).to.equal(true);
      release();
    }
    await closed;
  });

  it("waits for a chain that was between two batches when another request ended", async () => {
    const releases = [];
    const held = (inputs) => new Promise((resolve) => releases.push(() => resolve(inputs)));
    held.bridge = { batch: { maxBatchSize: 1 } };
    const gateway = await gateways.createGateway({ tools: { held } });
    await ask(gateway, "mutation { notify }");
    const releaseFirst = await until(() => releases[0]);
    const other = ask(gateway, "mutation { notify save }");
    const releaseSave = await until(() => releases[2]);
    releaseFirst();
    releaseSave();
    await other;
    const releaseSecond = await until(() => releases[3]);

    // The other request's own chain ends, which leaves only the call that could be missed.
    releases[1]();
    (await until(() => releases[4]))();
    const closed = gateway.close();
    const wasWaiting = await isPending(closed);
    releaseSecond();
    await closed;
    expect(wasWaiting).to.equal(true);
  });

  describe("after a client has left", () => {
    /** `arrived` lists the responses. */
    async function mount() {
      const gateway = await gateways.loadGateway();
      const arrived = [];
      const origin = await gateways.listen((request, response) => {
        gateway.node(request, response);
        arrived.push(response);
      });
      return { ...gateway, arrived, origin };
    }

    it("in mid-body", async () => {
      const { origin, arrived, close } = await mount();
      const socket = await sendRaw(origin, rawPost("{ hello }", 5));
      await until(() => arrived.length === 1);
      socket.destroy();
      await close();
    });

    it("in mid-body, when the server had answered on a time limit of its own", async () => {
      const { origin, arrived, close } = await mount();
      const socket = await sendRaw(origin, rawPost("{ hello }", 5));
      (await until(() => arrived[0])).writeHead(408).end();
      await once(socket, "data");
      socket.destroy();
      await close();
    });

    it("with pipelined queries, which all stop", async () => {
      const { origin, calls, close } = await mount();
      const socket = await sendRaw(origin, rawPost("{ held }").repeat(20) + rawPost("{ a }", 5));
      await until(() => calls.length === 20);
      socket.destroy();
      await close();
      expect(calls.filter(({ signal }) => signal.aborted)).to.have.length(20);
    });

    it("serve stops at once, though another client keeps its connection", async () => {
      gateways.folder.write({
        "tools.mjs": `
          export const refused = () => null;
          export const held = () => new Promise(() => console.error("held"));`,
      });
      const flags = ["--tools", "tools.mjs", "--timeout", "600000", "--drain-timeout", "10"];
      const server = await startServe([".", ...flags], { cwd: gateways.folder.path });
      const leaving = [
        await sendRaw(server.url, rawPost("{ hello }", 5)),
        await sendRaw(server.url, rawPost("{ held }").repeat(3) + rawPost("{ hello }", 5)),
      ];
      const staying = await sendRaw(server.url, "");
      await server.logged("held\nheld\nheld\n");
      for (const socket of leaving) socket.destroy();
      const status = await server.stop();
      staying.destroy();
      expect(status, server.stderr).to.equal(0);
    });
  });

  describe("lets the process exit", () => {
    let upstream;
    beforeEach(async () => (upstream = await startUpstream(() => ({ json: "fetched" }))));
    afterEach(() => upstream.close());

    async function expectExitWith(options) {
      gateways.folder.write({
        "api.graphql": "type Query { q: String }",
        "api.bridge": `version 1.5
          bridge Query.q {
            with std.httpCall as api
            with output as o
            api.baseUrl = "${upstream.url}"
            o <- api
          }`,
      });
      const script = `
        import { loadGateway } from "${pathToFileURL(join(compiledPackage(), "dist/node.js"))}";
        const gateway = await loadGateway(".", ${JSON.stringify(options)});
        console.log(await (await gateway.fetch("/graphql?query={q}")).text());
        await gateway.close();`;
      const env = { ...process.env, NO_PROXY: "", no_proxy: "" };
      const args = ["--input-type=module", "--eval", script];
      const child = startProcess(process.execPath, args, { cwd: gateways.folder.path, env });
      const { status, stdout, stderr } = await outcomeOf(child);
      expect([status, stdout], stderr).to.deep.equal([0, '{"data":{"q":"fetched"}}\n']);
    }

    it("with a proxy", async () => {
      await expectExitWith({ proxy: upstream.url });
      expect(upstream.requests[0].url).to.include(upstream.url);
    });

    it("with a Redis that does not work, and so is tried again and again", () =>
      expectExitWith({ redis: upstream.url.replace("http", "redis") }));
  });
});
