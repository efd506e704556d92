// Finds the plan for a request. What is rare, or wrong with the request, is left to graphql-js.
import { getOperationAST, getVariableValues } from "graphql";
import type {
  DocumentNode,
  ExecutionArgs,
  GraphQLError,
  GraphQLSchema,
  OperationDefinitionNode,
} from "graphql";
import { LRUCache } from "lru-cache";
import { hasFields, type Fields } from "../../base/values.js";
import { grantIn } from "../access/grant.js";
import { coercedValues } from "../resolve-info.js";
import { fragmentsOf, Variants, type Fragments, type Query } from "../selecting/query.js";
import { OperationPlan } from "./plan.js";
import { IS_17 } from "./versions.js";

/** The cache's bound for each schema. A unit is a planned field, or about a kilobyte. */
const MAX_SIZE = 30_000;
const CHARACTERS_PER_UNIT = 16;
const UNITS_PER_DOCUMENT = 10;
const MAX_COERCION_ERRORS = 50;

/** `variableValues` is in the form that graphql-js gives to resolvers. */
export interface Prepared {
  plan: OperationPlan;
  variableValues: object;
}

/** The arguments that only some releases of graphql-js have. */
type LaterArgs = Partial<Record<"abortSignal" | "hooks", unknown>>;

interface KnownOperation {
  node: OperationDefinitionNode;
  plans: Variants<OperationPlan>;
}

interface Entry {
  operations: Map<string | undefined, KnownOperation>;
}

type Cache = LRUCache<DocumentNode, Entry>;

const caches = new WeakMap<GraphQLSchema, Cache>();

export function prepare(
  args: ExecutionArgs & LaterArgs,
): Prepared | { errors: readonly GraphQLError[] } | undefined {
  const { document, fieldResolver, variableValues: given } = args;
  if (!document || fieldResolver || (given != null && !hasFields(given))) return undefined;
  if (IS_17 && (args.abortSignal || args.hooks)) return undefined;
  const operation = operationFor(args);
  if (!operation) return undefined;

  const coerced = coerceVariables(operation.node, args);
  if (coerced.errors) return { errors: coerced.errors as GraphQLError[] };
  const variableValues = (IS_17 ? coerced.variableValues : coerced.coerced) as object;
  const variables = IS_17 ? coercedValues(variableValues) : (variableValues as Fields);
  if (!operation.plans.areDecidedBy(variables)) return undefined;
  return { plan: operation.plans.for(variables, grantIn(args.contextValue)), variableValues };
}

/** The plan that `prepare` gives, without coercing variables unless it depends on them. */
export function planFor(args: ExecutionArgs): OperationPlan | undefined {
  const plans = operationFor(args)?.plans;
  if (plans?.names.length === 0) return plans.for({}, grantIn(args.contextValue));
  return (prepare(args) as Partial<Prepared> | undefined)?.plan;
}

function coerceVariables(node: OperationDefinitionNode, args: ExecutionArgs & LaterArgs): Fields {
  const definitions = node.variableDefinitions ?? [];
  if (definitions.length === 0 && !IS_17) return { coerced: {} };
  const options = {
    maxErrors: args.options?.maxCoercionErrors ?? MAX_COERCION_ERRORS,
    hideSuggestions: args.hideSuggestions ?? false,
  };
  return getVariableValues(args.schema, definitions, args.variableValues ?? {}, options);
}

function operationFor({
  schema,
  document,
  operationName,
}: ExecutionArgs): KnownOperation | undefined {
  const name = operationName ?? undefined;
  const known = caches.get(schema)?.get(document)?.operations.get(name);
  return known ?? addOperation(schema, document, name);
}

function addOperation(
  schema: GraphQLSchema,
  document: DocumentNode,
  name: string | undefined,
): KnownOperation | undefined {
  // Of two with one name, which validation refuses, graphql-js runs the last.
  const node = getOperationAST(
    { ...document, definitions: document.definitions.toReversed() },
    name,
  );
  const fragments = fragmentsOf(document);
  const rootType = node && schema.getRootType(node.operation);
  if (!rootType) return undefined;
  if (IS_17 && usesExperiments(schema, node, fragments)) return undefined;

  const cache = cacheOf(schema);
  const entry = cache.get(document) ?? {
    operations: new Map<string | undefined, KnownOperation>(),
  };
  // A plan grows as the data leads into new parts of the query, and is then measured again.
  const onGrowth = (): void => {
    cache.delete(document);
    cache.set(document, entry);
  };
  const planQuery = (query: Query): OperationPlan =>
    new OperationPlan({ schema, operation: node, rootType, query, onGrowth });
  const plans = new Variants(node, fragments, planQuery, onGrowth);
  const operation = { node, plans };
  entry.operations.set(name, operation);
  onGrowth();
  return operation;
}

/** The largest counts for half the cache, so that no query is too large to be kept. */
function sizeOf({ operations }: Entry, document: DocumentNode): number {
  let size = UNITS_PER_DOCUMENT + Math.ceil((document.loc?.end ?? 0) / CHARACTERS_PER_UNIT);
  for (const { plans } of operations.values()) for (const plan of plans.kept) size += plan.size;
  return Math.min(size, MAX_SIZE / 2);
}

function cacheOf(schema: GraphQLSchema): Cache {
  if (!caches.has(schema)) {
    caches.set(schema, new LRUCache({ maxSize: MAX_SIZE, sizeCalculation: sizeOf }));
  }
  return caches.get(schema)!;
}

/** Incremental delivery, fragments with arguments, and operations without null propagation. */
function usesExperiments(
  schema: GraphQLSchema,
  { directives }: OperationDefinitionNode,
  fragments: Fragments,
): boolean {
  return (
    ["defer", "stream"].some((name) => schema.getDirective(name)) ||
    Object.values(fragments).some((fragment) => fragment.variableDefinitions?.length) ||
    (directives ?? []).some(({ name }) => name.value === "experimental_disableErrorPropagation")
  );
}
