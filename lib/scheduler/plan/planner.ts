import { LRUCache } from "lru-cache";
import type { ToolFn, ToolMap } from "../../base/tool-types.js";
import { graphOf } from "../../graph/document.js";
import type { BridgeDocument, Graph } from "../../graph/model.js";
import { inCurrentFormat } from "../../parser/index.js";
import { ToolName, type ResolvedTools } from "../tools.js";
import { UrlAudit } from "../urls/index.js";
import { Plans, type PlanOptions } from "./plans.js";
import { traitsOf } from "./traits.js";

/** Tools whose metadata keeps changing must not fill the memory. */
const MAX_KINDS_OF_TOOLS = 16;
const NO_TOOLS: ResolvedTools = [];

interface Planners {
  byOperation: Map<string, Planner>;
  /** Comparing its name costs less than looking one up. */
  latest: Planner;
}

const planners = new WeakMap<BridgeDocument, Planners>();

/** Without a schema, the mutations are the bridges on `Mutation`. */
export function plannerFor(
  document: BridgeDocument,
  operation: string,
  mutationType = "Mutation",
): Planner {
  const latest = planners.get(document)?.latest;
  return latest !== undefined &&
    latest.operation === operation &&
    latest.mutationType === mutationType
    ? latest
    : findOrAdd(document, operation, mutationType);
}

function findOrAdd(document: BridgeDocument, operation: string, mutationType: string): Planner {
  const known = planners.get(document);
  const key = `${mutationType} ${operation}`;
  const found = known?.byOperation.get(key);
  if (found) return (known!.latest = found);

  const latest = new Planner(inCurrentFormat(document), operation, mutationType);
  const byOperation = known?.byOperation ?? new Map<string, Planner>();
  planners.set(document, { byOperation: byOperation.set(key, latest), latest });
  return latest;
}

/** Plans one operation for the tools that callers bring. */
export class Planner {
  private readonly graph: Graph;
  private readonly toolNames: ToolName[];
  private readonly toolIndexes: Map<string, number>;
  private known: LRUCache<string, Plans> | undefined = undefined;
  /** Most callers bring the same kind of tools every time. */
  private latest: Plans | undefined = undefined;

  constructor(
    private readonly document: BridgeDocument,
    readonly operation: string,
    readonly mutationType: string,
  ) {
    const graph = (this.graph = graphOf(document, operation));
    const names = new Set(graph.nodes.flatMap((node) => (node.kind === "call" ? node.fn : [])));
    this.toolNames = [...names].map((name) => new ToolName(name));
    this.toolIndexes = new Map([...names].map((name, index) => [name, index]));
  }

  resolveTools(tools: ToolMap | undefined): ResolvedTools {
    const { toolNames } = this;
    if (toolNames.length === 0) return NO_TOOLS;
    const found = new Array<ToolFn | undefined>(toolNames.length);
    for (let index = 0; index < found.length; index++) {
      found[index] = toolNames[index]!.findIn(tools);
    }
    return found;
  }

  /** Keyed on the tools' metadata, not their identity: callers make new closures each time. */
  plansFor(tools: ResolvedTools, options: PlanOptions): Plans {
    return this.latest?.matches(tools, options) ? this.latest : this.findOrMake(tools, options);
  }

  private findOrMake(tools: ResolvedTools, { executor, maxDepth }: PlanOptions): Plans {
    const { document, graph, toolIndexes } = this;
    const traits = tools.map(traitsOf);
    const options = { executor, maxDepth };
    const isMutation = this.operation.startsWith(`${this.mutationType}.`);
    const key = `${executor} ${maxDepth} ${JSON.stringify(traits)}`;
    this.known ??= new LRUCache({ max: MAX_KINDS_OF_TOOLS });
    if (!this.known.has(key)) {
      const findTool = (name: string): ToolFn | undefined => tools[toolIndexes.get(name)!];
      new UrlAudit({ findTool, graphOf: () => graph }).refuseUnencoded(graph, document.sources);
    }
    this.latest =
      this.known.get(key) ??
      new Plans(graph, { document, toolIndexes, traits, options, isMutation });
    this.known.set(key, this.latest);
    return this.latest;
  }
}
