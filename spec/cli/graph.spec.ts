import { expect } from "chai";
import { parseBridge, toDot } from "../../lib/core.js";
import { runCli, useScratchFolder } from "../support/cli.js";
import { bridgeText } from "../support/engine.js";

describe("bridgeflow graph", () => {
  const folder = useScratchFolder();
  const text = bridgeText(
    "with a\n with b\n o.a <- a.x\n o.b <- b.x",
    "bridge Query.other with std.audit",
  );
  const graph = (...args) => runCli(["graph", "q.bridge", ...args], { cwd: folder.path });
  beforeEach(() => folder.write({ "q.bridge": text }));

  it("prints the DOT of an operation and a selection", async () => {
    const document = parseBridge(text, { filename: "q.bridge" });
    const selected = toDot(document, { operation: "Query.q", requestedFields: ["a"] });
    expect(selected).not.to.equal(toDot(document, { operation: "Query.q" }));

    const { status, stdout } = await graph("--operation", "Query.q", "--fields", "a");
    expect(status).to.equal(0);
    expect(stdout.trimEnd()).to.equal(selected.trimEnd());
  });

  it("draws an SVG, in which the file's text stays text", async () => {
    folder.write({ "q.bridge": bridgeText('with lookup\n lookup.q = "<b>&"\n o.a <- lookup.x') });
    const { status, stdout, stderr } = await graph("--format", "svg");
    expect({ status, stderr }).to.deep.equal({ status: 0, stderr: "" });
    expect(stdout).to.match(/<svg [^]*>lookup<[^]*<\/svg>\n$/);
    expect(stdout).to.include("&lt;b&gt;&amp;").and.not.to.include("<b>");
  });

  it("tells a write from a read by the metadata of --tools", async () => {
    folder.write({
      "q.bridge": "bridge Mutation.m { with own  with output as o  o.a <- own }",
      "tools.mjs": "export const own = Object.assign(() => 1, { bridge: { write: false } });",
    });
    expect((await graph()).stdout).to.include("guessed write");
    const { status, stdout } = await graph("--tools", "./tools.mjs");
    expect(status).to.equal(0);
    expect(stdout).not.to.include("write");
  });

  it("lists the formats when given an unknown one", async () => {
    const { status, stderr } = await graph("--format", "png");
    expect(status).to.equal(1);
    expect(stderr).to.include("dot, svg");
  });

  it("lists the operations when given an unknown one", async () => {
    expect(await graph("--operation", "q")).to.deep.equal({
      status: 1,
      stdout: "",
      stderr: 'error: Unknown operation "q". Give --operation one of: Query.q, Query.other\n',
    });
  });
});
