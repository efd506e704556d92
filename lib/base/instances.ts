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
 * A copy with these fields set, since a tool may keep the object that it gave. It calls no getter,
 * and an instance stays one of its class, which `isTypeOf` may ask.
 */
export function withFields(source: Fields, fields: Iterable<[string, unknown]>): Fields {
  const descriptors: PropertyDescriptorMap = Object.create(null) as PropertyDescriptorMap;
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
    const get = descriptor.get && { get: descriptor.get.bind(source) };
    descriptors[name] = { ...descriptor, ...get, configurable: true };
  }
  const copy = Object.create(Object.getPrototypeOf(source) as object | null, descriptors) as Fields;
  inheritFrom(source, copy);
  for (const [name, value] of fields) defineField(copy, name, value);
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
  while (owner && owner !== Object.prototype) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      const isForwarded = name !== "toJSON" && !(name in Object.prototype);
      if (isForwarded && !Object.hasOwn(source, name)) names.add(name);
    }
    owner = Object.getPrototypeOf(owner) as object | null;
  }
  return names;
}
