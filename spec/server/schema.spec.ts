import { join } from "node:path";
import { expect } from "chai";
import { loadSchema } from "../../lib/server/schema.js";
import { useScratchFolder } from "../support/cli.js";

const TYPES = "type Query { a: Int } type Mutation { a: Int } type Subscription { a: Int }";

describe("the root types of a merged schema", () => {
  const folder = useScratchFolder();

  for (const [block, roots] of [
    ["", ["Query", "Mutation", "Subscription"]],
    ["schema { query: Query }", ["Query", undefined, undefined]],
    ["schema { mutation: Mutation }", ["Query", "Mutation", undefined]],
    [
      "schema { query: Query } extend schema { mutation: Mutation }",
      ["Query", "Mutation", undefined],
    ],
    ["extend schema { mutation: Mutation }", ["Query", "Mutation", "Subscription"]],
  ]) {
    it(`with ${block || "no schema block"}`, async () => {
      const files = { "block.graphql": block, "types.graphql": TYPES };
      folder.write(files);
      const schema = await loadSchema(Object.keys(files).map((name) => join(folder.path, name)));
      const found = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
      expect(found.map((type) => type?.name)).to.deep.equal(roots);
    });
  }
});
