import { LRUCache } from "lru-cache";
import { contains, takesFailures } from "../../graph/edges.js";
import type { BridgeDocument, Graph } from "../../graph/model.js";
import { prune, type PrunedGraph } from "../../graph/passes/prune.js";
import { shortenReads } from "../../graph/passes/shorten-reads.js";
import type { Traits, TraitsOf } from "../../graph/passes/traits.js";
import { encodeUrlTemplates } from "../../graph/passes/url-templates.js";
import { orderWires, protectInputs } from "../../graph/passes/wires.js";
import { ALL, NO_FIELDS, selectionOf, type Selection } from "../../graph/selection.js";
import { executorNamed } from "../executors/index.js";
import type { ExecutorName } from "../options.js";
import type { ResolvedTools } from "../tools.js";
import { orderGuards } from "./guard-order.js";
import { layOut } from "./layout.js";
import type { Cell, Plan } from "./model.js";
import { ownedPartsOf } from "./owned.js";
import { parentKeysOf } from "./parent-keys.js";
import { hasTraits } from "./traits.js";
import { separateVerdicts } from "./verdicts.js";

/** Clients choose selections, so the plans of an operation have to be bounded. */
const MAX_PLANS = 256;

export interface PlanInputs {
  document: BridgeDocument;
  toolIndexes: ReadonlyMap<string, number>;
  traits: Traits[];
  executor: ExecutorName | undefined;
}

/** The plans of one operation on one executor, for tools with the same traits. */
export class Plans {
  /** As far as it can be settled before the selection is known. */
  private readonly graph: Graph;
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
    this.graph = separateVerdicts(orderGuards(graph));
    this.parentNode = graph.nodes.findIndex(({ kind }) => kind === "parent");
  }

  suit(tools: ResolvedTools, executor: ExecutorName | undefined): boolean {
    const { traits } = this.inputs;
    for (let index = 0; index < tools.length; index++) {
      if (!hasTraits(tools[index], traits[index]!)) return false;
    }
    return executor === this.inputs.executor;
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
    const { document, toolIndexes, executor } = this.inputs;
    const { constants, sources } = document;
    const { body, cells, referents } = layOut(pruned, { constants, toolIndexes, traitsOfTool });
    executorNamed(executor)(cells, referents, body);
    const read = new Set([...referents.values()].map(({ kind }) => kind));
    return {
      body,
      sources,
      span: pruned.span,
      recovers: cells.some((cell) => contains(cell.expression, takesFailures)),
      hasEffects: body.hasForces || cells.some(hasEffects),
      hasBatches: cells.some(({ call }) => call && call.traits.batches !== "never"),
      readsInput: read.has("input"),
      readsContext: read.has("context"),
      readsParent: pruned.needed.has(this.parentNode),
      owned: ownedPartsOf(body.result, cells, referents),
      parentKeys: parentKeysOf(cells, referents),
    };
  }
}

function hasEffects({ expression, loop }: Cell): boolean {
  return loop?.body.hasForces || contains(expression, ({ kind }) => kind === "panic");
}
