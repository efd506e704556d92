// Runs an operation on one executor, and gathers all that came of it.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Dice } from "./dice.js";
import { Journal } from "./journal.js";
import type { Operation } from "./operation.js";
import type { Service } from "./service.js";

/** Nothing waits for a timer, so an execution that takes this many turns will never end. */
const MAX_TURNS = 1000;

export interface Observation {
  args;
  result;
  journal: Journal;
  unhandledRejections: unknown[];
}

export async function observe(
  execute,
  { schema, data }: Service,
  { document, operationName, isMutation }: Operation,
  variableValues: object,
  seed: string,
): Promise<Observation> {
  const rootType = data.schema.getType(isMutation ? "Mutation" : "Query");
  const rootValue = data.objectOf(rootType, Dice.seededBy(seed));
  const contextValue = { name: `context ${seed}` };
  const args = { schema, document, operationName, variableValues, rootValue, contextValue };
  const journal = (data.journal = new Journal());

  // graphql-js leaves some rejections unhandled, and mocha would stop at the first.
  const unhandledRejections = [];
  const listeners = process.listeners("unhandledRejection");
  process.removeAllListeners("unhandledRejection");
  process.on("unhandledRejection", (reason) => unhandledRejections.push(reason));
  try {
    const result = await settled(execute(args), journal);
    return { args, result, journal, unhandledRejections };
  } finally {
    process.removeAllListeners("unhandledRejection");
    for (const listener of listeners) process.on("unhandledRejection", listener);
  }
}

/** Also waits for the work that goes on beneath a nulled field, which must not reach the next run. */
async function settled(answer, journal: Journal): Promise<unknown> {
  const promise = Promise.resolve(answer);
  let isDone = false;
  const finish = () => (isDone = true);
  promise.then(finish, finish);

  for (let turn = 0; turn < MAX_TURNS; turn++) {
    const before = journal.calls.length + journal.toolCalls.length;
    await nextTurn();
    if (isDone && journal.calls.length + journal.toolCalls.length === before) return promise;
  }
  throw new Error("The execution never ended");
}
