// Bridges against a schema: their names, and what they read. outputs.ts has what they give.
import { getNamedType, isInterfaceType, isObjectType } from "graphql";
import type { GraphQLSchema } from "graphql";
import { childrenOf, expressionsOf } from "../../graph/edges.js";
import type { Expression, Graph, Path } from "../../graph/model.js";
import { RESOLVE_REFERENCE, resultType } from "../../graphql/wiring.js";
import type { Name } from "../../parser/syntax.js";
import { didYouMean } from "../../base/suggest.js";
import { encloses, type Check } from "./check.js";
import { OutputCheck } from "./outputs.js";
import { Parents } from "./parents.js";
import { Shapes, type InputShape, type Shape } from "./shapes.js";

export function checkAgainstSchema(check: Check, schema: GraphQLSchema): void {
  for (const { name } of check.bridges.values()) checkOperation(check, schema, name);

  const parents = new Parents(check, schema);
  for (const graph of check.graphs) {
    const type = resultType(schema, graph.operation);
    if (!type) continue;
    const shapes = new Shapes(check, graph, inputOf(schema, graph.operation));
    checkInputs(check, graph, shapes);
    new OutputCheck(check, schema, graph, shapes, parents, type).checkResult();
  }
  parents.checkReads();
}

function checkOperation(check: Check, schema: GraphQLSchema, { text, span }: Name): void {
  if (resultType(schema, text)) return;
  const [typeName = "", fieldName = ""] = text.split(".");
  const type = schema.getType(typeName);
  if (isObjectType(type)) {
    const hint =
      didYouMean(fieldName, [...Object.keys(type.getFields()), RESOLVE_REFERENCE]) ??
      "Add it to the schema, or remove this bridge.";
    check.report("unknown-field", span, `${typeName} has no field "${fieldName}"`, hint);
    return;
  }
  const names = Object.keys(schema.getTypeMap()).filter((it) => isObjectType(schema.getType(it)));
  const hint = type
    ? "Write a bridge for each object type that has this field."
    : (didYouMean(typeName, names) ?? "Add it to the schema, or remove this bridge.");
  check.report("unknown-type", span, `The schema has no object type "${typeName}"`, hint);
}

export function inputOf(schema: GraphQLSchema, operation: string): InputShape | undefined {
  if (!resultType(schema, operation)) return undefined;
  const [typeName = "", fieldName = ""] = operation.split(".");
  const type = schema.getType(typeName);
  const fields = isObjectType(type) || isInterfaceType(type) ? type.getFields() : {};
  if (fieldName === RESOLVE_REFERENCE) {
    const names = ["__typename", ...Object.keys(fields)];
    return { kind: "input", name: typeName, fields: new Map(names.map((it) => [it, undefined])) };
  }
  const { args } = fields[fieldName]!;
  return { kind: "input", name: operation, fields: new Map(args.map((it) => [it.name, it.type])) };
}

function checkInputs(check: Check, graph: Graph, shapes: Shapes): void {
  const expressions = new Set<Expression>(graph.nodes.flatMap(expressionsOf));
  for (const expression of expressions) {
    if (expression.kind === "path") checkInputPath(check, graph, shapes, expression);
    for (const child of childrenOf(expression)) expressions.add(child);
  }
}

function checkInputPath(check: Check, graph: Graph, shapes: Shapes, path: Path): void {
  let current = shapes.of(path.base);
  for (const key of path.keys) {
    const next = current.flatMap((shape) => shapes.step(shape, key));
    if (next.length === 0) {
      for (const shape of current)
        reportUnknownInput(check, graph, shapes, shape, String(key), path);
      return;
    }
    current = next;
  }
}

function reportUnknownInput(
  check: Check,
  graph: Graph,
  shapes: Shapes,
  shape: Shape,
  key: string,
  { span }: Path,
): void {
  if (shape.kind === "inputList") {
    const message = `A list of ${getNamedType(shape.element).name} has no field "${key}"`;
    check.report("list-mismatch", span, message, "Pick an element with [0], or loop with [] as.");
  }
  if (shape.kind !== "input") return;
  const names = [...shape.fields.keys()];
  const suggestion = didYouMean(key, names);
  // A define may read an optional input that only some of its users have.
  if (!suggestion && !encloses(check.bridges.get(graph.operation)!.span, span)) return;

  const isArgument = shape === shapes.input && !graph.operation.endsWith(RESOLVE_REFERENCE);
  const noun = isArgument ? "argument" : "field";
  const hint =
    suggestion ?? `Add it to the schema. The ${noun}s are: ${names.join(", ") || "none"}.`;
  check.report(`unknown-${noun}`, span, `${shape.name} has no ${noun} "${key}"`, hint);
}
