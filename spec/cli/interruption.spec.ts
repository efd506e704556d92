import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { outcomeOf, projectRoot, startCli, useScratchFolder } from "../support/cli.js";
import { sleep } from "../support/engine.js";
import { until } from "../support/serve.js";
import { startUpstream } from "../support/upstream.js";
import { buildPage, startPlayground } from "../tooling/playground-support.js";

const bridgeFor = (upstream) => `version 1.5
  tool api from std.httpCall {
    .baseUrl = "${upstream.url}"
  }
  bridge Mutation.make {
    with api  with api as make  with api as look  with output as o
    make.method = POST
    look.after <- make.n
    force make
    force look
    undo make <- api(method = DELETE)
    o.n <- make.n
  }`;

describe("stopping a run that has an undo", () => {
  const folder = useScratchFolder();
  let upstream, undoMs, isUndone;
  beforeEach(async () => {
    [undoMs, isUndone] = [200, false];
    upstream = await startUpstream(async ({ method, socket }) => {
      if (method === "GET") return () => {};
      if (method === "POST") return { json: { n: 1 } };
      if (undoMs === Infinity) return () => {};
      await sleep(undoMs);
      isUndone = !socket.destroyed;
    });
    folder.write({ "a.bridge": bridgeFor(upstream) });
  });
  afterEach(() => upstream.close());
  const requests = (count) => until(() => upstream.requests.length === count);

  it("lets bridgeflow run finish it, and shows it in the trace", async () => {
    const child = startCli(["run", "a.bridge", "--trace"], { cwd: folder.path });
    const outcome = outcomeOf(child);
    await requests(2);
    child.kill("SIGINT");
    const { status, stderr } = await outcome;
    expect([status, isUndone]).to.eql([130, true]);
    expect(stderr).to.include("undo: api (std.httpCall)");
  });

  it("ends bridgeflow run at once on a second signal", async () => {
    undoMs = Infinity;
    const child = startCli(["run", "a.bridge"], { cwd: folder.path });
    const outcome = outcomeOf(child);
    await requests(2);
    child.kill("SIGTERM");
    await requests(3);
    await sleep(600);
    child.kill("SIGTERM");
    expect((await outcome).status).to.equal(143);
  });

  describe("in the playground", () => {
    let playground, page;
    // Other specs may be reading the page, and these do not care how old it is.
    before(async () => {
      if (!existsSync(join(projectRoot, "dist/playground/licenses.txt"))) await buildPage();
    });
    beforeEach(async () => {
      playground = await startPlayground(["a.bridge"], { cwd: folder.path });
      page = new AbortController();
      const files = [{ filename: "a.bridge", text: bridgeFor(upstream) }];
      const draft = { files, operation: "Mutation.make", fields: [], input: "", parent: "" };
      const headers = { "content-type": "application/json" };
      const init = { method: "POST", headers, body: JSON.stringify(draft), signal: page.signal };
      fetch(new URL("/run", playground.url), init).catch(() => {});
      await requests(2);
    });
    afterEach(() => playground.stop());

    it("finishes it after Stop", async () => {
      page.abort();
      await until(() => isUndone);
    });

    it("finishes it before the process ends", async () => {
      expect(await playground.stop()).to.equal(0);
      expect(isUndone).to.equal(true);
    });
  });
});
