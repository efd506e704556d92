import { expect } from "chai";
import {
  claimLine,
  OWN_LINE_COUNT,
  SHARED_LINE,
  storeOnLine,
} from "../../lib/scheduler/executors/store-lines.js";
import { onBothExecutors } from "../support/engine.js";

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const manyKeys = upTo(OWN_LINE_COUNT + 8).map((index) => `key${index}`);

onBothExecutors("an object that is built thousands of times", (run) => {
  for (const keys of [manyKeys.slice(0, 3), manyKeys]) {
    it(`has the same ${keys.length} keys, in order, in its first row and its last`, async () => {
      const wires = keys.map((key, index) => `.${key} <- row.n + ${index}`).join("\n");
      const rows = upTo(2500).map((n) => ({ n }));
      const { data } = await run(`o <- i.rows[] as row {\n${wires}\n}`, { input: { rows } });
      const expected = rows.map(({ n }) => keys.map((key, index) => [key, n + index]));
      expect(data.map(Object.entries)).to.deep.equal(expected);
    });
  }
});

describe("the interpreter's store lines", () => {
  it("all store the value", () => {
    for (const line of [...upTo(OWN_LINE_COUNT), SHARED_LINE]) {
      const fields = { before: true };
      storeOnLine(line, fields, "key", line);
      expect(fields).to.deep.equal({ before: true, key: line });
    }
  });

  it("go to one key each, for good, until only the shared one is left", () => {
    const lines = manyKeys.map(claimLine);
    const ownLines = lines.filter((line) => line !== SHARED_LINE);
    expect(new Set(ownLines).size).to.equal(ownLines.length);
    expect(manyKeys.map(claimLine)).to.deep.equal(lines);
    expect(claimLine("a latecomer")).to.equal(SHARED_LINE);
  });
});
