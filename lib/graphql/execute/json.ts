// Writes a result as JSON. Knowing each key and type beforehand halves the time that it takes.
import type { ExecutionArgs, ExecutionResult, GraphQLObjectType } from "graphql";
import { canCompile } from "../../base/generated-code.js";
import { builtInScalarOf, instantiate, MAX_GENERATED_FIELDS } from "./code.js";
import { constantCode, JsonBuffer } from "./json-buffer.js";
import type { FieldPlan, ObjectPlan, OperationPlan, ValuePlan } from "./plan.js";
import { planFor } from "./prepare.js";

/** Writes at an offset of the buffer, and gives the offset after what it wrote. */
export type Writer = (data: unknown, at: number) => number;

const MAX_GENERATED_KEY_LENGTH = 100;
const [OPEN_LIST, COMMA, CLOSE_LIST] = [0x5b, 0x2c, 0x5d];

const out = new JsonBuffer();
const writeText: Writer = (data, at) => out.text(data, at);
const writeBare: Writer = (data, at) => out.bare(data, at);
const writeAnything: Writer = (data, at) => out.anything(data, at);

/**
 * The JSON of what `executeGraphQL` gave for these arguments. Its `data` must be untouched.
 * Throws `JsonTooLong` past `maxBytes`.
 */
export function stringifyResult(
  result: ExecutionResult,
  args: ExecutionArgs,
  maxBytes = Infinity,
): string {
  const plan = result.data && canCompile() ? planFor(args) : undefined;
  out.maxBytes = maxBytes;
  try {
    return out.take(plan ? writeResult(result, plan) : out.anything(result, 0));
  } finally {
    out.shrink();
  }
}

function writeResult(result: ExecutionResult, plan: OperationPlan): number {
  let at = 0;
  for (const key in result) {
    const value = result[key as keyof ExecutionResult];
    if (value === undefined) continue;
    at = out.bare(at === 0 ? '{"' : ',"', at);
    at = out.bare('":', out.bare(key, at));
    at = key === "data" ? objectWriter(plan.root)(value, at) : out.anything(value, at);
  }
  return out.bare("}", at);
}

function objectWriter(object: ObjectPlan): Writer {
  return (object.write ??= isWorthGenerating(object)
    ? generateWriter(object.fields)
    : writeAnything);
}

function isWorthGenerating({ fields }: ObjectPlan): boolean {
  const hasShortKeys = fields.every(({ key }) => key.length <= MAX_GENERATED_KEY_LENGTH);
  return hasShortKeys && fields.length > 0 && fields.length <= MAX_GENERATED_FIELDS;
}

function generateWriter(fields: FieldPlan[]): Writer {
  const statements = fields.map(({ key }, index) => {
    const label = `${index === 0 ? "{" : ","}${JSON.stringify(key)}:`;
    return `${constantCode(label)}\nat = writers[${index}](data[${JSON.stringify(key)}], at);`;
  });
  const guards = fields
    .filter(({ value }) => value.kind === "leaf" && !builtInScalarOf(value))
    .map(
      ({ key }) => `if (mayVanish(data[${JSON.stringify(key)}])) return out.anything(data, at);`,
    );
  const code = `function write(data, at) {
    ${guards.join("\n")}
    ${statements.join("\n")}
    ${constantCode("}")}
    return at;
  }`;
  const writers = fields.map(({ value }) => writerFor(value));
  return instantiate(code, { out, writers, mayVanish });
}

/** A custom scalar can give what JSON leaves out together with its key. */
function mayVanish(value: unknown): boolean {
  if (typeof value === "object") return value !== null && "toJSON" in value;
  return typeof value === "function" || typeof value === "symbol" || value === undefined;
}

function writerFor(plan: ValuePlan): Writer {
  const scalar = builtInScalarOf(plan);
  if (scalar) return scalar === "String" || scalar === "ID" ? writeText : writeBare;
  if (plan.item) return listWriter(writerFor(plan.item));
  // The data does not say which member of a union it came from.
  if (plan.kind !== "object") return writeAnything;

  let write: Writer | undefined;
  return (data, at) => {
    if (data === null) return out.bare(null, at);
    write ??= objectWriter(plan.objectFor(plan.type as GraphQLObjectType));
    return write(data, at);
  };
}

function listWriter(writeItem: Writer): Writer {
  return (data, start) => {
    if (data === null) return out.bare(null, start);
    const items = data as unknown[];
    let at = out.byte(OPEN_LIST, start);
    for (let index = 0; index < items.length; index++) {
      at = writeItem(items[index], index === 0 ? at : out.byte(COMMA, at));
    }
    return out.byte(CLOSE_LIST, at);
  };
}
