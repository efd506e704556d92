import { LRUCache } from "lru-cache";
import { contextReads } from "../../graph/context-reads.js";
import type { BridgeDocument, Graph } from "../../graph/model.js";
import { orderWires } from "../../graph/passes/order-wires.js";
import { keepOnlyGivenNulls } from "../../graph/passes/patch-nulls.js";
import { protectInputs } from "../../graph/passes/protect-inputs.js";
import { prune } from "../../graph/passes/prune.js";
import type { PrunedGraph } from "../../graph/passes/pruner.js";
import { shortenReads } from "../../graph/passes/shorten-reads.js";
import type { Traits, TraitsOf } from "../../graph/passes/traits.js";
import { encodeUrlTemplates } from "../../graph/passes/url-templates.js";
import { ALL, NO_FIELDS, selectionOf, type Selection } from "../../graph/selection.js";
import { executorNamed } from "../executors/index.js";
import { interpret } from "../executors/interpreted.js";
import { planGuards } from "../guards/index.js";
import { limitsOf, type EngineOptions } from "../options.js";
import type { ResolvedTools } from "../tools.js";
import { watcherOf } from "../watching.js";
import { markWrites, planWrites, type WritingGraph } from "../writes/index.js";
import { layOut } from "./layout.js";
import type { Plan } from "./model.js";
import { ownedPartsOf } from "./owned.js";
import { parentKeysOf } from "./parent-keys.js";
import { hasTraits } from "./traits.js";

/** Clients choose selections, so the plans of an operation have to be bounded. */
const MAX_PLANS = 256;

/** The options that plans depend on. */
export type PlanOptions = Pick<EngineOptions, "executor" | "maxDepth">;

export interface PlanInputs {
  document: BridgeDocument;
  toolIndexes: ReadonlyMap<string, number>;
  traits: Traits[];
  options: PlanOptions;
  isMutation: boolean;
}

/** The plans of one operation on one executor, for tools with the same traits. */
export class Plans {
  /** As far as it can be settled before the selection is known. */
  private readonly graph: WritingGraph;
  private readonly parentNode: number;
  private readonly traitsOfTool: TraitsOf;
  private whole: Plan | undefined = undefined;
  /** By what pruning leaves, and by `requestedFields` too, which saves pruning. */
  private readonly partial = new LRUCache<string, Plan>({
    // Unlike `max`, this sets no memory aside.
    maxSize: 2 * MAX_PLANS,
    sizeCalculation: () => 1,
  });

  constructor(
    written: Graph,
    private readonly inputs: PlanInputs,
  ) {
    this.traitsOfTool = (fn) => inputs.traits[inputs.toolIndexes.get(fn)!]!;
    let graph = shortenReads(written);
    graph = protectInputs(graph, this.traitsOfTool);
    graph = orderWires(graph, this.traitsOfTool);
    graph = encodeUrlTemplates(graph, this.traitsOfTool);
    const { document, isMutation } = inputs;
    graph = keepOnlyGivenNulls({ graph, constants: document.constants }, this.traitsOfTool);
    const context = { traitsOf: this.traitsOfTool, constants: document.constants, isMutation };
    graph = markWrites(graph, context, document.sources);
    graph = planGuards(graph, limitsOf(inputs.options).maxDepth);
    this.graph = planWrites(graph, isMutation);
    this.parentNode = graph.nodes.findIndex(({ kind }) => kind === "parent");
  }

  matches(tools: ResolvedTools, { executor, maxDepth }: PlanOptions): boolean {
    const { traits, options } = this.inputs;
    for (let index = 0; index < tools.length; index++) {
      if (!hasTraits(tools[index], traits[index]!)) return false;
    }
    return executor === options.executor && maxDepth === options.maxDepth;
  }

  planForFields(requestedFields: readonly string[] | undefined): Plan {
    if (!requestedFields) return (this.whole ??= this.planFor(ALL));
    if (!Array.isArray(requestedFields) || requestedFields.some((it) => typeof it !== "string")) {
      throw new TypeError(
        'requestedFields must be an array of dotted paths, such as ["user.name"]',
      );
    }
    const key = JSON.stringify(requestedFields);
    return this.partial.get(key) ?? this.keep(key, this.planFor(selectionOf(requestedFields)));
  }

  planFor(selection: Selection): Plan {
    const pruned = prune(this.graph, selection);
    return this.partial.get(pruned.key) ?? this.keep(pruned.key, this.makePlan(pruned));
  }

  /** What the operation reads of `with parent` when this is selected of it. */
  readOfParent(selection: Selection): Selection {
    if (this.parentNode < 0) return NO_FIELDS;
    return prune(this.graph, selection).needed.get(this.parentNode) ?? NO_FIELDS;
  }

  private keep(key: string, plan: Plan): Plan {
    this.partial.set(key, plan);
    return plan;
  }

  private makePlan(pruned: PrunedGraph): Plan {
    const { traitsOfTool } = this;
    const { document, toolIndexes, options } = this.inputs;
    const { constants } = document;
    const { body, writes, cells, referents } = layOut(pruned, {
      constants,
      toolIndexes,
      traitsOfTool,
    });
    const watcher = watcherOf(document);
    if (watcher) interpret(cells, referents, watcher.onRead);
    else executorNamed(options.executor)(cells, referents);
    const read = new Set([...referents.values()].map(({ kind }) => kind));
    const needed = [...pruned.needed.keys()].map((id) => pruned.nodes[id]!);
    const contextPaths = contextReads(pruned, needed);
    return {
      body,
      writes,
      document,
      watcher,
      graph: pruned,
      span: pruned.span,
      readsInput: read.has("input"),
      readsContext: read.has("context"),
      contextPaths,
      readsCaller: contextPaths.some(([field]) => field !== "env"),
      readsParent: pruned.needed.has(this.parentNode),
      owned: ownedPartsOf(body.result, cells, referents),
      parentKeys: parentKeysOf(cells, referents),
    };
  }
}
