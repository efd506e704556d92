import type { FieldNode, GraphQLResolveInfo, GraphQLType } from "graphql";
import { NO_FIELDS, selectionKey, type Selection } from "../graph/selection.js";
import { Interrupt, type Outcome } from "../scheduler/outcome.js";
import { plannerFor, type Demand, type Planner } from "../scheduler/plan/planner.js";
import { Run } from "../scheduler/run.js";
import { DemandBuilder, type Shown } from "./demand.js";
import type { Execution } from "./execution.js";
import { answerFor, parentFor } from "./failures.js";
import { FieldCollector, isCompiledQuery, responseKeys } from "./fields.js";
import type { Wiring } from "./wiring.js";

/** Per place in a query. More arise only from `@skip` and `@include` with variables. */
const MAX_VARIANTS = 16;

/** What one way of selecting the field demands. */
interface Selected {
  nodes: readonly FieldNode[];
  stillHolds: (info: GraphQLResolveInfo) => boolean;
  demand: Demand;
  shown: Shown;
}

/** Resolves a field with a bridge. */
export class BridgedField {
  private readonly planner: Planner;
  /** Keyed on the query's own nodes, so that it is dropped when the server drops the query. */
  private readonly selected = new WeakMap<FieldNode, Selected[]>();

  constructor(
    private readonly wiring: Wiring,
    operation: string,
    private readonly type: GraphQLType,
  ) {
    this.planner = plannerFor(wiring.document, operation);
  }

  resolve(
    execution: Execution,
    parent: unknown,
    input: unknown,
    info: GraphQLResolveInfo,
  ): unknown {
    const { options } = this.wiring;
    const { demand, shown } = this.select(execution.fieldNodes(info), info);
    const tools = this.planner.resolveTools(options.tools);
    const plan = this.planner.plan(tools, demand, options.executor);

    const run = new Run(execution.request, plan, tools);
    run.input = input;
    run.context = execution.bridgeContext;
    if (plan.parentDemand) run.parent = parentFor(parent);
    // A mutation changes things, so the next must not see what this one memoized.
    if (info.operation.operation === "mutation") run.cacheScope = responseKeys(info)[0];

    return run.execute((outcome: Outcome) => {
      if (!(outcome instanceof Interrupt)) return outcome;
      const isPartial = options.partialSuccess !== false;
      return answerFor(outcome, {
        run,
        shown: isPartial ? shown : 0,
        isCompiled: isCompiledQuery(info),
      });
    });
  }

  /** What it reads of its parent when this is selected of it. */
  parentDemand(selection: Selection): Selection {
    const { tools, executor } = this.wiring.options;
    const resolved = this.planner.resolveTools(tools);
    return this.planner.plan(resolved, demandOf(selection), executor).parentDemand ?? NO_FIELDS;
  }

  private select(nodes: readonly FieldNode[], info: GraphQLResolveInfo): Selected {
    const variants = this.selected.get(info.fieldNodes[0]!) ?? [];
    for (const variant of variants) {
      if (sameNodes(variant.nodes, nodes) && variant.stillHolds(info)) return variant;
    }

    const collector = new FieldCollector(info);
    const { selection, shown } = new DemandBuilder(this.wiring, collector).wantedOf(
      this.type,
      nodes,
    );
    const variant = { nodes, shown, demand: demandOf(selection), stillHolds: collector.toCheck() };
    this.selected.set(info.fieldNodes[0]!, [variant, ...variants].slice(0, MAX_VARIANTS));
    return variant;
  }
}

function demandOf(selection: Selection): Demand {
  return { key: selectionKey(selection), selection: () => selection };
}

function sameNodes(a: readonly FieldNode[], b: readonly FieldNode[]): boolean {
  return a === b || (a.length === b.length && a.every((node, index) => node === b[index]));
}
