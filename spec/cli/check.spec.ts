import { expect } from "chai";
import { runCli, useScratchFolder } from "../support/cli.js";

describe("bridgeflow check", () => {
  const folder = useScratchFolder({ shared: true });
  const check = (...args) => runCli(["check", ...args], { cwd: folder.path });
  before(() =>
    folder.write({
      "a.bridge": "bridge Query.q {\n  with input as i\n  with mine\n  .nam <- mine.v\n}\n",
      "binary.bridge": "ab\0",
      "api.graphql": 'type Query { q: User } type User @key(fields: "name") { name: String }',
      "tools.mjs": 'console.log("loaded"); export function mine() {}',
    }),
  );

  it("shows a warning with its place and fix, and still succeeds", async () => {
    const { status, stdout } = await check("a.bridge", "--ignore", "unknown-field");
    expect(stdout).to.match(/warning\[unused-handle\].*\n --> a.bridge:2:17\n[^]*= Remove it/);
    expect(stdout).to.include("Checked 1 file: 0 errors, 1 warning");
    expect(status).to.equal(0);
  });

  it("finds the schema beside the bridges, and judges as if it were named", async () => {
    const { status, stdout } = await check("a.bridge");
    expect(stdout).to.include('error[unknown-field]: User has no field "nam"');
    expect(stdout).to.equal((await check("a.bridge", "--schema", "api.graphql")).stdout);
    expect(status).to.equal(1);
  });

  it("fails on a warning with --strict, and only on one", async () => {
    expect((await check("a.bridge", "--strict", "--ignore", "unknown-field")).status).to.equal(1);
    const ignore = ["--ignore", "unknown-field,unused-handle"];
    expect((await check("a.bridge", "--strict", ...ignore)).status).to.equal(0);
  });

  describe("in a folder of its own", () => {
    const own = useScratchFolder();
    const checkOwn = () => runCli(["check", "."], { cwd: own.path });
    beforeEach(() => own.write({ "deep/a.bridge": "bridge Query.q { .a = 1 }" }));

    it("needs no schema", async () => {
      expect((await checkOwn()).stdout).to.include("no problems");
    });

    it("fails on a found schema that is broken", async () => {
      own.write({ "api.graphql": "type Query {" });
      const { status, stdout } = await checkOwn();
      expect(stdout).to.match(/error\[unreadable\][^]*api.graphql/);
      expect(status).to.equal(1);
    });

    it("warns of a root field with no bridge, at its place in the schema", async () => {
      own.write({
        "api.graphql": "type Query { q: A } type A { a: Int }\ntype Mutation { save: Int }",
      });
      const { status, stdout } = await checkOwn();
      expect(stdout).to.match(
        /warning\[unbridged-field\]: Mutation.save .*\n --> api.graphql:2:17/,
      );
      expect(stdout).to.include("Checked 1 file: 0 errors, 1 warning");
      expect(status).to.equal(0);
    });

    it("asks for no wire of an entity's key, unless another key could be sent", async () => {
      const schemaWith = (keys) => `
        extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
        type Book ${keys} { id: ID!, a: Int }`;
      own.write({ "deep/a.bridge": "bridge Book.__resolveReference { .a = 1 }" });
      own.write({ "api.graphql": schemaWith('@key(fields: "id")') });
      expect((await checkOwn()).stdout).to.include("no problems");
      own.write({ "api.graphql": schemaWith('@key(fields: "id") @key(fields: "a")') });
      expect((await checkOwn()).stdout).to.include("error[missing-field]: Book.id");
    });
  });

  it("reports unreadable files beside the other problems, as JSON", async () => {
    const flags = "--schema api.graphql --tools tools.mjs --ignore unused-handle --format json";
    const { status, stdout } = await check("gone.bridge", ".", "a.bridge", ...flags.split(" "));
    const { problems, ...counts } = JSON.parse(stdout);
    expect(counts).to.deep.equal({ files: 1, errors: 3, warnings: 0 });
    expect(problems[0]).to.include({ code: "unreadable", filename: "gone.bridge", location: null });
    expect(problems[1]).to.include({ code: "unreadable", filename: "binary.bridge" });
    expect(problems[2]).to.deep.equal({
      severity: "error",
      code: "unknown-field",
      message: 'User has no field "nam"',
      hint: 'Did you mean "name"?',
      filename: "a.bridge",
      location: { startLine: 4, startColumn: 3, endLine: 4, endColumn: 16 },
    });
    expect(status).to.equal(1);
  });

  it("refuses to ignore a check that does not exist", async () => {
    const { status, stderr } = await check("a.bridge", "--ignore", "n-plus-on");
    expect(stderr).to.include('Did you mean "n-plus-one"?');
    expect(status).to.equal(1);
  });
});
