import type { Fields } from "../base/values.js";
import { syncTool } from "./sync-tool.js";

/** The elements of `in` whose fields equal all the other inputs. */
export const filter = syncTool(({ in: list, ...criteria }): unknown[] | undefined =>
  Array.isArray(list) ? list.filter(matching(criteria)) : undefined,
);

/** The first element of `in` whose fields equal all the other inputs. */
export const find = syncTool(({ in: list, ...criteria }): unknown =>
  Array.isArray(list) ? list.find(matching(criteria)) : undefined,
);

/** The first element of `in`. With `strict`, it has to be the only one. */
export const first = syncTool(({ in: list, strict }): unknown => {
  // Older files write `strict = "true"`, and a quoted constant is text.
  const isStrict = strict === true || strict === "true";
  const count = Array.isArray(list) ? list.length : undefined;
  if (isStrict && count !== 1) {
    const received = count ?? "a value that is not an array";
    throw new Error(`std.arr.first with strict expects exactly one element, but got ${received}`);
  }
  return Array.isArray(list) ? list[0] : undefined;
});

export const toArray = syncTool(({ in: value }): unknown[] =>
  Array.isArray(value) ? value : [value],
);

/** Compares as the language's `==` does: strictly, except that null equals undefined. */
function matching(criteria: Fields): (element: Fields | null | undefined) => boolean {
  const wanted = Object.entries(criteria);
  return (element) => wanted.every(([key, value]) => (element?.[key] ?? null) === (value ?? null));
}
