// The `imports` setting: what `bridgeflow import` needs to repeat each import of a folder.
import { didYouMean } from "../base/suggest.js";
import { hasFields } from "../base/values.js";

/** Paths are relative to the folder. */
export interface ImportRecord {
  source: string;
  /** The source's URL had a password or a query, which was not recorded. */
  needsCredential?: boolean;
  prefix?: boolean;
  baseUrl?: string;
  tag?: string[];
  operation?: string[];
  remoteRefs?: boolean;
  /** Where `$ref`s may lead, besides the description's own folder. */
  refFolder?: string;
}

export const IMPORT_NAME = /^[a-zA-Z][\w-]*$/;

export const IMPORT_KEYS: Record<keyof ImportRecord, "text" | "switch" | "list"> = {
  source: "text",
  needsCredential: "switch",
  prefix: "switch",
  baseUrl: "text",
  tag: "list",
  operation: "list",
  remoteRefs: "switch",
  refFolder: "text",
};

/** Throws what to give instead, and quotes no value, which may hold a password. */
export function readImportEntry(name: string, value: unknown): ImportRecord {
  if (!IMPORT_NAME.test(name)) {
    throw new Error("A name must start with a letter, and go on with letters, digits, _ or -.");
  }
  const entries = hasFields(value) ? Object.entries(value) : [];
  const record = Object.fromEntries(entries.map(([key, it]) => [key, readOption(key, it)]));
  if (record.source === undefined) throw new Error(`Give ${name} a source: a file or a URL.`);
  return record as unknown as ImportRecord;
}

function readOption(key: string, value: unknown): unknown {
  if (!Object.hasOwn(IMPORT_KEYS, key)) {
    const hint = didYouMean(key, Object.keys(IMPORT_KEYS)) ?? "";
    throw new Error(`An import has no option "${key}". ${hint}`.trimEnd());
  }
  switch (IMPORT_KEYS[key as keyof ImportRecord]) {
    case "switch":
      if (typeof value === "boolean") return value;
      throw new Error(`Give true or false for ${key}.`);
    case "text":
      return readWords(key, value);
    case "list":
      return [value].flat().map((item) => readWords(key, item));
  }
}

function readWords(key: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw new Error(`Give text for ${key}, in quotes if it looks like a number.`);
}
