// The operations that clients send: those of a manifest, and those in .graphql files.
import { GraphQLError, parse, Source } from "graphql";
import { messageOf } from "../base/values.js";
import type { ClientDocument } from "../check/contracts/operations.js";
import { manifestOf, type Manifest } from "../gateway/queries/manifest.js";
import { findFilesOfKind } from "../node/bridge-files.js";
import { readTextFile } from "../node/read-text.js";

const DOCUMENT_EXTENSION = /\.(graphql|gql)$/i;

export async function loadManifest(file: string): Promise<Manifest> {
  const { text } = await readTextFile(file);
  try {
    return manifestOf(JSON.parse(text));
  } catch (cause) {
    throw new Error(`${file} is no Apollo or Relay manifest: ${messageOf(cause)}`, { cause });
  }
}

/** `operations` are files, or folders to search for them. */
export async function readClientDocuments(given: {
  persisted?: string;
  operations?: string[];
}): Promise<ClientDocument[]> {
  const { persisted, operations = [] } = given;
  const texts = persisted === undefined ? [] : [...(await loadManifest(persisted))];
  for (const file of await findDocuments(operations)) {
    texts.push([file, (await readTextFile(file)).text]);
  }
  return texts.map(([name, text]) => ({ name, document: parseDocument(text, name) }));
}

export function parseDocument(text: string, name: string): ClientDocument["document"] {
  try {
    return parse(new Source(text, name));
  } catch (cause) {
    // Its own text has the place and an excerpt.
    throw cause instanceof GraphQLError ? new Error(cause.toString(), { cause }) : cause;
  }
}

export function findDocuments(paths: string[]): Promise<string[]> {
  return findFilesOfKind(paths, DOCUMENT_EXTENSION, ".graphql");
}
