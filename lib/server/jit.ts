import { getOperationAST, OperationTypeNode, versionInfo, visit } from "graphql";
import type {
  DocumentNode,
  ExecutionArgs,
  ExecutionResult,
  OperationDefinitionNode,
} from "graphql";
import { compileQuery, isCompiledQuery, type CompiledQuery } from "graphql-jit";
import type { Plugin } from "graphql-yoga";
import { LRUCache } from "lru-cache";
import { QueryMeasurer } from "./query-size.js";

const MAX_QUERIES = 500;
/** Generated code grows with the fields of a query, once its fragments are written out. */
const MAX_FIELDS_PER_QUERY = 1_000;
const MAX_FIELDS_IN_ALL = 50_000;
/** So that the text of a query counts towards the bound too. */
const CHARACTERS_PER_FIELD = 200;

type Execute = (args: ExecutionArgs) => unknown;

interface Entry {
  /** Undefined for a query that is left to the ordinary executor. */
  compiled: CompiledQuery | undefined;
  size: number;
}

/** Runs queries with graphql-jit wherever it gives the same answers. It serves one schema. */
export function useJit(): Plugin {
  // graphql 17 keeps the default values of arguments where graphql-jit 0.8 does not look.
  if (versionInfo.major >= 17) return {};

  const cache = new LRUCache<string, Entry>({
    max: MAX_QUERIES,
    maxSize: MAX_FIELDS_IN_ALL,
    sizeCalculation: (entry, key) => entry.size + Math.ceil(key.length / CHARACTERS_PER_FIELD),
  });

  return {
    onExecute({ args, executeFn, setExecuteFn }) {
      const text = args.contextValue.params.query!;
      const key = `${args.operationName?.length ?? 0} ${args.operationName ?? ""} ${text}`;
      let entry = cache.get(key);
      if (!entry) cache.set(key, (entry = compile(args)));
      const { compiled } = entry;
      if (compiled) setExecuteFn((given) => execute(compiled, given, executeFn));
    },
  };
}

function compile({ schema, document, operationName }: ExecutionArgs): Entry {
  const operation = getOperationAST(document, operationName);
  const { fields } = new QueryMeasurer(document).sizeOf(operation?.selectionSet);
  if (operation && fields <= MAX_FIELDS_PER_QUERY && suitsJit(document, operation)) {
    const compiled = compileQuery(schema, document, operation.name?.value);
    if (isCompiledQuery(compiled)) return { compiled, size: fields };
  }
  return { compiled: undefined, size: 1 };
}

/**
 * graphql-jit 0.8 goes on to the next mutation after a non-null one has failed. Under `@skip` and
 * `@include` it loses fields of fragments, shows skipped fields of unions, and reorders others.
 */
function suitsJit(document: DocumentNode, { operation }: OperationDefinitionNode): boolean {
  let isConditional = false;
  visit(document, {
    Directive({ name }) {
      isConditional ||= name.value === "skip" || name.value === "include";
    },
  });
  return operation === OperationTypeNode.QUERY && !isConditional;
}

function execute(compiled: CompiledQuery, args: ExecutionArgs, ordinary: Execute): unknown {
  const result = compiled.query(args.rootValue, args.contextValue, args.variableValues);
  // Nothing has run if the variables were refused. Yoga's executor says why, with status 400.
  const isRefused = !(result instanceof Promise) && (result as ExecutionResult).data === undefined;
  return isRefused ? ordinary(args) : result;
}
