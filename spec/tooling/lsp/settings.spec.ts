import { join } from "node:path";
import { expect } from "chai";
import { runCli, useScratchFolder } from "../../support/cli.js";
import { startEditor } from "./client.js";

const MAIN = "api/orders/main.bridge";
const BRIDGE = `bridge Query.x {
  with known with missing with input as unused with const as c with output as o
  o.a <- known.a ?? missing.a ?? c.far
  o.nope = 1
}`;
const SETTINGS = "schema: ../types\ntools: tools.mjs\nignore: [unused-handle]\n";

describe("the language server, with a bridgeflow.yaml", function () {
  this.timeout(30_000);
  const folder = useScratchFolder();
  let editor;

  async function open(flags = [], workspace = "") {
    editor = await startEditor(join(folder.path, workspace), flags);
    await editor.type(join(workspace && "..", MAIN), BRIDGE);
  }
  const codes = async (count?, name = MAIN) =>
    (await editor.diagnostics(name, count)).map(({ code }) => code);
  function save(text) {
    folder.write({ "api/bridgeflow.yaml": text });
    const changes = [{ uri: editor.uriOf("api/bridgeflow.yaml"), type: 2 }];
    return editor.notify("workspace/didChangeWatchedFiles", { changes });
  }

  beforeEach(() =>
    folder.write({
      "api/bridgeflow.yaml": SETTINGS,
      "api/tools.mjs": 'console.error("ran"); export const known = () => ({});',
      [MAIN]: BRIDGE,
      "api/orders/unused.graphql": "type Query { other: Int }",
      "api/shared/far.bridge": "const far = 1",
      "types/api.graphql": "type Query { x: X } type X { a: Int }",
    }),
  );
  afterEach(() => editor.stop());

  it("agrees with check, subfolders included", async () => {
    await open();
    const { stdout } = await runCli(["check", "api", "--format", "json"], { cwd: folder.path });
    const checked = JSON.parse(stdout).problems.map(({ code }) => code);
    expect(checked).to.eql(["unknown-tool", "unknown-field"]);
    expect(await codes()).to.eql(checked);
  });

  it("gives each project its own settings", async () => {
    folder.write({ "api/inner/bridgeflow.yaml": "" });
    await open();
    await editor.type(
      "api/inner/a.bridge",
      "bridge Query.y { with input as i with output as o o = 1 }",
    );
    expect(await codes(undefined, "api/inner/a.bridge")).to.eql(["unused-handle"]);
  });

  it("takes a folder whose file only records an import for a part of the project", async () => {
    folder.write({ "api/orders/bridgeflow.yaml": "imports: { shop: { source: shop.yaml } }" });
    await open();
    expect(await codes(2)).to.eql(["unknown-tool", "unknown-field"]);
  });

  it("reads the file again, and shows a mistake until it is mended", async () => {
    await open();
    await codes(2);
    await save(`${SETTINGS}max-depth: 3`);
    const [{ message, range }] = await editor.diagnostics("api/bridgeflow.yaml", 1);
    expect(message).to.equal('There is no setting "max-depth". Did you mean "maxDepth"?');
    expect(range.start).to.eql({ line: 3, character: 0 });
    expect((await editor.diagnostics(MAIN))[0].message).to.include("bridgeflow.yaml:4:1");

    await save(SETTINGS.replace("unused-handle", "unused-handle, unknown-field"));
    await editor.diagnostics("api/bridgeflow.yaml", 0);
    expect(await codes()).to.eql(["unknown-tool"]);
  });

  it("takes a variable over the file, and a flag over both", async () => {
    const env = { BRIDGEFLOW_IGNORE: "unknown-tool", BRIDGEFLOW_SCHEMA: "nowhere" };
    editor = await startEditor(folder.path, ["--schema", "types"], env);
    await editor.type(MAIN, BRIDGE);
    expect(await codes()).to.eql(["unused-handle", "unknown-field"]);
  });

  it("reads the file of --config instead", async () => {
    folder.write({ "other.yaml": "schema: types" });
    await open(["--config", "other.yaml"]);
    expect(await codes()).to.eql(["unused-handle", "unknown-field"]);
  });

  it("runs no module that a file outside the workspace names", async () => {
    await open([], "types");
    await editor.type("../api/stray.bridge", "");
    const [{ message }] = await editor.diagnostics("../api/stray.bridge");
    expect(message).to.include("outside the workspace");
    expect(editor.stderr).not.to.include("ran");
  });
});
