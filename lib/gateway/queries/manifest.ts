import { hasFields, type Fields } from "../../base/values.js";

/** The text of each operation, by its id. */
export type Manifest = ReadonlyMap<string, string>;

const APOLLO_FORMAT = "apollo-persisted-query-manifest";

/** Reads Apollo's format, or Relay's plain object of ids and texts. */
export function manifestOf(json: unknown): Manifest {
  const manifest = new Map<string, string>();
  for (const [id, text] of entriesOf(json)) {
    const name = JSON.stringify(id);
    if (typeof text !== "string") throw new Error(`the operation ${name} has no text`);
    if ((manifest.get(id) ?? text) !== text) throw new Error(`two operations have the id ${name}`);
    manifest.set(id, text);
  }
  return manifest;
}

function entriesOf(json: unknown): [string, unknown][] {
  if (!hasFields(json)) throw new Error("it must hold an object");
  const { format, version, operations } = json;
  if (format !== APOLLO_FORMAT) return Object.entries(json);

  if (version !== 1) throw new Error(`its version must be 1, but is ${JSON.stringify(version)}`);
  if (!Array.isArray(operations)) throw new Error('"operations" must be a list');
  return operations.map((operation: Fields | null, index) => {
    if (typeof operation?.id !== "string") throw new Error(`operations[${index}] has no "id"`);
    return [operation.id, operation.body];
  });
}
