// Writes a response's data as JSON. Knowing each key and type beforehand, it is several times
// faster than `JSON.stringify`.
import type { ExecutionArgs, GraphQLObjectType } from "graphql";
import { stringifyJson } from "../../base/json.js";
import { canCompile } from "../../scheduler/executors/index.js";
import { builtInScalarOf, instantiate, MAX_GENERATED_FIELDS } from "./code.js";
import { planFor } from "./operations.js";
import type { FieldPlan, ObjectPlan, ValuePlan } from "./plan.js";

type Writer = (data: unknown) => string;

// eslint-disable-next-line no-control-regex -- JSON escapes exactly these, and lone surrogates.
const MAY_NEED_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;

export function writeData(data: unknown, args: ExecutionArgs): string {
  const plan = canCompile() ? planFor(args) : undefined;
  return plan ? objectWriter(plan.root)(data) : stringifyJson(data);
}

function writeText(text: unknown): string {
  if (text === null) return "null";
  return MAY_NEED_ESCAPE.test(text as string) ? JSON.stringify(text) : `"${text as string}"`;
}

function objectWriter(object: ObjectPlan): Writer {
  const { fields } = object;
  if (fields.length === 0 || fields.length > MAX_GENERATED_FIELDS) return stringifyJson;
  return (object.write ??= generateWriter(fields));
}

function generateWriter(fields: FieldPlan[]): Writer {
  const preludes: string[] = [];
  const pieces = fields.map(({ key, value }, index) => {
    const label = JSON.stringify(`${index === 0 ? "{" : ","}${JSON.stringify(key)}:`);
    const read = `data[${JSON.stringify(key)}]`;
    // For a number, a Boolean or null, JavaScript's own text is JSON.
    const isBare = ["Int", "Float", "Boolean"].includes(builtInScalarOf(value) ?? "");
    const written = isBare ? read : `writers[${index}](${read})`;
    if (value.kind !== "leaf" || builtInScalarOf(value)) return `${label} + ${written}`;
    // A custom scalar may give what JSON leaves out together with its key, such as a function.
    preludes.push(`const json${index} = ${written};
      if (json${index} === "null" && ${read} !== null) return stringifyJson(data);`);
    return `${label} + json${index}`;
  });
  const writers = fields.map(({ value }) => writerFor(value));
  const body = `${preludes.join("\n")} return ${pieces.join(" + ")} + "}";`;
  return instantiate(`(data) => { ${body} }`, { writers, stringifyJson });
}

function writerFor(plan: ValuePlan): Writer {
  const scalar = builtInScalarOf(plan);
  if (scalar) return scalar === "String" || scalar === "ID" ? writeText : String;
  if (plan.item) return listWriter(writerFor(plan.item));
  // The data does not say which member of a union it came from.
  if (plan.kind !== "object") return stringifyJson;

  let write: Writer | undefined;
  return (data) => {
    if (data === null) return "null";
    write ??= objectWriter(plan.objectFor(plan.type as GraphQLObjectType));
    return write(data);
  };
}

function listWriter(writeItem: Writer): Writer {
  return (data) => {
    const items = data as unknown[] | null;
    if (items === null) return "null";
    let json = items.length === 0 ? "[" : `[${writeItem(items[0])}`;
    for (let index = 1; index < items.length; index++) json += `,${writeItem(items[index])}`;
    return `${json}]`;
  };
}
