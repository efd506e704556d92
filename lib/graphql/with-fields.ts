import { inheritFrom } from "../base/instances.js";
import { defineField, type Fields } from "../base/values.js";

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
