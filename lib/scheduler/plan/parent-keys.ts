import { follow } from "../../base/values.js";
import { childrenOf } from "../../graph/edges.js";
import type { Expression, Key } from "../../graph/model.js";
import { entryFor, newEntry } from "../calls/input-cache.js";
import { canReadDirectly } from "../expressions/paths.js";
import type { Cell, Referents } from "./model.js";

/**
 * If every call of a bridge is memoized, then within a request its result depends only on its
 * input and on what it reads of its parent. Here a hundred posts by ten authors need ten runs:
 *
 *     with api memoize
 *     api.path <- "/users/{post.userId}"
 *
 * Gives those paths, or undefined for a bridge that has to run for each parent.
 */
export function parentKeysOf(cells: readonly Cell[], referents: Referents): Key[][] | undefined {
  const calls = cells.flatMap((cell) => cell.call ?? []);
  if (calls.length === 0 || calls.some((call) => call.cache === undefined)) return undefined;

  const isParent = (expression: Expression): boolean =>
    expression.kind === "node" && referents.get(expression.node)!.kind === "parent";
  const paths = new Map<string, Key[]>();

  function readsOnlyPaths(expression: Expression): boolean {
    if (expression.kind === "path" && isParent(expression.base) && canReadDirectly(expression)) {
      paths.set(JSON.stringify(expression.keys), expression.keys);
      return true;
    }
    return !isParent(expression) && childrenOf(expression).every(readsOnlyPaths);
  }
  return cells.every((cell) => readsOnlyPaths(cell.expression)) ? [...paths.values()] : undefined;
}

/** Keeps one thing for all the parents that have the same scalars at a plan's `parentKeys`. */
export class ByParentKeys<T> {
  private readonly root = newEntry();

  constructor(private readonly paths: Key[][]) {}

  /** Undefined for a parent that equals no other. */
  entryFor(parent: unknown): { value: T | undefined } | undefined {
    let entry = this.root;
    for (const path of this.paths) {
      const value = readOrUndefined(parent, path);
      if (value === undefined || (typeof value === "object" && value !== null)) return undefined;
      entry = entryFor(entry, value);
    }
    return entry as { value: T | undefined };
  }
}

function readOrUndefined(parent: unknown, path: Key[]): unknown {
  try {
    return follow(parent, path);
  } catch {
    return undefined;
  }
}
