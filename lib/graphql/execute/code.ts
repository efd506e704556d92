// What the generated functions of this folder share. Text from a query or a schema enters their
// source only through `JSON.stringify`.
import { GraphQLBoolean, GraphQLFloat, GraphQLID, GraphQLInt, GraphQLString } from "graphql";
import type { GraphQLLeafType } from "graphql";
import { LRUCache } from "lru-cache";
import type { ValuePlan } from "./plan.js";
import { serializerOf } from "./versions.js";

/** V8 does not optimize a huge function, so a wider object is handled by a loop. */
export const MAX_GENERATED_FIELDS = 100;
const MAX_SOURCE_CHARACTERS = 2_000_000;

export type BuiltInScalar = "String" | "ID" | "Int" | "Float" | "Boolean";

// By function and not by type, since tools can replace how a built-in scalar is serialized.
const BUILT_IN_SCALARS = new Map(
  [GraphQLString, GraphQLID, GraphQLInt, GraphQLFloat, GraphQLBoolean].map((type) => {
    return [serializerOf(type), type.name as BuiltInScalar];
  }),
);

export function builtInScalarOf({ kind, type }: ValuePlan): BuiltInScalar | undefined {
  return kind === "leaf" ? BUILT_IN_SCALARS.get(serializerOf(type as GraphQLLeafType)) : undefined;
}

/** Tests for the values that a scalar would give back as they are. */
const FITS: Record<BuiltInScalar, (variable: string) => string> = {
  String: (v) => `typeof ${v} === "string"`,
  ID: (v) => `typeof ${v} === "string"`,
  Int: (v) => `typeof ${v} === "number" && (${v} | 0) === ${v}`,
  Float: (v) => `Number.isFinite(${v})`,
  Boolean: (v) => `typeof ${v} === "boolean"`,
};

/**
 * Statements for a `value` of a built-in scalar type, or undefined for any other. They put what needs
 * only a small change into `target`, and run `otherwise` for what needs more.
 */
export function scalarCode(
  plan: ValuePlan,
  { value, target, otherwise }: Record<"value" | "target" | "otherwise", string>,
): string | undefined {
  const scalar = builtInScalarOf(plan);
  if (!scalar) return undefined;
  const cases = [
    !plan.isNonNull && `if (${value} === undefined || ${value} === null) ${target} = null;`,
    scalar === "ID" && `if (Number.isInteger(${value})) ${target} = String(${value});`,
    otherwise,
  ];
  return `if (!(${FITS[scalar](value)})) { ${cases.filter(Boolean).join(" else ")} }`;
}

type Factory = (...values: unknown[]) => unknown;

/** Queries that select alike share their code, and so V8's work on it. */
const factories = new LRUCache<string, Factory>({
  maxSize: MAX_SOURCE_CHARACTERS,
  sizeCalculation: (_, source) => source.length,
});

/**
 * Makes the function that `code` spells. It may use the names of `scope`, and those that `shared`
 * declares once for all functions of this code.
 */
export function instantiate<Made>(code: string, scope: Record<string, unknown>, shared = ""): Made {
  const source = `"use strict"; ${shared} return (${Object.keys(scope).join()}) => ${code};`;
  let factory = factories.get(source);
  if (!factory) factories.set(source, (factory = new Function(source)() as Factory));
  return factory(...Object.values(scope)) as Made;
}
