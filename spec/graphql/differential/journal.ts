import { responsePathAsArray } from "graphql";

export type Path = readonly (string | number)[];

/** What the resolvers and tools saw during one execution. */
export class Journal {
  readonly features = new Set<string>();
  /** Calls of hand-written code, in their order. */
  readonly calls: { path: Path; text: string }[] = [];
  readonly toolCalls: string[] = [];
  /** The starts and ends of a mutation's root fields, in their order. */
  readonly writes: string[] = [];

  note(feature: string): void {
    this.features.add(feature);
  }

  /** Records a call, and returns all that it was told, as text. */
  called(what: string, args, context, info): string {
    const steps = [];
    for (let step = info.path; step; step = step.prev) steps.unshift([step.key, step.typename]);
    const text = spell({
      what,
      args,
      steps,
      field: `${info.parentType}.${info.fieldName}: ${info.returnType}`,
      nodes: info.fieldNodes.map((node) => node.loc.start),
      operation: info.operation.loc.start,
      fragments: Object.keys(info.fragments),
      variables: info.variableValues.coerced ?? info.variableValues,
      root: info.rootValue.seed,
      context: context.name,
      hasOwnSchema: info.schema.getType(info.parentType.name) === info.parentType,
      signalGetter: typeof info.getAbortSignal,
    });
    this.calls.push({ path: responsePathAsArray(info.path), text });
    return text;
  }
}

/** Like JSON, with the order of keys, but it keeps apart what JSON would merge or drop. */
export function spell(value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "function";
  if (typeof value !== "object" || value === null) {
    return Object.is(value, -0) ? "-0" : String(value);
  }
  if (Array.isArray(value)) return `[${Array.from(value, spell)}]`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (value instanceof Promise) return "Promise";
  if (value instanceof Error) return `Error(${value.message})`;
  return `{${Object.keys(value).map((key) => `${JSON.stringify(key)}:${spell(value[key])}`)}}`;
}
