// Problems with a contract, each with the fields of the schema that it breaks.
import { isObjectType, type GraphQLSchema } from "graphql";
import type { Span } from "../../base/source.js";
import type { Graph, NodeId } from "../../graph/model.js";
import type { Check } from "../check.js";
import type { RuleName } from "../rules.js";
import { AffectedFields } from "./affected-fields.js";

/** What is wrong: a call or a loop's element, the read at a place, or a field of the schema. */
export type Subject = { graph: Graph } & ({ node: NodeId } | { span: Span } | { field: string });

export class Findings {
  private readonly affected: AffectedFields;

  constructor(
    readonly check: Check,
    private readonly schema: GraphQLSchema | undefined,
  ) {
    this.affected = new AffectedFields(check, schema);
  }

  add(subject: Subject, code: RuleName, span: Span, message: string, hint: string): void {
    const finding = this.check.report(code, span, message, hint);
    // A define is in the graph once for each use.
    const fields = new Set([...(finding.affects?.fields ?? []), ...this.affected.by(subject)]);
    finding.affects = { fields: [...fields], operations: [] };
  }

  /** Says nothing if the schema passes the warning on to its own clients. */
  addDeprecation(subject: Subject, span: Span, message: string, description?: string): void {
    const fields = this.affected.by(subject);
    const isPassedOn = (coordinate: string): boolean => this.isDeprecated(coordinate, span);
    if (isPassedOn(subject.graph.operation) || (fields.length > 0 && fields.every(isPassedOn))) {
      return;
    }
    const hint = description?.trim().split("\n")[0] || "Look for what replaces it.";
    this.add(subject, "deprecated", span, message, hint);
  }

  /** Whether the field is, or an argument of it that the wire at this place names. */
  private isDeprecated(coordinate: string, span: Span): boolean {
    const [typeName = "", fieldName = ""] = coordinate.split(".");
    const type = this.schema?.getType(typeName);
    const field = isObjectType(type) ? type.getFields()[fieldName] : undefined;
    const text = this.check.textAt(span);
    const named = field?.args.filter(({ name }) => text.split(/\W/).includes(name)) ?? [];
    return [field, ...named].some((it) => typeof it?.deprecationReason === "string");
  }
}
