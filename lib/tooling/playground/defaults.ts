// The default arguments of the schema beside the bridges, for the page's input to start from.
import { readdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { getArgumentValues, isObjectType, Kind } from "graphql";
import type { FieldNode, GraphQLField, GraphQLSchema } from "graphql";
import { messageOf, type Fields } from "../../base/values.js";
import type { Logger } from "../../base/tool-types.js";
import { readTextFile } from "../../node/read-text.js";
import { buildDraftSchema } from "../lsp/schema.js";
import type { File, Session } from "./protocol.js";

const NO_ARGUMENTS: FieldNode = { kind: Kind.FIELD, name: { kind: Kind.NAME, value: "field" } };

export async function withDefaults(session: Session, logger?: Logger): Promise<Session> {
  // The example brings its input, and has no files on disk.
  if (session.input !== undefined) return session;
  try {
    const schema = await readSchemaNear(session.files);
    return schema ? { ...session, defaults: defaultsOf(schema) } : session;
  } catch (error) {
    // The playground works without a schema, so a broken one does not stop it.
    logger?.warn?.({}, `[playground] The schema gives no default arguments: ${messageOf(error)}`);
    return session;
  }
}

async function readSchemaNear(files: File[]): Promise<GraphQLSchema | undefined> {
  const folders = new Set(files.map(({ filename }) => dirname(filename)));
  const found = await Promise.all([...folders].map(nearestSchemaFiles));
  const sources = [...new Set(found.flat())].map(async (filename) => {
    const { text } = await readTextFile(filename);
    return { filename, text };
  });
  return buildDraftSchema(await Promise.all(sources));
}

/** Those in the folder, or else in the nearest one above it that its path names. */
async function nearestSchemaFiles(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  const schemas = names.filter((name) => /^[^.].*\.graphql$/i.test(name)).sort();
  if (schemas.length > 0) return schemas.map((name) => resolve(folder, name));
  return dirname(folder) === folder ? [] : nearestSchemaFiles(dirname(folder));
}

function defaultsOf(schema: GraphQLSchema): Record<string, Fields> {
  const defaults: Record<string, Fields> = {};
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      const values = defaultArgumentsOf(field);
      if (Object.keys(values).length > 0) defaults[`${type.name}.${field.name}`] = values;
    }
  }
  return defaults;
}

/** As a resolver would get them, so with the defaults inside an input object too. */
function defaultArgumentsOf(field: GraphQLField<unknown, unknown>): Fields {
  const args = field.args.filter(({ astNode }) => astNode?.defaultValue);
  return getArgumentValues({ ...field, args }, NO_ARGUMENTS);
}
