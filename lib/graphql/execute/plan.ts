// What each field of an operation is, and how its value is to be completed. An object is planned
// when the first value reaches it, so a query costs nothing for the parts that its data skips.
import {
  defaultFieldResolver,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from "graphql";
import type {
  FieldNode,
  GraphQLField,
  GraphQLNullableType,
  GraphQLObjectType,
  GraphQLOutputType,
  GraphQLSchema,
  OperationDefinitionNode,
  SelectionSetNode,
} from "graphql";
import { groupBy } from "../../base/group-by.js";
import type { Key } from "../../graph/model.js";
import type { Plan } from "../../scheduler/index.js";
import type { SelectedBridge } from "../bridged-field.js";
import { bridgeResolvers, type BridgeResolver } from "../executions.js";
import { isCarrier } from "../selecting/defer.js";
import { appliesTo, responseKeyOf, type Query } from "../selecting/query.js";
import { generateAdopter, type Adopter } from "./adopt.js";
import { completeItems, completeList, completeOrHandleError } from "./complete.js";
import type { Writer } from "./json.js";
import type { Position } from "./position.js";

/** A bridged field holds on to a plan of its own. */
const UNITS_PER_BRIDGE = 5;

/**
 * Gives what stands in the response at `key` of `parent`. After an error that is null, or,
 * where null may not stand, it throws.
 */
export type Completer = (plan: ValuePlan, value: unknown, parent: Position, key: Key) => unknown;

/** What completes the values of one type, alone and as the items of a list. */
export interface Completers {
  complete: Completer;
  completeItems: typeof completeItems;
}

export interface OperationParts {
  schema: GraphQLSchema;
  operation: OperationDefinitionNode;
  rootType: GraphQLObjectType;
  query: Query;
  /** Tells the cache that more has been planned. */
  onGrowth: () => void;
}

export class OperationPlan {
  readonly root: ObjectPlan;
  /** In the units of the cache. */
  size = 0;
  /** Fragments can lead to one selection in exponentially many ways, which all share its plan. */
  private readonly objects = new Map<string, ObjectPlan>();
  private readonly setNumbers = new Map<SelectionSetNode | undefined, number>();

  constructor(readonly parts: OperationParts) {
    this.root = this.objectFor(parts.rootType, [parts.operation.selectionSet]);
  }

  objectFor(type: GraphQLObjectType, written: (SelectionSetNode | undefined)[]): ObjectPlan {
    const { schema, query } = this.parts;
    const sets = written.map((set) => query.unwrap(set, appliesTo(schema, type)));
    const key = `${type.name} ${sets.map((set) => this.numberOf(set)).join()}`;
    if (!this.objects.has(key)) this.objects.set(key, this.planObject(type, sets));
    return this.objects.get(key)!;
  }

  private numberOf(set: SelectionSetNode | undefined): number {
    if (!this.setNumbers.has(set)) this.setNumbers.set(set, this.setNumbers.size);
    return this.setNumbers.get(set)!;
  }

  /** The specification's CollectFields: the included fields, grouped by response key, in order. */
  private planObject(type: GraphQLObjectType, sets: (SelectionSetNode | undefined)[]): ObjectPlan {
    const { schema, query, onGrowth } = this.parts;
    const groups = groupBy(query.collect(sets, appliesTo(schema, type)), responseKeyOf);
    const fields = [...groups.values()].flatMap((nodes) => {
      const definition = definitionOf(schema, type, nodes[0]!.name.value);
      return definition ? new FieldPlan(this, type, definition, nodes) : [];
    });
    this.size += fields.reduce((units, { bridge }) => units + (bridge ? UNITS_PER_BRIDGE : 1), 1);
    onGrowth();
    return { type, fields, generated: undefined, write: undefined };
  }
}

/** The fields that are selected of an object of one type. */
export interface ObjectPlan {
  type: GraphQLObjectType;
  fields: FieldPlan[];
  // Generated on first use.
  generated: Completers | undefined;
  write: Writer | undefined;
}

type Definition = GraphQLField<unknown, unknown>;

export class FieldPlan {
  readonly key: string;
  /** A `property` has neither a resolver nor arguments. */
  readonly kind: "typename" | "property" | "bridge" | "resolver" | "denied";
  readonly bridge: BridgeResolver | undefined;
  readonly value: ValuePlan;
  /** The bridge as it last ran. It changes only if requests bring their own documents. */
  selected: SelectedBridge | undefined = undefined;
  private adoption: { plan: Plan; adopter: Adopter | undefined } | undefined = undefined;

  constructor(
    readonly operation: OperationPlan,
    readonly parentType: GraphQLObjectType,
    readonly definition: Definition,
    readonly nodes: FieldNode[],
  ) {
    this.key = responseKeyOf(nodes[0]!);
    const isDenied = operation.parts.query.denies(`${parentType.name}.${definition.name}`);
    this.bridge = isDenied
      ? undefined
      : definition.resolve && bridgeResolvers.get(definition.resolve);
    if (isDenied) this.kind = "denied";
    else this.kind = this.bridge ? "bridge" : kindOf(definition);
    this.value = new ValuePlan(this, definition.type);
  }

  adopterFor(plan: Plan): Adopter | undefined {
    if (this.adoption?.plan !== plan) {
      this.adoption = { plan, adopter: generateAdopter(this.value, plan.owned) };
    }
    return this.adoption.adopter;
  }
}

/** A field's value, or an item of a list in it. */
export class ValuePlan {
  readonly isNonNull: boolean;
  readonly type: GraphQLNullableType;
  readonly kind: "leaf" | "list" | "object" | "abstract";
  readonly item: ValuePlan | undefined;
  // Replaced by generated code once that exists.
  complete: Completer = completeOrHandleError;
  completeItems: Completers["completeItems"] = completeItems;
  private objects: Map<GraphQLObjectType, ObjectPlan> | undefined = undefined;

  constructor(
    readonly field: FieldPlan,
    declared: GraphQLOutputType,
  ) {
    const type = getNullableType(declared);
    this.isNonNull = isNonNullType(declared) && !isCarrier(field.nodes[0]!);
    this.type = type;
    this.item = isListType(type)
      ? new ValuePlan(field, type.ofType as GraphQLOutputType)
      : undefined;
    if (this.item) this.complete = completeList;
    this.kind = valueKindOf(type);
  }

  objectFor(type: GraphQLObjectType): ObjectPlan {
    let object = this.objects?.get(type);
    if (!object) {
      const sets = this.field.nodes.map((node) => node.selectionSet);
      object = this.field.operation.objectFor(type, sets);
      (this.objects ??= new Map()).set(type, object);
    }
    return object;
  }
}

function valueKindOf(type: GraphQLNullableType): ValuePlan["kind"] {
  if (isListType(type)) return "list";
  if (isLeafType(type)) return "leaf";
  return isObjectType(type) ? "object" : "abstract";
}

function kindOf(definition: Definition): FieldPlan["kind"] {
  if (definition === TypeNameMetaFieldDef) return "typename";
  const { resolve = defaultFieldResolver, args } = definition;
  return resolve === defaultFieldResolver && args.length === 0 ? "property" : "resolver";
}

function definitionOf(
  schema: GraphQLSchema,
  type: GraphQLObjectType,
  name: string,
): Definition | undefined {
  const isRoot = type === schema.getQueryType();
  const builtIn = [TypeNameMetaFieldDef, ...(isRoot ? [SchemaMetaFieldDef, TypeMetaFieldDef] : [])];
  return builtIn.find((definition) => definition.name === name) ?? type.getFields()[name];
}
