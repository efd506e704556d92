import { expect } from "chai";
import { useScratchFolder } from "../../support/cli.js";
import { startEditor } from "./client.js";

const reading = (name) => `bridge Query.x { with const as c with output as o o <- c.${name} }`;
const SCHEMA = "type Query { x: Int }";

describe("the language server's workspace", function () {
  this.timeout(30_000);
  const folder = useScratchFolder({ shared: true });
  let editor;

  describe("without flags", () => {
    before(async () => (editor = await startEditor(folder.path)));
    afterEach(() => editor.closeAll());
    after(() => editor.stop());

    it("places a problem after a byte-order mark, an astral character and CRLF", async () => {
      const line = 'bridge Query.x { with output as o o <- "😀" ?? nope }';
      for (const [prefix, row, shift] of [
        ["\uFEFF", 0, 1],
        ["# one\r\n\r\n", 2, 0],
      ] as const) {
        await editor.type("untitled:Untitled-1", prefix + line);
        const { range, severity } = (await editor.diagnostics("untitled:Untitled-1")).find(
          ({ code }) => code === "undeclared",
        );
        const character = line.indexOf("nope") + shift;
        expect(severity).to.equal(1);
        expect(range).to.deep.equal({
          start: { line: row, character },
          end: { line: row, character: character + 4 },
        });
      }
    });

    it("prefers a buffer to the disk, in other files too, until it is closed", async () => {
      folder.write({ "a b/é.bridge": "const one = 1" });
      await editor.type("a b/main.bridge", reading("one"));
      expect(await editor.diagnostics("a b/main.bridge")).to.deep.equal([]);

      // The same file, in another spelling of its URI.
      const other = editor.uriOf("a b/é.bridge").replace("%C3%A9", "%c3%a9");
      await editor.type(other, "const two = 2");
      expect((await editor.diagnostics("a b/main.bridge", 1))[0].message).to.include('"one"');
      await editor.close(other);
      await editor.diagnostics("a b/main.bridge", 0);

      folder.write({ "a b/é.bridge": "" });
      await editor.notify("workspace/didChangeWatchedFiles", {
        changes: [{ uri: other, type: 2 }],
      });
      await editor.diagnostics("a b/main.bridge", 1);
      await editor.close("a b/main.bridge");
      await editor.diagnostics("a b/main.bridge", 0);
    });

    it("keeps gateways apart, and joins the folders under one schema", async () => {
      folder.write({
        "one/schema.graphql": SCHEMA,
        "one/shared/constants.bridge": "const one = 1",
        "one/inner/schema.graphql": SCHEMA,
        "one/inner/main.bridge": `const two = 2 ${reading("two")}`,
        "two/main.bridge": `const one = 1 ${reading("one")}`,
      });
      await editor.type("one/queries/new.bridge", reading("one"));
      await editor.type("one/inner/main.bridge", reading("one"));
      expect(await editor.diagnostics("one/queries/new.bridge")).to.deep.equal([]);
      const messages = (await editor.diagnostics("one/inner/main.bridge")).map((it) => it.message);
      expect(messages).to.have.length(1);
      expect(messages[0]).to.include('"one"');
    });

    it("reads an unsaved schema, and says where it is broken", async () => {
      folder.write({ "draft/schema.graphql": SCHEMA });
      await editor.type("draft/schema.graphql", "type Query { y: Int }");
      const items = await editor.ask("completion", "draft/main.bridge", "bridge Query.‸");
      expect(items.map((it) => it.label)).to.deep.equal(["y"]);

      await editor.type("draft/schema.graphql", "type Query {\n  y }");
      await editor.type("draft/main.bridge", "");
      const [{ message }] = await editor.diagnostics("draft/main.bridge");
      expect(message).to.match(/^The schema is not used: .*schema\.graphql:2:5: Syntax Error/);
    });
  });

  describe("with flags", () => {
    afterEach(() => editor.stop());

    it("takes the document, the schema and the tools from them, whatever the tools print", async () => {
      folder.write({
        "flags/a/constants.bridge": "const far = 1",
        "types/all.graphql": "type Query { x: Int, named: Int }",
        "tools.mjs": `import { writeSync } from "node:fs";
          console.log("from console");
          writeSync(1, "Content-Length: 1\\r\\n\\r\\n!");
          setInterval(() => {}, 1000);
          export const geo = { find: Object.assign(() => 1, { bridge: { sync: true } }) };`,
      });
      editor = await startEditor(folder.path, [
        "--root",
        "flags",
        "--schema",
        "types",
        "--tools",
        "tools.mjs",
      ]);
      const complete = (text) => editor.ask("completion", "flags/b/main.bridge", text);

      expect((await complete("tool t from ‸"))[0].detail).to.equal("geo.find (sync)");
      expect((await complete("bridge Query.‸")).map((it) => it.label)).to.have.members([
        "x",
        "named",
      ]);
      expect((await complete(reading("‸"))).map((it) => it.label)).to.deep.equal(["far"]);
      expect(editor.stderr).to.include("from console").and.include("Content-Length");
      expect(editor.protocolErrors).to.deep.equal([]);
    });

    it("runs no module unless it is named, and leaves out the ignored checks", async () => {
      folder.write({ "quiet/tools.js": 'console.error("ran")' });
      editor = await startEditor(`${folder.path}/quiet`, ["--ignore", "dead-wire"]);
      await editor.type("main.bridge", 'bridge Query.x { with output as o o <- "a" ?? nope }');
      const codes = (await editor.diagnostics("main.bridge")).map(({ code }) => code);
      expect(codes).to.deep.equal(["undeclared"]);
      expect(editor.stderr).not.to.include("ran");
    });

    it("reports a tools module that fails, and goes on", async () => {
      folder.write({ "broken.mjs": 'throw new Error("no database")' });
      editor = await startEditor(folder.path, ["--tools", "broken.mjs"]);
      expect(await editor.shownMessage).to.equal(
        "Cannot load the tools in broken.mjs: no database",
      );
      expect(await editor.ask("completion", "untitled:1", "‸")).to.have.length(5);
    });
  });
});
