// What the schema beside the bridges says of their arguments, for the page's input to start from.
import { dirname, resolve } from "node:path";
import { getNamedType, getNullableType, isInputObjectType, isListType } from "graphql";
import { isNonNullType, isObjectType, valueFromAST } from "graphql";
import type { GraphQLArgument, GraphQLInputField, GraphQLSchema, GraphQLType } from "graphql";
import type { Logger } from "../../base/tool-types.js";
import { messageOf, type Fields } from "../../base/values.js";
import { filesIn, SCHEMA_FILE } from "../../node/folders.js";
import { readTextFile } from "../../node/read-text.js";
import { buildDraftSchema } from "../draft-schema.js";
import type { File, Session } from "./protocol.js";

type InputValue = GraphQLArgument | GraphQLInputField;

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
  const schemas = await filesIn(resolve(folder), SCHEMA_FILE).catch(() => []);
  if (schemas.length > 0) return schemas;
  return dirname(folder) === folder ? [] : nearestSchemaFiles(dirname(folder));
}

function defaultsOf(schema: GraphQLSchema): Record<string, Fields> {
  const defaults: Record<string, Fields> = {};
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      const values = startingValues(field.args, []);
      if (Object.keys(values).length > 0) defaults[`${type.name}.${field.name}`] = values;
    }
  }
  return defaults;
}

/**
 * Defaults as a resolver would get them, and a skeleton for what is required. What is optional is
 * left out, since a null there may clear a field.
 */
function startingValues(inputs: readonly InputValue[], outer: GraphQLType[]): Fields {
  const values: Fields = {};
  for (const { name, type, astNode } of inputs) {
    if (astNode?.defaultValue) values[name] = valueFromAST(astNode.defaultValue, type);
    else if (isNonNullType(type)) values[name] = skeletonOf(type, outer);
  }
  return values;
}

/** `outer` holds the input types around it, since a type may hold a list of itself. */
function skeletonOf(wrapped: GraphQLType, outer: GraphQLType[]): unknown {
  const type = getNullableType(wrapped);
  const named = getNamedType(wrapped);
  const isExpanded = isInputObjectType(named) && !outer.includes(named);
  if (isListType(type)) return isExpanded ? [skeletonOf(type.ofType, outer)] : [];
  return isExpanded ? startingValues(Object.values(named.getFields()), [...outer, named]) : null;
}
