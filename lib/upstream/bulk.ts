// `http.batch`: one request for many keys. The scheduler gathers the calls, asks `inputsFor` how to
// merge them, and hands out a result for each key. A call that arrives alone is a batch of one.
import type { BulkInput, BulkMember } from "../base/call-handle.js";
import { hasFields, type Fields } from "../base/values.js";
import { bodyPath, optionalPath } from "./body-path.js";
import { buildTarget, CONFIGURATION_FIELDS, isRead } from "./request.js";
import { count, flag, group, isOff, refusal, text } from "./setting-values.js";
import type { Bulk, HttpCallInput } from "./types.js";

export const BATCH_KEYS = ["by", "match", "rows", "many", "maxSize"] as const;
const DEFAULT_MAX_SIZE = 100;
const MAX_URL_BYTES = 8000;
/** For the parameter that asks for a later page. */
const PAGING_BYTES = 200;

export function readBulk(value: unknown): Bulk {
  const given = group("http.batch", BATCH_KEYS, value);
  const by = text("http.batch.by", given.by);
  if (CONFIGURATION_FIELDS.includes(by)) throw refusal("http.batch.by", "a data field", by);
  const byItself = { label: `http.batch.by (${by})`, keys: [by] };
  return {
    by,
    match: given.match == null ? byItself : bodyPath("http.batch.match", given.match),
    rows: optionalPath("http.batch.rows", given.rows),
    many: flag("http.batch.many", given.many ?? false),
    maxSize: count("http.batch.maxSize", given.maxSize ?? DEFAULT_MAX_SIZE, 1),
  };
}

/** The lists that stand for many calls, as opposed to one that a user wired as a key. */
const mergedKeys = new WeakSet<unknown[]>();

export function isMerged(keys: unknown): keys is unknown[] {
  return mergedKeys.has(keys as unknown[]);
}

export function isKey(value: unknown): boolean {
  return ["string", "number", "bigint", "boolean"].includes(typeof value);
}

/** A call with no key, or with a mistake, is made by itself, and sends nothing. */
export function memberOf(input: unknown): BulkMember | undefined {
  const by = (input as { http?: { batch?: Fields } } | undefined)?.http?.batch?.by;
  if (typeof by !== "string") return undefined;
  const { [by]: key, ...common } = input as Fields;
  return isKey(key) ? { common, key, keyText: String(key) } : undefined;
}

export function inputsFor(common: HttpCallInput, keys: unknown[]): BulkInput[] {
  const { by } = common.http!.batch as { by: string };
  const inputWith = (own: unknown[]): HttpCallInput => ({ ...common, [by]: own });
  const inputs: BulkInput[] = [];
  let start = 0;
  while (start < keys.length) {
    const withKeys = (size: number): HttpCallInput => inputWith(keys.slice(start, start + size));
    const input = withKeys(sizeThatFits(withKeys, keys.length - start));
    const taken = input[by] as unknown[];
    mergedKeys.add(taken);
    inputs.push({ input, count: taken.length });
    start += taken.length;
  }
  return inputs;
}

/** The most keys that one request can take. Always at least one. */
function sizeThatFits(withKeys: (size: number) => HttpCallInput, left: number): number {
  const smallest = withKeys(1);
  const room = MAX_URL_BYTES - (isOff(smallest.http!.pages) ? 0 : PAGING_BYTES);
  const fits = (size: number): boolean => buildTarget(withKeys(size)).url.href.length <= room;
  let most = left;
  try {
    most = Math.min(most, readBulk(smallest.http!.batch).maxSize);
    if (!isRead(buildTarget(smallest).method)) return most;
    // A key takes a byte at least. Without this, a huge maxSize would take quadratic time.
    most = Math.min(most, room);
    if (fits(most)) return most;
    let least = 1;
    while (least < most) {
      const middle = Math.ceil((least + most) / 2);
      if (fits(middle)) least = middle;
      else most = middle - 1;
    }
    return least;
  } catch {
    // The call meets the same mistake, and reports it.
    return most;
  }
}

/** The keys that an input asks for: none if its key is null. */
export function keysOf(input: HttpCallInput, { by }: Bulk): unknown[] {
  const key = input[by];
  if (isMerged(key)) return key;
  if (key === undefined && hasFields(input[by.split(/[.[]/)[0]!])) {
    throw refusal("http.batch.by", "a data field, not a path into one", by);
  }
  if (key === undefined || key === null) return [];
  if (isKey(key)) return [key];
  throw refusal(`"${by}", the key of http.batch,`, "text or a number", key);
}
