import { expect } from "chai";
import { onBothExecutors } from "../support/engine.js";
import { range } from "../support/graphql.js";

const manyKeys = range(40).map((index) => `key${index}`);

onBothExecutors("an object that is built thousands of times", (run) => {
  for (const keys of [manyKeys.slice(0, 3), manyKeys]) {
    it(`has the same ${keys.length} keys, in order, in its first row and its last`, async () => {
      const wires = keys.map((key, index) => `.${key} <- row.n + ${index}`).join("\n");
      const rows = range(2500).map((n) => ({ n }));
      const { data } = await run(`o <- i.rows[] as row {\n${wires}\n}`, { input: { rows } });
      const expected = rows.map(({ n }) => keys.map((key, index) => [key, n + index]));
      expect(data.map(Object.entries)).to.deep.equal(expected);
    });
  }
});
