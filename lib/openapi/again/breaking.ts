// What an import would do to the folder's schema, and to its clients.
import { dirname, join } from "node:path";
import { findBreakingChanges, type GraphQLError, type GraphQLSchema } from "graphql";
import { BRIDGE_FILE, searchFolders } from "../../node/bridge-files.js";
import { namesIn } from "./base.js";
import type { Plan } from "./plan.js";
import { loadSchema, withPlaces } from "./schema-files.js";
import { readIfThere } from "./text-file.js";

export interface SchemaChanges {
  breaking: string[];
  /** Those that the schema does not have yet, and that keep it from loading. */
  errors: string[];
}

const VISIBLE_SCHEMA = /^[^.].*\.graphql$/i;

/** Clients see the edited files, and those that the user has added. */
export async function findSchemaChanges(plan: Plan): Promise<SchemaChanges> {
  const { folder } = plan;
  const changed = schemasAmong(plan.texts, folder);
  if (changed.size === 0) return { breaking: [], errors: [] };
  const before = await readSchemas(folder);
  if (before.size === 0) return { breaking: [], errors: [] };

  const [old, next] = [loadSchema(before), loadSchema(new Map([...before, ...changed]))];
  // The user's files may need what other folders or the gateway declare, so old errors do not count.
  const known = new Set(old.errors.map(withoutHint));
  const errors = next.errors.filter((error) => !known.has(withoutHint(error))).map(withPlaces);
  if (old.schema && next.schema) return { breaking: compare(old.schema, next.schema), errors };

  // What the imports write is whole by itself.
  const wrote = loadSchema(schemasAmong(plan.wrote, folder)).schema;
  const writes = loadSchema(schemasAmong(plan.writes, folder)).schema;
  return { breaking: wrote && writes ? compare(wrote, writes) : [], errors };
}

/** By their paths. One that is removed is empty. */
function schemasAmong(texts: Map<string, string | undefined>, folder: string): Map<string, string> {
  const schemas = [...texts].filter(([name]) => VISIBLE_SCHEMA.test(name));
  return new Map(schemas.map(([name, text = ""]) => [join(folder, name), text]));
}

/** Those of the folder, and those beside the bridges below it. */
async function readSchemas(folder: string): Promise<Map<string, string>> {
  const own = await readSchemasIn(folder);
  // Without any, this is no gateway yet, and what lies below may be anything.
  if (own.length === 0) return new Map();
  const bridges = await searchFolders([folder], BRIDGE_FILE);
  const below = await Promise.all([...new Set(bridges.map(dirname))].map(readSchemasIn));
  return new Map([...own, ...below.flat()]);
}

async function readSchemasIn(folder: string): Promise<[path: string, text: string][]> {
  const files: [string, string][] = [];
  for (const name of (await namesIn(folder)).filter((it) => VISIBLE_SCHEMA.test(it))) {
    const path = join(folder, name);
    files.push([path, (await readIfThere(path))?.text ?? ""]);
  }
  return files;
}

/** The names that an error suggests change with the schema. */
function withoutHint({ message }: GraphQLError): string {
  return message.replace(/ Did you mean .*/, "");
}

function compare(old: GraphQLSchema, next: GraphQLSchema): string[] {
  const descriptions = findBreakingChanges(old, next).map(({ description }) => description);
  // No valid operation names a scalar that nothing uses.
  return descriptions.filter((it) => !it.startsWith("Standard scalar"));
}
