// A process of its own, so that it can have a memory cap: `probe.ts <family> <size>` parses and
// runs each program of the family, and prints what became of it.
import { isDeepStrictEqual } from "node:util";
import { executeBridge, parseBridge } from "../../lib/core.js";
import { executors } from "../support/engine.js";
import { chains, input, nestings, orders, repetitions, sizes, tools } from "./programs.js";

const chainsInBothOrders = Object.entries(chains).flatMap(([kind, chain]) =>
  Object.entries(orders).map(([order, arrange]) => [`${kind}, ${order}`, (n) => chain(n, arrange)]),
);
const families = { nestings, repetitions, chains: Object.fromEntries(chainsInBothOrders) };

async function outcomeOf({ text, answer }) {
  try {
    const options = {
      document: parseBridge(text),
      operation: "Query.q",
      input,
      tools,
      maxDepth: 200,
    };
    for (const executor of executors) {
      const { data } = await executeBridge({ ...options, executor });
      if (!isDeepStrictEqual(data.v, answer())) return `A wrong answer when ${executor}`;
    }
    return "runs";
  } catch (error) {
    return `${error.name}: ${error.message.slice(0, 200).split("\n")[0]}`;
  }
}

const [family, size] = process.argv.slice(2);
const outcomes = {};
for (const [name, make] of Object.entries(families[family] ?? { [family]: sizes[family] })) {
  outcomes[name] = await outcomeOf(make(Number(size)));
}
console.log(JSON.stringify(outcomes));
