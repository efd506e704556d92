// Takes the result of one part apart, into what it adds to each object of the answer.
import type { GraphQLFormattedError } from "graphql";
import { follow, hasFields, type Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import type { Delivery, Target } from "./formats.js";

/** The paths of the objects at these keys, through any lists. */
export function objectsAt(value: unknown, keys: string[], path: Key[]): Key[][] {
  if (Array.isArray(value))
    return value.flatMap((item, index) => objectsAt(item, keys, [...path, index]));
  if (!hasFields(value)) return [];
  const [key, ...rest] = keys;
  if (key === undefined) return [path];
  return Object.hasOwn(value, key) ? objectsAt(value[key], rest, [...path, key]) : [];
}

export class Deliveries {
  /** Two parts may select the same field, and so have the same error. */
  private readonly reported = new Set<string>();

  noteReported(errors: readonly Pick<GraphQLFormattedError, "path">[]): void {
    for (const { path } of errors) this.reported.add(String(path));
  }

  of(targets: Target[], data: unknown, errors: GraphQLFormattedError[]): Delivery[] {
    const within = groupByPrefix(errors, new Set(targets.map(({ path }) => path.length)));
    const deliveries = targets.map((target): Delivery => {
      const found = follow(data, target.path);
      const own = within.get(String(target.path)) ?? [];
      if (hasFields(found)) {
        const unreported = own.filter(({ path }) => !this.reported.has(String(path)));
        return { ...target, data: found as Fields, errors: unreported };
      }
      // The fragment is on another type than this object has.
      if (isAbsent(data, target.path)) return { ...target, data: {}, errors: [] };
      const above = errors.filter(({ path = [] }) =>
        path.every((key, at) => key === target.path[at]),
      );
      return { ...target, data: null, errors: own.length > 0 ? own : above };
    });
    this.noteReported(errors);
    return deliveries;
  }
}

function isAbsent(data: unknown, path: Key[]): boolean {
  return (
    !path.some((_, length) => follow(data, path.slice(0, length)) === null) &&
    follow(data, path) !== null
  );
}

function groupByPrefix(
  errors: GraphQLFormattedError[],
  lengths: Set<number>,
): Map<string, GraphQLFormattedError[]> {
  const groups = new Map<string, GraphQLFormattedError[]>();
  for (const error of errors) {
    for (const length of lengths) {
      const prefix = String(error.path?.slice(0, length));
      groups.set(prefix, [...(groups.get(prefix) ?? []), error]);
    }
  }
  return groups;
}
