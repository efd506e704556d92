// Finds each key's rows in the answer to a bulk call. A key without rows is ordinary, so an answer
// that we misread would pass for one. Whatever shows that we did is an error.
import { describeType, hasFields, type Fields } from "../base/values.js";
import { readAt, rowsAt } from "./body-path.js";
import { isKey } from "./bulk.js";
import { readableLinks } from "./links.js";
import type { Bulk, ParsedResponse } from "./types.js";

type RowsByKey = Map<string, unknown[]>;

/** Each key's row or null, or with `many` its list of rows. */
export function resultsFor(
  keys: unknown[],
  answer: ParsedResponse,
  bulk: Bulk,
  isPaged: boolean,
): unknown[] {
  const texts = keys.map(String);
  const byKey = groupRows(rowsAt(answer.body, bulk.rows) ?? [], texts, bulk);
  const mayLackRows = !isPaged && (bulk.many || !texts.every((key) => byKey.has(key)));
  if (mayLackRows && readableLinks(answer).next !== undefined) {
    throw new Error("The answer to http.batch has a next page that may hold rows. Set http.pages");
  }
  return texts.map((key) => {
    const rows = byKey.get(key) ?? [];
    return bulk.many ? rows : (rows[0] ?? null);
  });
}

function groupRows(rows: unknown, keys: string[], bulk: Bulk): RowsByKey {
  if (Array.isArray(rows)) return groupList(rows, bulk);
  if (hasFields(rows)) return groupObject(rows, keys, bulk);
  const found = describeType(rows);
  throw new Error(
    `http.batch expects a list or an object of rows, but got ${found}. Set http.batch.rows`,
  );
}

function groupList(rows: unknown[], { match }: Bulk): RowsByKey {
  const byKey: RowsByKey = new Map();
  for (const row of rows) {
    const key = readAt(row, match);
    if (!isKey(key)) continue;
    const group = byKey.get(String(key));
    if (group) group.push(row);
    else byKey.set(String(key), [row]);
  }
  const isUnreadable = (row: unknown): boolean => row !== null && readAt(row, match) !== null;
  if (byKey.size === 0 && rows.some(isUnreadable)) {
    throw new Error(`No row of the answer has a key at ${match.label}. Set http.batch.match`);
  }
  return byKey;
}

function groupObject(rows: Fields, keys: string[], bulk: Bulk): RowsByKey {
  if (!keys.some((key) => Object.hasOwn(rows, key))) refuseHiddenRows(rows, new Set(keys), bulk);
  const byKey: RowsByKey = new Map();
  for (const [key, value] of Object.entries(rows)) {
    if (value !== null) byKey.set(key, bulk.many && Array.isArray(value) ? value : [value]);
  }
  return byKey;
}

/**
 * An object that has none of the keys may be an envelope, or a row itself. For the key 1:
 *
 *     { "id": 1 }                   an error: a single row
 *     { "data": [{ "id": 1 }] }     an error: the rows are in "data"
 *     { "2": { "id": 2 } }          the key has no row
 */
function refuseHiddenRows(object: Fields, keys: Set<string>, { match }: Bulk): void {
  function isWanted(row: unknown): boolean {
    const key = readAt(row, match);
    return isKey(key) && keys.has(String(key));
  }
  if (isWanted(object)) {
    throw new Error("http.batch expects a list or an object of rows, but got a single row");
  }
  for (const [name, value] of Object.entries(object)) {
    const holdsRows = Array.isArray(value)
      ? value.some(isWanted)
      : hasFields(value) && Object.keys(value).some((key) => keys.has(key));
    if (holdsRows) throw new Error(`The answer has its rows in "${name}". Set http.batch.rows`);
  }
}
