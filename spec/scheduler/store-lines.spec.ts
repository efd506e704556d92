import { expect } from "chai";
import {
  OWN_LINE_COUNT,
  SHARED_LINE,
  storeOnLine,
} from "../../lib/scheduler/executors/store-lines.js";
import { bridgeText, onBothExecutors } from "../support/engine.js";
import { range } from "../support/graphql.js";
import { outputOf } from "./own-process.js";

const storeLines = JSON.stringify(
  new URL("../../lib/scheduler/executors/store-lines.ts", import.meta.url),
);
const manyKeys = range(OWN_LINE_COUNT + 8).map((index) => `key${index}`);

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

describe("the interpreter's store lines", () => {
  it("all store the value", () => {
    for (const line of [...range(OWN_LINE_COUNT), SHARED_LINE]) {
      const fields = { before: true };
      storeOnLine(line, fields, "key", line);
      expect(fields).to.deep.equal({ before: true, key: line });
    }
  });

  // Lines are given for the life of a process, so these tests each start their own.
  it("go to one key each, for good, until only the shared one is left", async () => {
    const [lines] = await outputOf(`
      import { claimLine } from ${storeLines};
      const keys = ${JSON.stringify(manyKeys)};
      console.log([...keys, ...keys].map(claimLine).join());`);
    const expected = manyKeys.map((_, index) => Math.min(index, SHARED_LINE));
    expect(lines).to.equal([...expected, ...expected].join());
  });

  for (const [rowCount, takenCount] of [
    [999, 0],
    [1000, 2],
  ]) {
    it(`have ${takenCount} taken after ${rowCount} rows of two keys`, async () => {
      const text = bridgeText("o <- i.rows[] as row { .a <- row  .b <- row }");
      const [, firstFree] = await outputOf(`
        import { claimLine } from ${storeLines};
        const input = { rows: Array(${rowCount}).fill(1) };
        await run({ document: parseBridge(${JSON.stringify(text)}), input, executor: "interpreted" });
        console.log(claimLine("a latecomer"));`);
      expect(Number(firstFree)).to.equal(takenCount);
    });
  }
});
