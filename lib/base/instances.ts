// Adding a field to an object means copying it, and the copy of an instance must still answer
// for the getters and methods of its class.
import { defineField, isPlainObject, type Fields } from "./values.js";

/** A copy that can be changed. */
export function copyFields(source: Fields): Fields {
  const copy = { ...source };
  inheritFrom(source, copy);
  return copy;
}

/**
 * Lets `copy` read what `source` inherits. It asks the original, which has the private fields, and
 * only when it is asked itself. Not `toJSON`, which would leave out the fields that are added.
 */
export function inheritFrom(source: Fields, copy: Fields): void {
  if (isPlainObject(source)) return;
  const forwarder = Object.create(Object.getPrototypeOf(copy) as object) as object;
  for (const name of inheritedNames(source)) {
    delete copy[name];
    Object.defineProperty(forwarder, name, {
      get: () => {
        const value = (source as Fields)[name];
        return typeof value === "function" ? value.bind(source) : value;
      },
      set(this: Fields, value: unknown) {
        defineField(this, name, value);
      },
    });
  }
  Object.setPrototypeOf(copy, forwarder);
}

function inheritedNames(source: Fields): Set<string> {
  const names = new Set<string>();
  let owner = Object.getPrototypeOf(source) as object | null;
  for (
    ;
    owner && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner) as object | null
  ) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const isForwarded = name !== "toJSON" && !(name in Object.prototype);
      if (isForwarded && !Object.hasOwn(source, name)) names.add(name);
    }
  }
  return names;
}
