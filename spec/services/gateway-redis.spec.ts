import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { outcomeOf, useScratchFolder } from "../support/cli.js";
import { compiledPackage } from "../support/compiled.js";
import { startProcess } from "../support/processes.js";
import { useRedis } from "../support/redis.js";
import { startUpstream } from "../support/upstream.js";

describe("loadGateway with Redis", () => {
  const redis = useRedis();
  const folder = useScratchFolder();
  let upstream;
  before(async () => (upstream = await startUpstream(() => ({ json: "fetched" }))));
  after(() => upstream.close());

  it("stores what it has fetched, and lets the process exit once it is closed", async () => {
    folder.write({
      "api.graphql": "type Query { q: String }",
      "api.bridge": `version 1.5
        bridge Query.q {
          with std.httpCall as api
          with output as o
          api.baseUrl = "${upstream.url}"
          api.cache = 600
          o <- api
        }`,
    });
    const script = `
      import { loadGateway } from "${pathToFileURL(join(compiledPackage(), "dist/node.js"))}";
      const gateway = await loadGateway(".", { redis: "${redis.url}" });
      console.log(await (await gateway.fetch("/graphql?query={q}")).text());
      await gateway.close();`;
    const args = ["--input-type=module", "--eval", script];
    const child = startProcess(process.execPath, args, { cwd: folder.path });
    const { status, stdout, stderr } = await outcomeOf(child);
    expect([status, stdout], stderr).to.deep.equal([0, '{"data":{"q":"fetched"}}\n']);
    // The entry, and the mark of its URL.
    expect(await redis.call("dbsize")).to.equal(2);
  });
});
