// What an operation would call, from the plans that a gateway would run for it.
import { getNamedType, getNullableType, isListType, OperationTypeNode } from "graphql";
import type { GraphQLSchema, OperationDefinitionNode } from "graphql";
import { groupBy } from "../../base/group-by.js";
import type { Check } from "../../check/check.js";
import { addressesOf } from "../../check/contracts/addresses.js";
import { HttpCall } from "../../check/http-call.js";
import { repeatedScopes, varyingNodes } from "../../check/repetition.js";
import { Shapes } from "../../check/shapes.js";
import { isHttpCall, standardEntryOf } from "../../check/standard-tools.js";
import { isBulkCall } from "../../graph/dot/bulk.js";
import type { CallNode, NodeId } from "../../graph/model.js";
import { ALL } from "../../graph/selection.js";
import type { Rule } from "../../graphql/access/rules.js";
import { pollOn, readPolls } from "../../graphql/schema/polls.js";
import { POLICY_PREFIX, SUBSCRIBE_PREFIX } from "../../graphql/schema/special-bridges.js";
import { membersOf } from "../../graphql/schema/types.js";
import { DependentFields, type OutputField } from "../../graphql/selecting/dependent-fields.js";
import { responseKeyOf, type Query } from "../../graphql/selecting/query.js";
import {
  coordinateOf,
  selectedFields,
  type SelectedField,
} from "../../graphql/selecting/selected-fields.js";
import { Wiring } from "../../graphql/wiring.js";
import { plannerFor, type Plan } from "../../scheduler/index.js";
import { Rounds, type Demand } from "./rounds.js";

export interface Stage {
  rounds: number;
  calls: ExplainedCall[];
}

/** Of a subscription, its own calls are those of the start. */
export interface Explanation extends Stage {
  eachEvent?: Stage;
  eachPoll?: Stage & { seconds: number };
}

export interface ExplainedCall {
  tool: string;
  /** Both are null for a tool of the user's, and if only a run can tell. */
  method: string | null;
  path: string | null;
  round: number;
  per: "operation" | "batch" | "element";
  fields: string[];
  write: boolean;
  /** Only a branch, a fallback, an undo or one member of a union makes it. */
  conditional: boolean;
}

/** Where in the query a bridge runs. */
interface Position extends Demand {
  isInList: boolean;
}

const AT_ONCE: Readonly<Position> = { after: 0, isSure: true, isInList: false };

/** Fragments can lead to a field in exponentially many ways. */
const MAX_FIELDS = 100_000;

export class Explainer {
  private readonly wiring: Wiring;
  private readonly calls: ExplainedCall[] = [];
  private fieldCount = 0;

  constructor(
    private readonly check: Check,
    private readonly schema: GraphQLSchema,
    private readonly rules: ReadonlyMap<string, Rule>,
  ) {
    this.wiring = new Wiring(schema, new Map(), check.document, { tools: check.tools });
  }

  explain(operation: OperationDefinitionNode, query: Query): Explanation {
    const roots = selectedFields(this.schema, query, operation);
    const position = { ...AT_ONCE, after: this.addPolicies(roots) };
    if (operation.operation === OperationTypeNode.SUBSCRIPTION && roots.length > 0) {
      return this.explainSubscription(roots, position);
    }
    for (const same of merged(roots)) {
      const end = this.addField(same, position);
      if (operation.operation === OperationTypeNode.MUTATION) position.after = end;
    }
    return this.endStage();
  }

  /** Validation has made sure that these are all mentions of one field. */
  private explainSubscription(same: SelectedField[], position: Position): Explanation {
    const [root] = same as [SelectedField];
    const { intervals, mistakes } = readPolls(this.schema);
    const mistake = mistakes.find(({ directive }) => directive === pollOn(root.field!));
    if (mistake) throw new Error(`${coordinateOf(root)}: ${mistake.message}`);

    const seconds = intervals.get(root.field!.name);
    if (seconds === undefined) {
      const stream = SUBSCRIBE_PREFIX + root.field!.name;
      if (!this.check.bridges.has(stream)) {
        throw new Error(`${coordinateOf(root)} needs either @poll or a bridge ${stream}`);
      }
      this.addCalls(this.wholePlanOf(stream), position, () => [coordinateOf(root)]);
    }
    const start = this.endStage();
    this.addField(same, AT_ONCE);
    const each = this.endStage();
    if (seconds === undefined) return { ...start, eachEvent: each };
    return { ...start, eachPoll: { seconds, ...each } };
  }

  /** Takes the calls that have been added so far. */
  private endStage(): Stage {
    const calls = this.calls.splice(0).sort((a, b) => a.round - b.round);
    return { rounds: calls.at(-1)?.round ?? 0, calls };
  }

