import { LRUCache } from "lru-cache";
import { graphOf } from "../../graph/document.js";
import { contains } from "../../graph/edges.js";
import type { BridgeDocument, Expression, Graph } from "../../graph/model.js";
import { prune } from "../../graph/prune.js";
import { ALL, selectionOf, type Selection } from "../../graph/selection.js";
import type { ToolMap } from "../../base/tool-types.js";
import { executorNamed } from "../executors/index.js";
import type { ExecutorName } from "../options.js";
import { ToolName, type ResolvedTools } from "../tools.js";
import { orderGuards } from "./guard-order.js";
import { layOut } from "./layout.js";
import type { Plan } from "./model.js";
import { shortenReads } from "./shorten-reads.js";
import { hasTraits, traitsOf, type Traits, type TraitsOf } from "./traits.js";
import { encodeUrlTemplates } from "./url-templates.js";
import { orderWires, protectInputs } from "./wires.js";

/** Clients choose selections, so the plans of an operation have to be bounded. */
const MAX_PLANS = 256;

/** A selection, with a key to cache its plan under. It is worked out only if there is none. */
export interface Demand {
  key: string;
  selection(): Selection;
}

const NO_TOOLS: ResolvedTools = [];
const EVERYTHING: Demand = { key: "*", selection: () => ALL };

export function demandFor(requestedFields: readonly string[] | undefined): Demand {
  return requestedFields ? demandForFields(requestedFields) : EVERYTHING;
}

function demandForFields(requestedFields: readonly string[]): Demand {
  if (!Array.isArray(requestedFields) || requestedFields.some((it) => typeof it !== "string")) {
    throw new TypeError('requestedFields must be an array of dotted paths, such as ["user.name"]');
  }
  return { key: JSON.stringify(requestedFields), selection: () => selectionOf(requestedFields) };
}

const planners = new WeakMap<BridgeDocument, Map<string, Planner>>();

export function plannerFor(document: BridgeDocument, operation: string): Planner {
  return planners.get(document)?.get(operation) ?? addPlanner(document, operation);
}

function addPlanner(document: BridgeDocument, operation: string): Planner {
  const planner = new Planner(document, graphOf(document, operation));
  planners.set(document, (planners.get(document) ?? new Map()).set(operation, planner));
  return planner;
}

interface Planned {
  traits: Traits[];
  traitsKey: string;
  key: string;
  executor: ExecutorName | undefined;
  plan: Plan;
}

/** Makes and keeps the plans of one operation. */
export class Planner {
  readonly toolNames: ToolName[];
  private readonly toolIndexes: Map<string, number>;
  private plans: LRUCache<string, Planned> | undefined = undefined;
  /** Most callers ask for the same plan every time. */
  private latest: Planned | undefined = undefined;

  constructor(
    private readonly document: BridgeDocument,
    private readonly graph: Graph,
  ) {
    const names = [
      ...new Set(graph.nodes.flatMap((node) => (node.kind === "call" ? node.fn : []))),
    ];
    this.toolNames = names.map((name) => new ToolName(name));
    this.toolIndexes = new Map(names.map((name, index) => [name, index]));
  }

  resolveTools(tools: ToolMap | undefined): ResolvedTools {
    const { toolNames } = this;
    return toolNames.length === 0 ? NO_TOOLS : toolNames.map((name) => name.findIn(tools));
  }

  /** Keyed on the tools' metadata, not their identity: callers make new closures each time. */
  plan(tools: ResolvedTools, demand: Demand, executor: ExecutorName | undefined): Plan {
    const { latest } = this;
    if (latest?.key === demand.key && latest.executor === executor && fits(tools, latest.traits)) {
      return latest.plan;
    }
    return this.findOrMake(tools, demand, executor);
  }

  private findOrMake(tools: ResolvedTools, demand: Demand, executor?: ExecutorName): Plan {
    const { latest } = this;
    const hasSameTraits = latest && fits(tools, latest.traits);
    const traits = hasSameTraits ? latest.traits : tools.map(traitsOf);
    const traitsKey = hasSameTraits ? latest.traitsKey : JSON.stringify(traits);
    const cacheKey = `${executor} ${traitsKey} ${demand.key}`;
    this.plans ??= new LRUCache({ max: MAX_PLANS });
    this.latest = this.plans.get(cacheKey);
    if (!this.latest) {
      const plan = this.makePlan(traits, demand.selection(), executor);
      this.latest = { traits, traitsKey, key: demand.key, executor, plan };
      this.plans.set(cacheKey, this.latest);
    }
    return this.latest.plan;
  }

  private makePlan(traits: Traits[], selection: Selection, executor?: ExecutorName): Plan {
    const { toolIndexes, document } = this;
    const traitsOfTool: TraitsOf = (fn) => traits[toolIndexes.get(fn)!]!;

    let graph = shortenReads(this.graph);
    graph = protectInputs(graph, traitsOfTool);
    graph = orderWires(graph, traitsOfTool);
    graph = encodeUrlTemplates(graph, traitsOfTool);
    graph = orderGuards(graph);
    const pruned = prune(graph, selection);

    const { constants, sources } = document;
    const { body, cells, referents } = layOut(pruned, { constants, toolIndexes, traitsOfTool });
    executorNamed(executor)(cells, referents);

    const parentDemand = pruned.demand.get(graph.nodes.findIndex(({ kind }) => kind === "parent"));
    const recovers = cells.some((cell) => contains(cell.expression, takesFailures));
    return { body, sources, span: graph.span, recovers, parentDemand };
  }
}

function takesFailures(expression: Expression): boolean {
  if (expression.kind === "path") return expression.forgiving === true;
  return expression.kind === "catch" || expression.kind === "first";
}

function fits(tools: ResolvedTools, traits: Traits[]): boolean {
  for (let index = 0; index < tools.length; index++) {
    if (!hasTraits(tools[index], traits[index]!)) return false;
  }
  return true;
}
