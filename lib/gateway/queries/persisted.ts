// Operations that a client names by an id, instead of sending their text.
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { LRUCache } from "lru-cache";
import type { Fields } from "../../base/values.js";
import { BAD_QUERY, refusal } from "../answers/refusal.js";
import type { Manifest } from "./manifest.js";
import { checkParams, ID_PARAMS, type Params, type ParamsReader } from "./params.js";

const MAX_QUERIES = 10_000;
const MAX_CHARACTERS = 16 * 2 ** 20;

/** Apollo's automatic persisted queries: a text that came with its hash can be asked for by it. */
export function rememberingQueries(): ParamsReader {
  let texts: LRUCache<string, string> | undefined;

  function readHashed(params: Fields, hash: string): Params {
    texts ??= new LRUCache({
      max: MAX_QUERIES,
      maxSize: MAX_CHARACTERS,
      sizeCalculation: (text) => text.length + 1,
    });
    const query = params.query ?? texts.get(hash);
    if (query === undefined) {
      // Clients match on this message, and then send the text.
      const http = { status: 200, headers: { "cache-control": "no-store" } };
      throw refusal("PersistedQueryNotFound", http, "PERSISTED_QUERY_NOT_FOUND");
    }
    const checked = checkParams({ ...params, query });
    if (params.query === query) {
      if (hashOf(checked.query) !== hash) throw refusal("The sha256Hash is not that of the query");
      texts.set(hash, checked.query);
    }
    return checked;
  }

  return (params) => {
    const hash = hashIn(params);
    return hash === undefined ? checkParams(params) : readHashed(params, hash);
  };
}

/** Runs what the manifest lists, by its id or by its exact text, and nothing else. */
export function onlyFrom(manifest: Manifest, setting: string): ParamsReader {
  const texts = new Set(manifest.values());

  return (params) => {
    const id = hashIn(params) ?? idIn(params);
    const query = params.query ?? (id === undefined ? undefined : textOf(id, manifest, setting));
    const checked = checkParams({ ...params, query });
    if (texts.has(checked.query)) return checked;
    const message = `This server runs only the operations of its manifest (${setting})`;
    throw refusal(message, BAD_QUERY, "QUERY_NOT_IN_SAFELIST");
  };
}

function textOf(id: string, manifest: Manifest, setting: string): string {
  const text = manifest.get(id);
  if (text !== undefined) return text;
  const message = `The manifest has no operation with this id (${setting})`;
  throw refusal(message, BAD_QUERY, "PERSISTED_QUERY_NOT_IN_LIST");
}

function hashIn({ extensions }: Fields): string | undefined {
  const persisted = (extensions as Fields | null | undefined)?.persistedQuery;
  if (persisted === undefined || persisted === null) return undefined;
  const { version, sha256Hash } = persisted as Fields;
  if (version === 1 && typeof sha256Hash === "string") return sha256Hash;
  throw refusal('Expected "extensions.persistedQuery" to have version 1 and a sha256Hash.');
}

function idIn(params: Fields): string | undefined {
  for (const name of ID_PARAMS) {
    const id = params[name];
    if (typeof id === "string") return id;
    if (id !== undefined && id !== null) throw refusal(`Expected "${name}" param to be a string.`);
  }
  return undefined;
}

function hashOf(text: string): string {
  return bytesToHex(sha256(utf8ToBytes(text)));
}
