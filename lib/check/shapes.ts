// What can be told about a value without running anything.
import { getNullableType, isInputObjectType, isListType, type GraphQLType } from "graphql";
import type { Span } from "../base/source.js";
import { childrenOf, passesOn, reference, UNDEFINED } from "../graph/edges.js";
import type { Expression, Graph, GraphNode, Json, Key, Part, Template } from "../graph/model.js";
import type { Check } from "./check.js";
import { isAny, itemsOf, typeAt, valuesIn } from "./contracts/data-types.js";
import { ExpressionTypes } from "./contracts/from-shapes.js";
import type { DataType } from "./contracts/model.js";
import { isCustomScalar } from "./schema-types.js";
import { shapesOfCall } from "./standard-results.js";

/** Defines that use defines can describe exponentially large values. Past these, all is unknown. */
const MAX_STEPS = 200_000;
const MAX_DEPTH = 100;

/** A value, and the place at which to report it. */
export interface Placed {
  value: Expression;
  span: Span;
}

/** One thing that a value can be. Null has no shape, since it fits every type. */
export type Shape =
  | { kind: "unknown" }
  | { kind: "scalar"; value?: Json; template?: Template }
  /** A value that a description tells of. */
  | { kind: "data"; type: DataType }
  | { kind: "list"; items: Placed[] }
  | { kind: "object"; parts: Part[] }
  | InputShape
  /** An argument that is a list. */
  | { kind: "inputList"; element: GraphQLType };

/** The bridge's arguments, or an input object in them. */
export interface InputShape {
  kind: "input";
  name: string;
  fields: ReadonlyMap<string, GraphQLType | undefined>;
}

export interface Members {
  fields: Map<string, Placed>;
  /** Only the data knows which other fields there are. */
  isOpen: boolean;
  /** The whole objects that bring those. */
  spreads: Part[];
}

const UNKNOWN: Shape = { kind: "unknown" };

