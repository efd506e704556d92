import { responsePathAsArray } from "graphql";
import type { FieldNode, GraphQLResolveInfo, GraphQLType } from "graphql";
import type { Selection } from "../graph/selection.js";
import {
  Failure,
  plannerFor,
  runToEnd,
  type Plan,
  type Planner,
  type Plans,
  type ResolvedTools,
  type Run,
} from "../scheduler/index.js";
import type { Execution } from "./execution.js";
import { isCompiledQuery, responseKeys } from "./resolve-info.js";
import { valueWithErrors } from "./results/failures.js";
import { MisfitFinder } from "./results/misfits.js";
import { ObjectPlace } from "./results/object-places.js";
import { overRepresentation } from "./results/representation.js";
import { claimResponse, pathOfEntity } from "./results/response-claims.js";
import { unshownErrors, withListedError } from "./results/unshown-writes.js";
import { RESOLVE_REFERENCE } from "./schema/special-bridges.js";
import type { Query } from "./selecting/query.js";
import { WHOLE_SCALAR, type ResponseShape } from "./selecting/selections.js";
import type { Wiring } from "./wiring.js";

/** A tree over lists of field nodes, since one node can be merged with different others. */
interface Selections {
  selected: SelectedBridge | undefined;
  longer: WeakMap<FieldNode, Selections> | undefined;
}

/** A field that a bridge resolves. */
export class BridgedField {
  /** Whether it resolves an entity of a subgraph, whose representation is then its input. */
  readonly isReference: boolean;
  private readonly planner: Planner;
  private isAudited = false;
  private readonly selections = new WeakMap<Query, Selections>();

  constructor(
    readonly wiring: Wiring,
    operation: string,
    private readonly type: GraphQLType,
  ) {
    this.isReference = operation.endsWith(`.${RESOLVE_REFERENCE}`);
    this.planner = plannerFor(
      wiring.document,
      operation,
      wiring.schema.getMutationType()?.name ?? "",
    );
  }

  /** As an ordinary resolver, for executors other than our own. */
  resolve(
    execution: Execution,
    parent: unknown,
    input: unknown,
    info: GraphQLResolveInfo,
  ): unknown {
    const selected = this.selectedBy(execution.queryOf(info), execution.fieldNodes(info));
    const tools = this.resolveTools();
    const run = execution.newRun(selected.planFor(tools), tools, parent, input);
    if (info.operation.operation === "mutation") run.cacheScope = responseKeys(info)[0];
    const valueOf = (): unknown => {
      const value = selected.resultOf(run, isCompiledQuery(info));
      // The events of a subscription have no headers, and may share their variables for good.
      if (run.hasResponses && info.operation.operation !== "subscription") {
        claimResponse(info.variableValues, run, this.pathOf(info, input));
      }
      return value;
    };
    if (!run.plan.writes?.all) return runToEnd(run, valueOf);
    const field = {
      query: execution.queryOf(info),
      nodes: info.fieldNodes,
      path: responsePathAsArray(info.path),
    };
    return withListedError(async () => {
      const value = await runToEnd(run, valueOf);
      return { value, error: unshownErrors(run, field)[0] };
    });
  }

  private pathOf(info: GraphQLResolveInfo, input: unknown): (string | number)[] {
    return this.isReference ? pathOfEntity(info, input) : responsePathAsArray(info.path);
  }

  resolveTools(): ResolvedTools {
    return this.planner.resolveTools(this.wiring.options.tools);
  }

  plansFor(tools: ResolvedTools): Plans {
    if (!this.isAudited) this.wiring.auditUrls(this.planner.operation);
    this.isAudited = true;
    return this.planner.plansFor(tools, this.wiring.options);
  }

  /** What it reads of its parent when this is selected of it. */
  readOfParent(selection: Selection): Selection {
    return this.plansFor(this.resolveTools()).readOfParent(selection);
  }

  selectedBy(query: Query, nodes: readonly FieldNode[]): SelectedBridge {
    let entry = entryOf(this.selections, query);
    for (const node of nodes) entry = entryOf((entry.longer ??= new WeakMap()), node);
    if (!entry.selected) {
      const sets = nodes.map((node) => node.selectionSet);
      const reader = this.wiring.readerOf(query);
      const { selection, shape } = reader.read(this.type, sets);
      const coordinate = this.planner.operation;
      const place = ObjectPlace.of(reader, [{ coordinate, type: this.type, nodes }]);
      const isPartial = this.wiring.options.partialSuccess !== false;
      entry.selected = new SelectedBridge(this, selection, isPartial ? shape : WHOLE_SCALAR, place);
    }
    return entry.selected;
  }
}

function entryOf<Key extends object>(entries: WeakMap<Key, Selections>, key: Key): Selections {
  let entry = entries.get(key);
  if (!entry) entries.set(key, (entry = { selected: undefined, longer: undefined }));
  return entry;
}

/** A bridge as one field of a query selects it. It holds its plan, which no cache can then take from it. */
export class SelectedBridge {
  private planned: { plans: Plans; plan: Plan } | undefined = undefined;

  constructor(
    readonly field: BridgedField,
    private readonly selection: Selection,
    private readonly shape: ResponseShape,
    /** Undefined for a field of scalars. */
    private readonly place: ObjectPlace | undefined,
  ) {}

  planFor(tools: ResolvedTools): Plan {
    const plans = this.field.plansFor(tools);
    if (this.planned?.plans !== plans) {
      this.planned = { plans, plan: plans.planFor(this.selection) };
    }
    return this.planned.plan;
  }

  /** The field's value, with an error in place of each failure. If all of it failed, this throws. */
  resultOf(run: Run, isCompiled: boolean): unknown {
    const { shape, place } = this;
    const value = run.hasSucceeded
      ? this.dataOf(run)
      : valueWithErrors({ run, failure: this.failureOf(run), shape, isCompiled });
    return place ? new MisfitFinder(run, isCompiled).inResult(value, place) : value;
  }

  private dataOf({ data, input }: Run): unknown {
    return this.field.isReference ? overRepresentation(data, input) : data;
  }

  /** Child bridges read what is left of an entity through its failure. */
  private failureOf({ failure, input }: Run): Failure | undefined {
    if (!this.field.isReference || !failure?.holes) return failure;
    return new Failure(failure.fault, failure.holes, overRepresentation(failure.partial, input));
  }
}
