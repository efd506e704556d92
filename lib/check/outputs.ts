// What a bridge gives, against the type that the schema promises.
import {
  getNamedType,
  getNullableType,
  isAbstractType,
  isCompositeType,
  isEnumType,
  isListType,
  isNonNullType,
  type GraphQLCompositeType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
} from "graphql";
import { MAX_NESTING } from "../base/limits.js";
import type { Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import { reference } from "../graph/edges.js";
import type { Graph, Json, Key, Part } from "../graph/model.js";
import { ALL, NO_FIELDS, unionOf, type Selection } from "../graph/selection.js";
import { RESOLVE_REFERENCE } from "../graphql/schema/special-bridges.js";
import { membersOf } from "../graphql/schema/types.js";
import { walk } from "../parser/walk.js";
import { encloses, type Check } from "./check.js";
import type { DataType } from "./contracts/model.js";
import type { DescribedOutputs } from "./contracts/outputs.js";
import { keyFieldsOf } from "./key-fields.js";
import { NeededWires } from "./needed-wires.js";
import type { Parents } from "./parents.js";
import { findReadsBack } from "./read-back.js";
import { isCustomScalar, isExternal } from "./schema-types.js";
import type { Members, Placed, Shape, Shapes } from "./shapes.js";

/** A field or an element of the output, and what it must be. */
interface Expected {
  /** As `Type.field`. */
  name: string;
  type: GraphQLType;
  span: Span;
  /** What the bridges of the objects around it read here. */
  read: Selection;
  depth: number;
}

export class OutputCheck {
  private readonly isIntact: boolean;
  /** The target's path, for each wire and each entry of a literal in the bridge's own block. */
  private readonly ownTargets: Map<Span, string[]>;
  private readonly readsBack: Map<Key, Span[]>;
  private readonly needed: NeededWires;
  private readonly keyFields: string[];
  /** Of the wire to all of the output, if there is just one. */
  private readonly wholeWire: Span | undefined;

  constructor(
    private readonly check: Check,
    private readonly schema: GraphQLSchema,
    private readonly graph: Graph,
    private readonly shapes: Shapes,
    private readonly parents: Parents,
    private readonly resultType: GraphQLType,
    private readonly described: DescribedOutputs,
  ) {
    this.isIntact = check.isGraphIntact(graph) && !check.mayLackBlocks;
    const bridge = check.bridges.get(graph.operation)!;
    const { wires } = check.bindings.get(bridge)!;
    this.ownTargets = new Map(wires.map(({ wire, target }) => [wire.span, target.path]));
    const whole = wires.filter(({ target }) => target.owner === bridge && target.path.length === 0);
    this.wholeWire = whole.length === 1 ? whole[0]!.wire.span : undefined;
    for (const node of walk(bridge)) {
      if (node.kind !== "object") continue;
      for (const [key, { span }] of node.entries) this.ownTargets.set(span, [key]);
    }
    this.readsBack = findReadsBack(check, graph, shapes);
    this.needed = new NeededWires(check, schema, graph, resultType);
    const isEntity = graph.operation.endsWith(`.${RESOLVE_REFERENCE}`);
    this.keyFields = isEntity ? keyFieldsOf(getNamedType(resultType)) : [];
  }

  checkResult(): void {
    const type = this.resultType;
    const { operation: name, span, scopes } = this.graph;
    const value = reference(scopes[0]!.result);
    this.checkValue({ value, span }, { name, type, span, read: NO_FIELDS, depth: 0 });
  }

  private checkValue({ value, span }: Placed, around: Expected): void {
    if (isCustomScalar(getNullableType(around.type)) || around.depth > MAX_NESTING) return;
    const expected = { ...around, span: this.nearest(span, around), depth: around.depth + 1 };
    for (const shape of this.shapes.of(value)) this.checkShape(shape, expected);
  }

  /** What has no place of its own is reported at the wire around it. */
  private nearest(span: Span, around: Expected): Span {
    return span === this.graph.span ? around.span : span;
  }

  private checkShape(shape: Shape, expected: Expected): void {
    const type = getNullableType(expected.type);
    const isList = shape.kind === "list" || shape.kind === "inputList";
    if (["unknown", "data", "input", "inputList"].includes(shape.kind)) {
      this.parents.noteOpen(getNamedType(type));
    }
    if (shape.kind === "data") this.checkDescribed(shape.type, expected);
    if (shape.kind === "unknown" || shape.kind === "data") return;
    // A bridge that wires no output is there for its `force`.
    const isEmpty = shape.kind === "object" && shape.parts.length === 0;
    if (isEmpty && !isCompositeType(type) && !(isNonNullType(expected.type) && this.isIntact)) {
      return;
    }

    if (isList && !isListType(type)) {
      const hint = "Pick one element with [0] or std.arr.first, or make the field a list.";
      this.mismatch("list-mismatch", expected, "a list", hint);
    } else if (isListType(type) && !isList) {
      const hint = "Build the list with `source[] as item { … }`, or wrap it with std.arr.toArray.";
      this.mismatch("list-mismatch", expected, "a single value", hint);
    } else if (isListType(type)) {
      const items = shape.kind === "list" ? shape.items : [];
      for (const item of items) this.checkValue(item, { ...expected, type: type.ofType });
    } else if (shape.kind === "scalar") {
      this.checkScalar(shape.value, expected);
    } else if (!isCompositeType(type)) {
      this.mismatch("type-mismatch", expected, "an object", "Wire one value to the field itself.");
    } else if (shape.kind === "object") {
      this.checkObject(shape.parts, type, expected);
    }
  }

  private checkDescribed(type: DataType, expected: Expected, wired: Iterable<string> = []): void {
    if (!this.isIntact) return;
    // An entity has its keys from the router.
    const keys = expected.depth === 1 ? this.keyFields.map((it) => it.split(".")[1]!) : [];
    const supplied = new Set([...wired, ...keys]);
    const span = expected.span === this.graph.span ? this.wholeWire : undefined;
    this.described.check(type, {
      ...expected,
      span: span ?? expected.span,
      graph: this.graph,
      supplied,
    });
  }

  private mismatch(
    code: "list-mismatch" | "type-mismatch" | "quoted-boolean" | "quoted-number",
    { name, type, span }: Expected,
    given: string,
    hint: string,
  ): void {
    this.check.report(code, span, `${name} expects ${String(type)}, but gets ${given}`, hint);
  }

  private checkScalar(value: Json | undefined, expected: Expected): void {
    const type = getNamedType(expected.type);
    if (isCompositeType(type)) {
      const hint = `Wire the fields of ${type.name}, or null.`;
      return this.mismatch("type-mismatch", expected, JSON.stringify(value) ?? "a scalar", hint);
    }
    if (typeof value !== "string") return;

    const given = `the text ${JSON.stringify(value)}`;
    const unquote = `Remove the quotes: ${value}`;
    if (type.name === "Boolean") {
      if (value === "true" || value === "false") {
        this.mismatch("quoted-boolean", expected, given, unquote);
      } else this.mismatch("type-mismatch", expected, given, "Write true or false.");
    } else if (type.name === "Int" || type.name === "Float") {
      const isNumeric = value !== "" && Number.isFinite(Number(value));
      if (isNumeric) this.mismatch("quoted-number", expected, given, unquote);
      else this.mismatch("type-mismatch", expected, given, "Write a number, or null.");
    } else if (isEnumType(type) && !type.getValues().some((it) => it.value === value)) {
      const names = type.getValues().map(({ name }) => name);
      const hint = didYouMean(value, names) ?? `The values are: ${names.join(", ")}.`;
      this.mismatch("type-mismatch", expected, given, hint);
    }
  }

  private checkObject(parts: Part[], type: GraphQLCompositeType, expected: Expected): void {
    const members = this.shapes.membersOf(parts);
    const candidates = this.candidatesFor(members, type, expected);
    const readers = [type, ...membersOf(this.schema, type)];
    const read = unionOf([expected.read, ...readers.map((it) => this.parents.readOf(it))]);
    const owner = candidates.length === 1 ? candidates[0]!.name : type.name;
    const declared = candidates.flatMap((it) => Object.values(it.getFields()));

    if (members.isOpen || !this.isIntact) this.parents.noteOpen(type);
    else this.checkMissing(members, candidates, owner, expected);
    if (members.isOpen && this.check.contracts) {
      const source = this.shapes.types.ofParts(members.spreads);
      const span = this.nearest(members.spreads[0]!.span, expected);
      const areSure = candidates.length === 1 || this.typenamesOf(members).every(Boolean);
      for (const each of areSure ? candidates : [type]) {
        this.checkDescribed([source], { ...expected, type: each, span }, members.fields.keys());
      }
    }
    for (const candidate of candidates) this.parents.noteWired(candidate, members.fields.keys());

    for (const [name, placed] of members.fields) {
      if (name === "__typename") continue;
      const inner = read === ALL ? ALL : read.get(name);
      const fields = declared.filter((field) => field.name === name);
      if (fields.length === 0) {
        const unwired = declared.map((it) => it.name).filter((it) => !members.fields.has(it));
        const span = this.nearest(placed.span, expected);
        if (!inner) this.reportUnknown(name, owner, unwired, { ...expected, span });
      } else if (
        new Set(fields.map((it) => String(getNullableType(it.type)))).size > 1 ||
        candidates.some((it) => this.parents.resolvesItself(`${it.name}.${name}`))
      ) {
        // Which type applies is not known, or the client never sees this value as it is.
        for (const field of fields) this.parents.noteOpen(getNamedType(field.type));
      } else {
        const field = { name: `${owner}.${name}`, type: fields[0]!.type };
        this.checkValue(placed, { ...expected, ...field, read: inner ?? NO_FIELDS });
      }
    }
  }

  /** The object types that a value can have, given its `__typename`. */
  private candidatesFor(
    members: Members,
    type: GraphQLCompositeType,
    expected: Expected,
  ): readonly GraphQLObjectType[] {
    const all = membersOf(this.schema, type);
    if (!isAbstractType(type)) return all;
    const names = all.map(({ name }) => name);
    const choice = `one of: ${names.join(", ")}.`;
    const wired = members.fields.get("__typename");
    if (!wired) {
      if (!members.isOpen && this.isIntact && !this.parents.resolvesItself(type.name)) {
        const message = `Nothing says which kind of ${type.name} this is`;
        this.check.report("missing-field", expected.span, message, `Wire __typename to ${choice}`);
      }
      return all;
    }

    const given = this.typenamesOf(members);
    for (const name of given) {
      if (typeof name !== "string" || names.includes(name)) continue;
      const hint = didYouMean(name, names) ?? `Use ${choice}`;
      const span = this.nearest(wired.span, expected);
      this.check.report("unknown-type", span, `"${name}" is no member of ${type.name}`, hint);
    }
    const isKnown = given.every((it) => names.some((name) => name === it));
    return isKnown ? all.filter(({ name }) => given.includes(name)) : all;
  }

  /** With an undefined for each that only a run can tell. */
  private typenamesOf({ fields }: Members): (Json | undefined)[] {
    const wired = fields.get("__typename");
    const shapes = wired ? this.shapes.of(wired.value) : [];
    if (shapes.length === 0) return [undefined];
    return shapes.map((it) => (it.kind === "scalar" ? it.value : undefined));
  }

  private checkMissing(
    { fields }: Members,
    candidates: readonly GraphQLObjectType[],
    owner: string,
    { span }: Expected,
  ): void {
    const isRequired = (type: GraphQLObjectType, name: string): boolean => {
      const field = type.getFields()[name];
      if (!field || !isNonNullType(field.type) || isExternal(field)) return false;
      if (this.keyFields.includes(`${owner}.${name}`)) return false;
      return !this.parents.resolvesItself(`${type.name}.${name}`);
    };
    for (const name of Object.keys(candidates[0]?.getFields() ?? {})) {
      if (fields.has(name) || !candidates.every((type) => isRequired(type, name))) continue;
      const message = `${owner}.${name} is non-null, but has no wire`;
      const hint = `Wire .${name}, give it a bridge of its own, or make it nullable.`;
      this.check.report("missing-field", span, message, hint);
    }
  }

  private reportUnknown(name: string, owner: string, unwired: string[], expected: Expected): void {
    const { span } = expected;
    const suggestion = didYouMean(name, unwired);
    // A define or a constant may serve several types, and have more than this one needs.
    const isOwnWire = this.ownTargets.get(span)?.includes(name);
    const isReadBack = this.readsBack.get(name)?.some((read) => !encloses(span, read));
    if (this.check.mayLackBlocks || isReadBack || (!suggestion && !isOwnWire)) return;
    if (this.needed.has(span, expected.type, name)) return;
    const hint = suggestion ?? "Add it to the schema, or remove the wire.";
    this.check.report("unknown-field", span, `${owner} has no field "${name}"`, hint);
  }
}
