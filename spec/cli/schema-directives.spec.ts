import { composeServices } from "@apollo/composition";
import { expect } from "chai";
import { buildSchema, parse, validateSchema } from "graphql";
import { runCli, useScratchFolder } from "../support/cli.js";

const TYPES = `type Query {
  open: Int @public @cacheControl(maxAge: 5, scope: PRIVATE)
  report: Report @authenticated @policy(policies: [["isStaff"]])
}
type Report @requiresScopes(scopes: [["read"]]) { id: ID! }`;

const subgraph = (imports) => `${TYPES}
  extend type Report @key(fields: "id")
  extend schema @link(url: "https://specs.apollo.dev/federation/v2.6", import: [${imports}])`;

const SCHEMAS = {
  "a subgraph that only extends": subgraph('"@key"').replace(/^type /gm, "extend type "),
  "a plain schema": TYPES,
  "a subgraph": subgraph('"@key"'),
  "a subgraph that imports them": subgraph(
    '"@key", "@authenticated", "@requiresScopes", "@policy"',
  ),
};

describe("bridgeflow schema, with directives that are not declared", function () {
  this.timeout(30_000);
  const folder = useScratchFolder();

  for (const [name, text] of Object.entries(SCHEMAS)) {
    it(`prints what graphql-js loads, for ${name}`, async () => {
      folder.write({ "a.graphql": text, "a.bridge": "" });
      const { status, stdout, stderr } = await runCli(["schema", folder.path]);
      expect(status, stderr).to.equal(0);
      const schema = buildSchema(stdout);
      expect(validateSchema(schema)).to.eql([]);
      expect(schema.getQueryType().getFields()).to.include.keys("open", "report");
      if (!text.includes("@link")) return;
      const typeDefs = parse(stdout);
      const { errors, supergraphSdl } = composeServices([{ name: "a", url: "", typeDefs }]);
      expect(errors).to.equal(undefined);
      expect(supergraphSdl).to.include('key: "id"');
    });
  }
});
