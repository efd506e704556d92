// Wires that have work to do although no client can select their field: a tool, a guard or
// another wire reads them.
import { getNamedType, isCompositeType } from "graphql";
import type { GraphQLNamedType, GraphQLSchema, GraphQLType } from "graphql";
import type { Span } from "../base/source.js";
import { alwaysRunWires, expressionsWithin, UNDEFINED } from "../graph/edges.js";
import type { CallNode, Expression, Graph, GraphNode } from "../graph/model.js";
import { prune } from "../graph/passes/prune.js";
import { ALL, unionOf, type Selection } from "../graph/selection.js";
import { membersOf } from "../graphql/schema/types.js";
import type { Check } from "./check.js";
import { standardEntryOf } from "./standard-tools.js";

export class NeededWires {
  private readonly graph: Graph;
  private readonly alwaysRun: Set<Span>;
  /** By the field that is left out of the selection, or by "" for none. */
  private readonly needs = new Map<string, Map<Span, string[]>>();

  constructor(
    check: Check,
    private readonly schema: GraphQLSchema,
    graph: Graph,
    private readonly resultType: GraphQLType,
  ) {
    const nodes = graph.nodes.map((it) => (it.kind === "call" ? seeThrough(check, it) : it));
    this.graph = { ...graph, nodes };
    this.alwaysRun = new Set(graph.scopes.flatMap(alwaysRunWires).map((id) => nodes[id]!.span));
  }

  /** Whether the wire at a place is needed for this field, which its object of that type lacks. */
  has(span: Span, type: GraphQLType, field: string): boolean {
    if (this.alwaysRun.has(span)) return true;
    // It is no excuse that another member of a union has the field.
    const owner = getNamedType(type);
    const leftOut = this.typesOfField(owner, field).length > 0 ? `${owner.name}.${field}` : "";
    if (!this.needs.has(leftOut)) {
      const pruned = prune(this.graph, this.everyField(getNamedType(this.resultType), leftOut));
      this.needs.set(leftOut, fieldsByWire(pruned));
    }
    return this.needs.get(leftOut)!.get(span)?.includes(field) ?? false;
  }

  /** All that a client can select of a type. */
  private everyField(type: GraphQLNamedType, leftOut: string): Selection {
    if (!isCompositeType(type)) return ALL;
    const get = (field: string): Selection | undefined => {
      if (field === "__typename") return ALL;
      const types = `${type.name}.${field}` === leftOut ? [] : this.typesOfField(type, field);
      if (types.length === 0) return undefined;
      return unionOf(types.map((inner) => this.everyField(inner, leftOut)));
    };
    return { get };
  }

  private typesOfField(type: GraphQLNamedType, name: string): GraphQLNamedType[] {
    const fields = membersOf(this.schema, type).flatMap((member) => member.getFields()[name] ?? []);
    return [...new Set(fields.map((field) => getNamedType(field.type)))];
  }
}

/** The names along the target of each wire that pruning has left. */
function fieldsByWire({ nodes, order }: Graph): Map<Span, string[]> {
  const found = new Map<Span, string[]>();
  for (const expression of expressionsWithin(order.map((id) => nodes[id]!))) {
    for (const { span, path } of expression.kind === "object" ? expression.parts : []) {
      if (!found.has(span)) found.set(span, []);
      found.get(span)!.push(...path);
    }
  }
  return found;
}

/**
 * A tool reads all of its input, but one that sorts, searches or adds up rows reads only the fields
 * that read-back.ts finds. So a misspelt field does not hide behind it.
 */
function seeThrough(check: Check, call: CallNode): GraphNode {
  const entry = standardEntryOf(check, call);
  if (!entry || call.input.kind !== "object") return call;
  const passesRowsOn = entry.result === "the list given" || entry.result === "an element of it";
  if (!passesRowsOn && !(entry.result === "number" && entry.inputs.by)) return call;

  const { input, span, label, scope } = call;
  const others = input.parts.filter(({ path }) => path[0] !== "in");
  const rows: Expression = { kind: "path", base: input, keys: ["in"], span };
  // As `others ? rows : nothing`: pruning then needs all of the others, and of the rows only what is read.
  const operands = [{ ...input, parts: others }, passesRowsOn ? rows : UNDEFINED, UNDEFINED];
  const value: Expression = { kind: "conditional", operands, branches: [] };
  return { kind: "value", role: "alias", value, label, scope, span };
}