export class Shapes {
  readonly types: ExpressionTypes = new ExpressionTypes(this);
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly check: Check,
    readonly graph: Graph,
    /** Only a schema tells it. */
    readonly input: InputShape | undefined,
    private readonly parent = (): DataType | undefined =>
      check.contracts?.parentOf(graph.operation),
  ) {}

  of(value: Expression): Shape[] {
    return this.limited(() => [...new Set(this.ofExpression(value))], [UNKNOWN]);
  }

  /** What one step of a path gives. Nothing, if the value is known to lack the key. */
  step(shape: Shape, key: Key): Shape[] {
    if (shape.kind === "data") return shapesOfData(typeAt(shape.type, [key]));
    if (shape.kind === "input") {
      return shape.fields.has(String(key)) ? [shapeOfInput(shape.fields.get(String(key)))] : [];
    }
    if (shape.kind === "object") {
      const { fields, spreads } = this.membersOf(shape.parts);
      const field = fields.get(String(key));
      if (field) return this.of(field.value);
      const sources = spreads.flatMap(({ value }) => this.of(value));
      const isDescribed = sources.length > 0 && sources.every(({ kind }) => kind === "data");
      if (isDescribed) return sources.flatMap((source) => this.step(source, key));
      return spreads.length > 0 ? [UNKNOWN] : [];
    }
    if (typeof key === "number") {
      const hasChoice = shape.kind === "list" && shape.items.length > 1;
      return hasChoice ? ifAlike(this.elementsOf(shape)) : this.elementsOf(shape);
    }
    return shape.kind === "inputList" && key !== "length" ? [] : [UNKNOWN];
  }

  membersOf(parts: Part[]): Members {
    const byField = new Map<string, Part[]>();
    const spreads: Part[] = [];
    for (const part of this.flatten(parts)) {
      const [name, ...path] = part.path;
      const inField = { ...part, path };
      if (name === undefined) spreads.push(part);
      else if (!byField.has(name) || replaces(inField)) byField.set(name, [inField]);
      else byField.get(name)!.push(inField);
    }

    const isOpen = spreads.length > 0;
    const fields = new Map<string, Placed>();
    for (const [name, inner] of byField) {
      const first = inner[0]!;
      const { span } = first;
      // `o.a.b` refines whatever a wire to all of `o` puts at `a`.
      if (isOpen && !replaces(first)) {
        inner.push({ mode: "spread", path: [], value: UNDEFINED, span });
      }
      const isWhole = inner.length === 1 && replaces(first);
      fields.set(name, { value: isWhole ? first.value : { kind: "object", parts: inner }, span });
    }
    return { fields, isOpen, spreads };
  }

  /** Opens the spreads and whole-object wires whose fields are known. The others stay. */
  private flatten(parts: Part[]): Part[] {
    this.steps += parts.length;
    return parts.flatMap((part) => {
      if (part.path.length > 0) return [part];
      const open = (shape: Shape): Part[] =>
        shape.kind === "object" ? this.flatten(shape.parts) : [part];
      return this.limited(() => this.of(part.value).flatMap(open), [part]);
    });
  }

  private limited<T>(work: () => T, otherwise: T): T {
    if (++this.steps > MAX_STEPS || this.depth > MAX_DEPTH) return otherwise;
    this.depth++;
    const result = work();
    this.depth--;
    return result;
  }

  private ofExpression(value: Expression): Shape[] {
    switch (value.kind) {
      case "literal":
        return this.ofJson(value.value);
      case "node":
        return this.ofNode(this.graph.nodes[value.node]!);
      case "path":
        return value.keys.reduce(
          (shapes, key) => shapes.flatMap((shape) => this.step(shape, key)),
          this.of(value.base),
        );
      case "lookup":
        return this.of(value.operands[0]!).flatMap((shape) => this.anyStep(shape));
      case "caught":
        return [this.failure()];
      case "object":
        return [{ kind: "object", parts: value.parts }];
      case "list":
        return [{ kind: "list", items: value.items.map((item) => this.unplaced(item)) }];
      case "template":
        return [{ kind: "scalar", template: value }];
      case "unary":
      case "operation":
      case "logical":
        return [{ kind: "scalar" }];
      default:
        return childrenOf(value).flatMap((child, index) =>
          passesOn(value, index) ? this.of(child) : [],
        );
    }
  }

  private ofJson(json: Json | undefined): Shape[] {
    if (json === undefined) return [UNKNOWN];
    if (json === null) return [];
    if (typeof json !== "object") return [{ kind: "scalar", value: json }];
    const inner = (value: Json): Placed => this.unplaced({ kind: "literal", value });
    if (Array.isArray(json)) return [{ kind: "list", items: json.map(inner) }];
    const parts = Object.entries(json).map(([key, value]): Part => {
      return { mode: "set", path: [key], ...inner(value) };
    });
    return [{ kind: "object", parts }];
  }

  private ofNode(node: GraphNode): Shape[] {
    switch (node.kind) {
      case "value":
        return this.of(node.value);
      case "input":
        return [this.input ?? UNKNOWN];
      case "parent":
        return shapesOfData(this.parent());
      case "constant": {
        const { constants } = this.check.document;
        return Object.hasOwn(constants, node.name) ? this.ofJson(constants[node.name]) : [UNKNOWN];
      }
      case "element":
        return this.of(node.list).flatMap((shape) => this.elementsOf(shape));
      case "index":
        return [{ kind: "scalar" }];
      case "loop": {
        const row = reference(this.graph.scopes[node.body]!.result);
        return [{ kind: "list", items: [{ value: row, span: node.span }] }];
      }
      case "call":
        return shapesOfCall(this.check, this, node, this.graph.span);
      default:
        return [UNKNOWN];
    }
  }

  /** What a computed step gives. */
  private anyStep(shape: Shape): Shape[] {
    if (shape.kind === "data") return shapesOfData(valuesIn(shape.type));
    if (shape.kind !== "object") return this.step(shape.kind === "input" ? UNKNOWN : shape, 0);
    const { fields, isOpen } = this.membersOf(shape.parts);
    if (isOpen) return [UNKNOWN];
    return ifAlike([...fields.values()].flatMap(({ value }) => this.of(value)));
  }

  /** `error` has a message. Its other fields depend on what has failed. */
  private failure(): Shape {
    const { span } = this.graph;
    const text: Expression = { kind: "template", texts: [""], placeholders: [], span };
    const parts: Part[] = [
      { mode: "spread", path: [], value: UNDEFINED, span },
      { mode: "set", path: ["message"], value: text, span },
    ];
    return { kind: "object", parts };
  }

  private elementsOf(shape: Shape): Shape[] {
    if (shape.kind === "data") return shapesOfData(itemsOf(shape.type));
    if (shape.kind === "list") return shape.items.flatMap(({ value }) => this.of(value));
    return [shape.kind === "inputList" ? shapeOfInput(shape.element) : UNKNOWN];
  }

  /** The inside of a constant has no place of its own. It gets the bridge's. */
  private unplaced(value: Expression): Placed {
    return { value, span: this.graph.span };
  }
}

/** A step picks one of these. If they are of several sorts, the author knows which, and we do not. */
function ifAlike(choices: Shape[]): Shape[] {
  const sorts = choices.map((it) => (it.kind === "scalar" ? typeof it.value : it.kind));
  return new Set(sorts).size > 1 ? [UNKNOWN] : choices;
}

function replaces({ mode, path }: Part): boolean {
  return mode === "set" && path.length === 0;
}

export function shapesOfData(type: DataType | undefined): Shape[] {
  if (!type || isAny(type)) return [UNKNOWN];
  return type.length > 0 ? [{ kind: "data", type }] : [];
}

export function shapeOfInput(declared: GraphQLType | undefined): Shape {
  const type = declared && getNullableType(declared);
  if (!type || isCustomScalar(type)) return UNKNOWN;
  if (isListType(type)) return { kind: "inputList", element: type.ofType };
  if (!isInputObjectType(type)) return { kind: "scalar" };
  const fields = new Map(Object.values(type.getFields()).map((it) => [it.name, it.type]));
  return { kind: "input", name: type.name, fields };
}
