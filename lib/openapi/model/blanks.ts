// A form has no null, so some APIs let a property be `""` beside its real type, to clear it.
import { hasProperties, type Schema, type Schemas } from "./schemas.js";

/** The property's schema without that member, if that member alone keeps it from having a type. */
export function withoutBlank(written: unknown[], schemas: Schemas): unknown[] | undefined {
  const { alternatives, properties } = schemas.of(written);
  const others = alternatives.filter((member) => !isBlank(schemas.of([member])));
  if (alternatives.length !== 2 || others.length !== 1 || properties.size > 0) return undefined;
  const other = schemas.of(others);
  const isTyped = /^(array|integer|number|boolean)$/.test(other.types.join());
  return isTyped || hasProperties(other) ? others : undefined;
}

function isBlank({ values }: Schema): boolean {
  return values?.length === 1 && values[0] === "";
}
