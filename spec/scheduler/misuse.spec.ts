import { expect } from "chai";
import { BridgeRuntimeError, executeBridge, parseBridge } from "../../lib/core.js";
import { perItem } from "../support/cases.js";
import { recorded, turns } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";

describe("misuse of executeBridge", () => {
  const text = "bridge Query.books with t\nbridge Mutation.lend with t";
  const misuses = {
    "an unknown operation lists the known ones": [
      { operation: "Query.book" },
      /Query\.books.*Mutation\.lend|Mutation\.lend.*Query\.books/s,
    ],
    "an operation without its type": [{ operation: "books" }, /Query\.books/],
    "an operation named after Object's own": [{ operation: "constructor" }, /Query\.books/],
    "no operation": [{ operation: undefined }, /operation/i],
    "no document": [{ document: undefined }, /parseBridge/],
    "text in place of a document": [{ document: text }, /parseBridge/],
    "an unknown executor": [{ executor: "fast" }, /executor/],
    "a string for requestedFields": [{ requestedFields: "a,b" }, /requestedFields/],
    "a negative timeout": [{ toolTimeoutMs: -1 }, /toolTimeoutMs/],
    "a limit that is no number": [{ maxToolCalls: NaN }, /maxToolCalls/],
    "a controller in place of its signal": [{ signal: new AbortController() }, /AbortSignal/],
  };
  for (const [title, [options, message]] of Object.entries(misuses)) {
    it(title, async () => {
      const t = recorded(() => 1);
      const running = executeBridge({
        document: parseBridge(text),
        operation: "Query.books",
        tools: { t },
        ...options,
      });
      expect((await rejection(running)).message).to.match(message);
      expect(t.inputs).to.deep.equal([]);
    });
  }
});

onBothExecutors("misuse of the tool contract", (run) => {
  const failure = (behave, metadata) =>
    rejection(
      run(perItem("stock as t"), {
        tools: { stock: recorded(behave, metadata) },
        input: { list: [1, 2] },
      }),
    );

  const misuses = {
    "a sync tool that returns a promise": [
      async () => 1,
      { sync: true },
      /stock.*(sync.*promise|promise.*sync)/is,
    ],
    "a batch that is too short": [() => [1], { batch: true }, /stock.*(2.*1|1.*2)/s],
    "a batch that is too long": [() => [1, 2, 3], { batch: true }, /stock.*(2.*3|3.*2)/s],
    "a batch that returns nothing": [() => undefined, { batch: true }, /stock.*(array|list)/is],
    "a batch that returns a string of the right length": [
      () => "ab",
      { batch: true },
      /stock.*(array|list)/is,
    ],
    "a concurrency of zero": [() => 1, { concurrency: 0 }, /concurrency/],
    "a concurrency that is a bigint": [() => 1, { concurrency: 2n }, /concurrency/],
    "a maxBatchSize of zero": [(inputs) => inputs, { batch: { maxBatchSize: 0 } }, /maxBatchSize/],
  };
  for (const [title, [behave, metadata, message]] of Object.entries(misuses)) {
    it(title, async () => expect((await failure(behave, metadata)).message).to.match(message));
  }

  it("a sync tool's rejected promise does not go unhandled", async () => {
    const unhandled = [];
    const note = (reason) => unhandled.push(reason);
    process.on("unhandledRejection", note);
    await failure(() => Promise.reject(new Error("boom")), { sync: true });
    await turns();
    process.off("unhandledRejection", note);
    expect(unhandled).to.deep.equal([]);
  });

  const oddities = {
    undefined: undefined,
    null: null,
    zero: 0,
    "a symbol": Symbol("s"),
    "a bare object": Object.create(null),
  };
  for (const [title, thrown] of Object.entries(oddities)) {
    it(`a tool that throws ${title} has failed`, async () => {
      const throwing = () => {
        throw thrown;
      };
      for (const behave of [throwing, async () => throwing()]) {
        const error = await failure(behave);
        expect(error).to.be.instanceOf(BridgeRuntimeError);
        expect(error.cause).to.equal(thrown);
      }
    });
  }

  const circular = {};
  circular.self = circular;
  const awkward = {
    "a getter that throws": [
      "t.v",
      {
        get v() {
          throw new Error("boom");
        },
      },
    ],
    "a circular value in a template": ['"{t}"', circular],
    "a bare object in arithmetic": ['t + 1 ?? throw "no number"', Object.create(null)],
  };
  for (const [title, [expression, result]] of Object.entries(awkward)) {
    it(`${title} is an ordinary failure`, async () => {
      const tools = { t: async () => result };
      expect(await rejection(run(`with t\n o.a <- ${expression}`, { tools }))).to.be.instanceOf(
        BridgeRuntimeError,
      );
      expect((await run(`with t\n o <- ${expression} catch 1`, { tools })).data).to.equal(1);
    });
  }
});
