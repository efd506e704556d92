import { makeExecutableSchema } from "@graphql-tools/schema";
import { execute, parse, subscribe, validate } from "graphql";
import { compileQuery, isCompiledQuery } from "graphql-jit";
import { bridgeTransform, executeGraphQL, parseBridge } from "../../lib/index.js";
import { recorded } from "./control.js";
import { executors } from "./engine.js";

/** A bridge with input `i` and output `o`. The body starts on its fourth line. */
export const wired = (name, body) =>
  `bridge ${name} {\n  with input as i\n  with output as o\n${body}\n}\n`;

export const documentOf = (text) => parseBridge(text, { filename: "test.bridge" });
export const plain = (value) => JSON.parse(JSON.stringify(value));
export const echo = (metadata) => recorded(async (input) => input, metadata);
export const failing = (message = "boom") => recorded(() => Promise.reject(new Error(message)));
export const batchOf = (answer) => recorded(async (all) => all.map(answer), { batch: true });
export const range = (length) => Array.from({ length }, (_, index) => index);

/** Each error as `path: message`, sorted, since executors list them in different orders. */
export const errorsOf = ({ errors = [] }) =>
  errors.map(({ path, message }) => `${path?.join(".")}: ${message}`).sort();

/** A logger that lists its warnings and errors in `lines`. */
export function listingLogger() {
  const lines = [];
  const at = (level) => (fields, message) => lines.push({ level, message, ...fields });
  return { lines, warn: at("warn"), error: at("error") };
}

/** `text` is the source of the bridges, or a function that picks a request's document. */
export function schemaOf({ sdl, resolvers, schemaExtensions, text, ...options }) {
  const source = typeof text === "string" ? documentOf(text) : text;
  const base = makeExecutableSchema({ typeDefs: sdl, resolvers, schemaExtensions });
  return bridgeTransform(base, source, options);
}

const likeExecute = (executeFn) => (schema, document) => {
  const using = (run) => (rootValue, contextValue, variableValues) =>
    run({ schema, document, rootValue, contextValue, variableValues });
  return { query: using(executeFn), subscribe: using(subscribe) };
};

const engines = {
  "graphql-js": likeExecute(execute),
  executeGraphQL: likeExecute(executeGraphQL),
  "graphql-jit": (schema, document) => {
    const compiled = compileQuery(schema, document);
    if (!isCompiledQuery(compiled)) throw compiled.errors[0];
    return compiled;
  },
};

/** Like a server, it prepares each query once. */
function clientOf(schema, prepare) {
  const prepared = new Map();
  function operationFor(source) {
    if (!prepared.has(source)) {
      const document = parse(source);
      const [mistake] = validate(schema, document);
      if (mistake) throw mistake;
      prepared.set(source, prepare(schema, document));
    }
    return prepared.get(source);
  }
  const raw = async (source, variables, context = {}) =>
    operationFor(source).query(undefined, context, variables);
  async function events(source) {
    const results = [];
    for await (const result of await operationFor(source).subscribe(undefined, {}, {})) {
      results.push(plain(result));
    }
    return results;
  }
  return Object.assign(async (...request) => plain(await raw(...request)), { raw, events });
}

/**
 * Declares a suite for graphql-js, `executeGraphQL` and graphql-jit, each on both of our executors.
 * `suite` gets
 * `serve(setup)`, which takes what `schemaOf` takes and gives `ask(query, variables, context)`.
 */
export function onEveryEngine(title, suite) {
  for (const [engine, prepare] of Object.entries(engines)) {
    for (const executor of executors) {
      const serve = (setup) => clientOf(schemaOf({ ...setup, executor }), prepare);
      describe(`GraphQL: ${title} (${engine}, ${executor})`, () => suite(serve, engine));
    }
  }
}