  /** They are all decided before any field runs. Gives the rounds that this takes. */
  private addPolicies(roots: SelectedField[]): number {
    const fieldsByPolicy = new Map<string, string[]>();
    const lists = new Set([roots]);
    for (const field of eachIn(lists)) {
      lists.add(field.inner);
      const coordinate = coordinateOf(field);
      for (const name of this.rules.get(coordinate)?.policies.flat(2) ?? []) {
        fieldsByPolicy.set(name, [...(fieldsByPolicy.get(name) ?? []), coordinate]);
      }
    }
    const ends = [...fieldsByPolicy].map(([name, fields]) => {
      const plan = this.wholePlanOf(POLICY_PREFIX + name);
      return this.addCalls(plan, AT_ONCE, () => [...new Set(fields)]);
    });
    return Math.max(0, ...ends);
  }

  private wholePlanOf(operation: string): Plan {
    const { document, tools } = this.check;
    const planner = plannerFor(document, operation, "");
    return planner.plansFor(planner.resolveTools(tools), {}).planFor(ALL);
  }

  /** Takes all the mentions of one response key. Gives the rounds that are over when it is complete. */
  private addField(same: SelectedField[], position: Position): number {
    if (++this.fieldCount > MAX_FIELDS) throw new Error(`The query has over ${MAX_FIELDS} fields`);
    const [first] = same as [SelectedField];
    const inner = same.flatMap((it) => it.inner);
    const bridged = this.wiring.fields.get(coordinateOf(first));
    let { after } = position;
    if (bridged) {
      const nodes = same.map(({ node }) => node);
      const plan = bridged.selectedBy(first.query, nodes).planFor(bridged.resolveTools());
      const fields = new DependentFields(plan.graph, () => this.outputsOf(inner));
      after = this.addCalls(plan, position, (id) => fields.on(({ needed }) => needed.has(id)));
    }
    const isInList = position.isInList || isListType(getNullableType(first.field?.type));
    // Of the fields of several members, only those of the object's own type run.
    const hasOneType =
      !first.field || membersOf(this.schema, getNamedType(first.field.type)).length < 2;
    const within = { after, isInList, isSure: position.isSure && hasOneType };
    const ends = merged(inner).map((it) => this.addField(it, within));
    return Math.max(after, ...ends);
  }

  private outputsOf(fields: SelectedField[]): OutputField[] {
    return fields.map((field): OutputField => {
      const coordinate = coordinateOf(field);
      const reads = this.wiring.fields.get(coordinate)?.readOfParent(ALL);
      if (reads) return { coordinate, reads };
      const inner = field.node.selectionSet && ((): OutputField[] => this.outputsOf(field.inner));
      return { coordinate, name: field.node.name.value, inner };
    });
  }

  private addCalls(
    { graph }: Plan,
    position: Position,
    fieldsOf: (id: NodeId) => string[],
  ): number {
    const { check } = this;
    const isListed = (call: CallNode): boolean =>
      isHttpCall(check, call) || !standardEntryOf(check, call);
    const waits = (call: CallNode): boolean =>
      isListed(call) && !check.findTool(call.fn)?.bridge?.sync;
    const rounds = new Rounds(graph, waits, position);
    for (const [id, { after, isSure }] of rounds.calls) {
      const call = graph.nodes[id] as CallNode;
      if (!isListed(call)) continue;
      this.calls.push({
        tool: call.tool,
        ...this.addressOf(graph.operation, id),
        round: after + 1,
        per: this.frequencyOf(graph.operation, id, position),
        fields: fieldsOf(id),
        write: call.write !== undefined,
        conditional: !isSure,
      });
    }
    return rounds.end;
  }

  /** Planning keeps the ids of nodes, so this can look at the call as it was written. */
  private addressOf(operation: string, id: NodeId): Pick<ExplainedCall, "method" | "path"> {
    const { check } = this;
    const graph = check.document.operations[operation]!;
    const node = graph.nodes[id] as CallNode;
    if (!isHttpCall(check, node)) return { method: null, path: null };
    const call = new HttpCall(graph, node, new Shapes(check, graph, undefined));
    const paths = new Set(addressesOf(call)?.map(({ base, path }) => path || base || "/"));
    return { method: call.methods?.join(" or ") ?? null, path: [...paths].join(" or ") || null };
  }

  private frequencyOf(operation: string, id: NodeId, { isInList }: Position): ExplainedCall["per"] {
    const { check } = this;
    const graph = check.document.operations[operation]!;
    const call = graph.nodes[id] as CallNode;
    if (!isInList && !repeatedScopes(graph).has(call.scope)) return "operation";
    const varies = varyingNodes(graph, isInList ? "parent" : undefined).has(id);
    if (call.cache !== undefined && !varies) return "operation";
    const isBulk = isHttpCall(check, call) && isBulkCall(check.document, graph, call);
    return isBulk || check.findTool(call.fn)?.bridge?.batch ? "batch" : "element";
  }
}

function* eachIn<T>(lists: Set<T[]>): Generator<T> {
  for (const list of lists) yield* list;
}

function merged(fields: SelectedField[]): SelectedField[][] {
  const groups = groupBy(
    new Set(fields),
    ({ type, node }) => `${type.name} ${responseKeyOf(node)}`,
  );
  return [...groups.values()];
}
