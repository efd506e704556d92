import { readFileSync } from "node:fs";
import { expect } from "chai";
import { executeBridge, serializeBridge } from "../../lib/core.js";
import { recorded } from "../support/control.js";
import { executors, rejection } from "../support/engine.js";

// Never write these files again: they stand for the documents that users have stored.
const sample = (format) =>
  readFileSync(new URL(`../fixtures/format-${format}.json`, import.meta.url), "utf8");
const stored = sample(1);

const tools = { echo: async (given) => given, fail: () => Promise.reject(new Error("down")) };
const rows = [{ n: 1, tags: ["a", "", "b"] }, {}, { n: 3, tags: [] }];
const input = { a: { b: 1 }, c: true, n: 2, name: "Ada", rows };

for (const executor of executors) {
  describe(`a stored document of format 3 (${executor})`, () => {
    it("keeps the order of its writes, and its undo", async () => {
      const echo = recorded(tools.echo);
      const options = { operation: "Mutation.steps", executor, tools: { ...tools, echo } };
      await rejection(executeBridge({ document: JSON.parse(sample(3)), ...options }));
      expect(echo.inputs).to.deep.equal([{ step: 1 }, { step: 2 }, { step: 3 }, { undone: 1 }]);
    });
  });

  describe(`a stored document of format 2 (${executor})`, () => {
    it("runs every construct that format 1 lacks", async () => {
      const document = JSON.parse(sample(2));
      const { data } = await executeBridge({
        document,
        operation: "Query.shaped",
        executor,
        tools,
        input,
      });
      expect(data).to.deep.equal({
        ns: [1, null, 3],
        kept: [
          { tag: "a", n: 1 },
          { tag: undefined, n: 3 },
        ],
        called: 4,
        total: 4,
        why: "down",
        code: "NO",
      });
    });
  });

  describe(`a stored document of format 1 (${executor})`, () => {
    const run = (options) =>
      executeBridge({
        document: JSON.parse(stored),
        operation: "Query.all",
        executor,
        tools,
        input,
        ...options,
      });

    it("runs every construct", async () => {
      const { data } = await run({ context: { token: "t" }, parent: { id: 7 } });
      expect(data).to.deep.equal({
        request: {
          method: "GET",
          path: "/items",
          headers: { auth: "Bearer t", name: "Ada" },
          b: 1,
        },
        recovered: false,
        caught: "caught",
        forgiven: "forgiven",
        thrown: "thrown",
        name: "ADA",
        math: -2,
        logic: true,
        level: "high",
        list: ["Ada!", 1, null],
        first: 7,
        "odd key": true,
        merged: { b: 1, twice: 4 },
        rows: [
          { n: 1, tags: [{ tag: "a" }] },
          { n: 3, tags: [] },
        ],
      });
    });

    it("hands the input through a bridge of the short form", async () => {
      expect((await run({ operation: "Query.echo" })).data).to.deep.equal(input);
    });

    it("places a panic in its source", async () => {
      const error = await rejection(run({ input: { name: "" }, requestedFields: ["name"] }));
      expect(error.message).to.equal("no name");
      const lines = serializeBridge(JSON.parse(stored)).split("\n");
      expect(lines[error.bridgeLoc.startLine - 1]).to.include('panic "no name"');
    });
  });
}
