// Described values that are wired to the output whole, against the types that the schema promises.
import {
  getNullableType,
  isAbstractType,
  isCompositeType,
  isEnumType,
  isListType,
  isNonNullType,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";
import type { Span } from "../../base/source.js";
import type { Graph } from "../../graph/model.js";
import { membersOf } from "../../graphql/schema/types.js";
import type { Parents } from "../parents.js";
import { isCustomScalar, isExternal } from "../schema-types.js";
import { fieldOf, isAny, itemsOf, nameOf, objectsIn, Pairs, typeAt } from "./data-types.js";
import type { Findings } from "./findings.js";
import type { DataType, Form, ObjectForm, ScalarForm } from "./model.js";
import { describeAbsence, describeKind } from "./wording.js";

/** A field of the schema, and the wire that has to supply it. */
export interface Target {
  graph: Graph;
  /** As `Type.field`. */
  name: string;
  type: GraphQLType;
  span: Span;
  /** Fields of the object that come from elsewhere. */
  supplied?: ReadonlySet<string>;
}

const NEVER_NUMERIC = /^(date|date-time|time|duration|uuid|email|uri|url|hostname)$/;

export class DescribedOutputs {
  /** A type that is nested in many answers is reported at the first. */
  private readonly entered = new Pairs<Form, GraphQLObjectType>();

  constructor(
    private readonly findings: Findings,
    private readonly schema: GraphQLSchema,
    private readonly parents: Parents,
  ) {}

  check(data: DataType, target: Target, isNested = false): void {
    const type = getNullableType(target.type);
    if (data.length === 0 || isAny(data) || isCustomScalar(type)) return;
    const kind = isListType(type) ? "list" : isCompositeType(type) ? "object" : "scalar";
    const fitting = data.filter((form) => form.kind === kind);
    if (fitting.length === 0) {
      const isOfLists = kind === "list" || data.every((form) => form.kind === "list");
      this.mismatch(isOfLists ? "list-mismatch" : "type-mismatch", data, target);
    } else if (isListType(type)) {
      this.check(itemsOf(fitting), { ...target, type: type.ofType }, isNested);
    } else if (isCompositeType(type)) {
      this.checkObject(objectsIn(fitting), type, target, isNested);
    } else if (!fitting.some((form) => mayBe(form as ScalarForm, type as GraphQLLeafType))) {
      this.mismatch("type-mismatch", fitting, target);
    }
  }

  private checkObject(
    forms: ObjectForm[],
    type: GraphQLCompositeType,
    target: Target,
    isNested: boolean,
  ): void {
    if (isAbstractType(type)) this.checkTypename(forms, type, target);
    for (const member of membersOf(this.schema, type)) {
      const own = member === type ? forms : forms.filter((it) => it.typename === member.name);
      const isNew = own.filter((form) => this.entered.add(form, member)).length > 0;
      if (own.length === 0 || (isNested && !isNew)) continue;
      for (const field of Object.values(member.getFields())) {
        const name = `${member.name}.${field.name}`;
        const isSupplied = target.supplied?.has(field.name) || this.parents.resolvesItself(name);
        if (isSupplied || isExternal(field)) continue;
        this.checkField(own, field, {
          graph: target.graph,
          span: target.span,
          name,
          type: field.type,
        });
      }
    }
  }

  private checkField(
    forms: ObjectForm[],
    field: GraphQLField<unknown, unknown>,
    target: Target,
  ): void {
    if (forms.some((form) => fieldOf(form, field.name))) {
      return this.check(typeAt(forms, [field.name]), target, true);
    }
    if (forms.some(({ name }) => name === undefined)) return;
    const { message, hint } = describeAbsence(forms, field.name);
    const code = isNonNullType(field.type) ? "missing-field" : "unknown-result";
    this.report(code, target, `${message}, so this wire cannot supply ${target.name}`, hint);
  }

  private checkTypename(forms: ObjectForm[], type: GraphQLCompositeType, target: Target): void {
    const mayHaveIt = forms.some((form) => !form.name || fieldOf(form, "__typename"));
    if (mayHaveIt || target.supplied?.has("__typename") || this.parents.resolvesItself(type.name)) {
      return;
    }
    const message = `Nothing in ${nameOf(forms)} says which kind of ${type.name} it is`;
    this.report("missing-field", target, message, "Wire __typename beside it.");
  }

  private mismatch(code: "list-mismatch" | "type-mismatch", data: DataType, target: Target): void {
    if (data.some(({ name }) => name === undefined)) return;
    const given = `${nameOf(data)} is ${describeKind(data)}`;
    const message = `${target.name} expects ${String(target.type)}, but ${given}`;
    this.report(code, target, message, "Change the field's type, or wire what it needs.");
  }

  private report(
    code: "list-mismatch" | "type-mismatch" | "missing-field" | "unknown-result",
    { graph, name, span }: Target,
    message: string,
    hint: string,
  ): void {
    this.findings.add({ graph, field: name }, code, span, message, hint);
  }
}

/** As GraphQL coerces results: text may hold a number, but is no Boolean. */
function mayBe({ type, format, values }: ScalarForm, expected: GraphQLLeafType): boolean {
  if (isEnumType(expected)) {
    const isListed = (value: unknown): boolean =>
      expected.getValues().some((it) => it.value === value);
    return values?.some(isListed) ?? (type ?? "string") === "string";
  }
  if (type !== "string") return true;
  if (expected.name !== "Int" && expected.name !== "Float") return expected.name !== "Boolean";
  return values?.some((it) => Number.isFinite(Number(it))) ?? !NEVER_NUMERIC.test(format ?? "");
}
