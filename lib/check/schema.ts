// Bridges against a schema: their names here, what they read in inputs.ts, what they give in outputs.ts.
import { isInterfaceType, isObjectType, type GraphQLSchema } from "graphql";
import { didYouMean } from "../base/suggest.js";
import {
  POLICY_PREFIX,
  RESOLVE_REFERENCE,
  SUBSCRIBE_PREFIX,
} from "../graphql/schema/special-bridges.js";
import { resultType } from "../graphql/wiring.js";
import type { Name } from "../parser/syntax.js";
import type { Check } from "./check.js";
import { Findings } from "./contracts/findings.js";
import { DescribedOutputs } from "./contracts/outputs.js";
import { InputCheck } from "./inputs.js";
import { OutputCheck } from "./outputs.js";
import { Parents } from "./parents.js";
import { Shapes, type InputShape } from "./shapes.js";
import { checkSubscriptions, coordinateFor } from "./subscriptions.js";

export function checkAgainstSchema(check: Check, schema: GraphQLSchema): void {
  for (const { name } of check.bridges.values()) checkOperation(check, schema, name);
  checkSubscriptions(check, schema);

  const parents = new Parents(check, schema);
  const described = new DescribedOutputs(new Findings(check, schema), schema, parents);
  for (const graph of check.graphs) {
    const input = inputOf(schema, graph.operation);
    if (!input) continue;
    const shapes = new Shapes(check, graph, input);
    new InputCheck(check, graph, shapes).checkReads();
    // A stream has no type in the schema.
    const type = resultType(schema, graph.operation);
    if (type) new OutputCheck(check, schema, graph, shapes, parents, type, described).checkResult();
  }
  parents.checkReads();
}

function checkOperation(check: Check, schema: GraphQLSchema, { text, span }: Name): void {
  if (
    resultType(schema, text) ||
    text.startsWith(POLICY_PREFIX) ||
    text.startsWith(SUBSCRIBE_PREFIX)
  ) {
    return;
  }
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

export function inputOf(schema: GraphQLSchema, bridge: string): InputShape | undefined {
  const operation = coordinateFor(schema, bridge);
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
