import { expect } from "chai";
import { useScratchFolder } from "../../support/cli.js";
import { CARET, startEditor } from "./client.js";

const SCHEMA = `type Query {
  open: Int @public @cacheControl(maxAge: 5, scope: PRIVATE)
  report: Report @authenticated @policy(policies: [["isStaff", "isAwake"]])
}
type Report @requiresScopes(scopes: [["read"]]) @policy(policies: [["isOwner"], ["isStaff"]]) {
  total: Int
}`;

describe("the language server, with access rules", function () {
  this.timeout(30_000);
  const folder = useScratchFolder({ shared: true });
  let editor;

  before(async () => {
    folder.write({ "a.graphql": SCHEMA });
    editor = await startEditor(folder.path);
  });
  beforeEach(() => editor.type("a.graphql", SCHEMA));
  after(() => editor.stop());

  async function offers(text) {
    const items = await editor.ask("completion", "a.bridge", text + CARET);
    return items.map(({ label }) => label);
  }

  it("has no complaint about the directives, a policy or std.response", async () => {
    await editor.type(
      "a.bridge",
      `bridge __Policy.isStaff { with context with output as o o <- context.auth.role == "staff" }
      bridge Query.open { with std.response as res with output as o res.cookies.a = null o = 1 }`,
    );
    expect(await editor.diagnostics("a.bridge")).to.eql([]);
  });

  it("completes __Policy, and the policies that the schema uses", async () => {
    expect(await offers("bridge ")).to.have.members(["Query", "Report", "__Policy"]);
    expect(await offers("bridge __Policy.")).to.have.members(["isStaff", "isAwake", "isOwner"]);
  });

  it("follows a renamed import, and bears a half-written directive", async () => {
    await editor.type(
      "a.graphql",
      `extend schema @link(
        url: "https://specs.apollo.dev/federation/v2.6", import: [{ name: "@policy", as: "@rule" }])
      type Query { a: Int @rule(policies: "isStaff") b: Int @rule c: Int @rule(policies: [[1]]) }`,
    );
    expect(await offers("bridge __Policy.")).to.eql(["isStaff"]);
  });
});
