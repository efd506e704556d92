// What the objects of each type can be, and so what its bridges get as `parent`.
import { getNamedType, getNullableType, isListType, isObjectType } from "graphql";
import type { GraphQLObjectType, GraphQLSchema, GraphQLType } from "graphql";
import { reference } from "../../graph/edges.js";
import { handWrittenNeeds } from "../../graphql/schema/hand-written.js";
import { RESOLVE_REFERENCE } from "../../graphql/schema/special-bridges.js";
import { membersOf } from "../../graphql/schema/types.js";
import type { Check } from "../check.js";
import { keyFieldsOf } from "../key-fields.js";
import { isRootType } from "../schema-types.js";
import { Shapes } from "../shapes.js";
import { ANY, itemsOf, listOf, once, typeAt } from "./data-types.js";
import type { DataField, DataType, Form } from "./model.js";

/** Bridges that pass on a part of their parent are followed this many times in a row. */
const ROUNDS = 3;

type ParentOf = (operation: string) => DataType;

/** Each round knows the parents from the round before. The first takes them for anything. */
export function parentTypes(check: Check, schema: GraphQLSchema, rounds = ROUNDS): ParentOf {
  if (rounds === 0) return () => ANY;
  const objects = once(() => objectsByType(check, schema, parentTypes(check, schema, rounds - 1)));
  return (operation) => {
    const forms = objects().get(operation.split(".")[0]!);
    return forms ? [...forms] : ANY;
  };
}

function objectsByType(
  check: Check,
  schema: GraphQLSchema,
  parentOf: ParentOf,
): Map<string, Set<Form>> {
  const found = new Map<string, Set<Form>>();
  const waiting: [GraphQLObjectType, Form][] = [];
  const represented = new Map<GraphQLType, Form>();
  const resolvers = handWrittenNeeds(schema);
  const hasOwnCode = (name: string): boolean => check.bridges.has(name) || resolvers.has(name);

  function add(declared: GraphQLType, data: () => DataType): void {
    const members = membersOf(schema, getNamedType(declared));
    const type = getNullableType(declared);
    if (members.length > 0 && isListType(type)) return add(type.ofType, () => itemsOf(data()));
    for (const form of members.length > 0 ? data() : []) {
      for (const member of members) {
        const forms = found.get(member.name) ?? new Set<Form>();
        if (forms.has(form) || !mayBeOf(form, member)) continue;
        found.set(member.name, forms.add(form));
        waiting.push([member, form]);
      }
    }
  }

  function outputOf(operation: string): DataType {
    const graph = check.document.operations[operation];
    if (!graph || !check.isGraphIntact(graph)) return ANY;
    const shapes = new Shapes(check, graph, undefined, () => parentOf(operation));
    return shapes.types.of(reference(graph.scopes[0]!.result));
  }

  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    const isRoot = isRootType(schema, type);
    const resolver = `${type.name}.${RESOLVE_REFERENCE}`;
    const isEntity = hasOwnCode(resolver) || keyFieldsOf(type).length > 0;
    if (isRoot) add(type, () => ANY);
    if (isEntity) add(type, () => representationOf(type, represented));
    if (hasOwnCode(resolver)) add(type, () => outputOf(resolver));
    for (const field of Object.values(type.getFields())) {
      const operation = `${type.name}.${field.name}`;
      if (hasOwnCode(operation)) add(field.type, () => outputOf(operation));
    }
  }
  // The list grows while it is walked.
  for (const [type, form] of waiting) {
    for (const { name, type: inner } of Object.values(type.getFields())) {
      if (!hasOwnCode(`${type.name}.${name}`)) add(inner, () => typeAt([form], [name]));
    }
  }
  return found;
}

/** A router sends what it knows of an entity, which at any depth can only be fields of the schema. */
function representationOf(declared: GraphQLType, known: Map<GraphQLType, Form>): DataType {
  const type = getNullableType(declared);
  if (isListType(type)) return [listOf(() => representationOf(type.ofType, known))];
  if (!isObjectType(type)) return ANY;
  if (!known.has(type)) {
    const fields = new Map<string, DataField>([["__typename", { type: () => ANY }]]);
    for (const { name, type: inner } of Object.values(type.getFields())) {
      fields.set(name, { type: once(() => representationOf(inner, known)) });
    }
    known.set(type, { kind: "object", fields: () => fields });
  }
  return [known.get(type)!];
}

function mayBeOf(form: Form, type: GraphQLObjectType): boolean {
  return (
    form.kind === "any" || (form.kind === "object" && (form.typename ?? type.name) === type.name)
  );
}
