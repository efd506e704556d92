import type { NamedType, ObjectType } from "./api.js";

/**
 * An input that requires itself could never be written, and GraphQL refuses it. The field that
 * closes such a circle is made optional.
 */
export function breakRequiredCycles(types: NamedType[]): void {
  const states = new Map<ObjectType, "open" | "done">();

  function visit(type: ObjectType): void {
    states.set(type, "open");
    for (const field of type.fields) {
      if (!field.isRequired || field.type.kind !== "input") continue;
      const state = states.get(field.type);
      if (state === "open") field.isRequired = false;
      else if (state === undefined) visit(field.type);
    }
    states.set(type, "done");
  }

  for (const type of types) if (type.kind === "input" && !states.has(type)) visit(type);
}
