// Keeps the ways in which each query has been split.
import type { OperationDefinitionNode } from "graphql";
import { LRUCache } from "lru-cache";
import type { Fields } from "../../base/values.js";
import {
  allPartsOf,
  deferVariablesOf,
  splitQuery,
  type QueryPart,
} from "../../graphql/selecting/defer.js";
import { conditionsOf, fragmentsOf, Variants } from "../../graphql/selecting/query.js";
import type { Wiring } from "../../graphql/wiring.js";
import type { Executor } from "../execution.js";
import type { Operation } from "../operation.js";
import { tiedParts } from "./ties.js";

const MAX_SPLITS = 8;

interface Known {
  variables: string[];
  conditions: Variants<void>;
  byWiring: WeakMap<Wiring, LRUCache<string, QueryPart>>;
}

export class Splits {
  /** Null for a query without `@defer`. */
  private readonly known = new WeakMap<OperationDefinitionNode, Known | null>();

  constructor(private readonly executor: Executor) {}

  hasDefer(operation: Operation): boolean {
    let known = this.known.get(operation.definition!);
    if (known === undefined) this.known.set(operation.definition!, (known = read(operation)));
    return known !== null;
  }

  /** Undefined if something is wrong with it, which its execution as a whole will report. */
  firstPartOf(operation: Operation): QueryPart | undefined {
    const { definition, params } = operation;
    const known = this.known.get(definition!)!;
    const variables = conditionsOf(definition!, params.variables);
    if (!known.conditions.areDecidedBy(variables)) return undefined;
    try {
      const wiring = this.executor.wiringFor(operation);
      const splits = known.byWiring.get(wiring) ?? new LRUCache({ max: MAX_SPLITS });
      known.byWiring.set(wiring, splits);
      const key = JSON.stringify(known.variables.map((name) => variables[name]));
      if (!splits.has(key)) splits.set(key, splitUntied(operation, variables, wiring));
      return splits.get(key);
    } catch {
      return undefined;
    }
  }
}

function read({ document, definition }: Operation): Known | null {
  const variables = deferVariablesOf(document);
  if (!variables) return null;
  const conditions = new Variants(definition!, fragmentsOf(document), () => undefined);
  return { variables, conditions, byWiring: new WeakMap() };
}

/** A fragment that joins the part around it may tie that one in turn. */
function splitUntied(operation: Operation, variables: Fields, wiring: Wiring): QueryPart {
  const joined = new Set<number>();
  for (;;) {
    const first = splitQuery(operation.document, operation.definition!, variables, joined);
    const tied = tiedParts(allPartsOf(first), variables, wiring);
    if (tied.length === 0) return first;
    for (const { number } of tied) joined.add(number);
  }
}
