import { hasFields, setField, type Fields } from "../../base/values.js";
import type { Part } from "../../graph/model.js";
import { fail, Failure, withHoles, type Hole, type Outcome } from "../outcome.js";
import { Assembly } from "./assembly.js";

/** The fields of an object: the index of the part that gives each, or a nested shape. */
export type Shape = Map<string, number | Shape>;

/** The shape of an object whose parts do not overlap, which can be built in one go. */
export function shapeOf(parts: Part[]): Shape | undefined {
  const root: Shape = new Map();
  for (const [index, { mode, path }] of parts.entries()) {
    if (mode !== "set" || path.length === 0 || path.includes("__proto__")) return undefined;
    let shape = root;
    for (const key of path.slice(0, -1)) {
      const inner = shape.get(key) ?? new Map();
      if (typeof inner === "number") return undefined;
      shape.set(key, inner);
      shape = inner;
    }
    if (shape.has(path.at(-1)!)) return undefined;
    shape.set(path.at(-1)!, index);
  }
  return root;
}

/** Applies each part with its value or failure. */
export function assemble(parts: Part[], outcomes: Outcome[]): Outcome {
  const shape = cachedShapeOf(parts);
  if (shape) return fillShape(shape, parts, outcomes);

  const assembly = new Assembly();
  for (const [index, part] of parts.entries()) {
    const refused = refusedKeyIn(part, outcomes[index]);
    if (refused) return refused;
    assembly.apply(part, outcomes[index]);
  }
  return assembly.finish();
}

const shapes = new WeakMap<Part[], Shape | undefined>();

function cachedShapeOf(parts: Part[]): Shape | undefined {
  if (!shapes.has(parts)) shapes.set(parts, shapeOf(parts));
  return shapes.get(parts);
}

function fillShape(root: Shape, parts: Part[], outcomes: Outcome[]): Outcome {
  const holes: Hole[] = [];
  const values = outcomes.map((outcome, index) => {
    if (!(outcome instanceof Failure)) return outcome;
    holes.push({ path: parts[index]!.path, failure: outcome });
    return outcome.partial ?? null;
  });
  return withHoles(buildShape(root, values), holes);
}

function buildShape(shape: Shape, values: unknown[]): Fields {
  const object: Fields = {};
  for (const [key, field] of shape) {
    setField(object, key, typeof field === "number" ? values[field] : buildShape(field, values));
  }
  return object;
}

function refusedKeyIn({ refusedKeys, span }: Part, value: unknown): Failure | undefined {
  // An instance is passed on as it is, so what it inherits counts too.
  const key = refusedKeys?.find((refused) => hasFields(value) && refused in value);
  if (key === undefined) return undefined;
  const reason = `"${key}" is a protected input, and cannot come from an object that is wired whole`;
  return fail(`${reason}. To allow it, give it a wire of its own.`, span);
}
