// Where a description says `$ref`.
import { hasFields, type Fields } from "../../base/values.js";
import type { Keys, ParsedFile } from "./parse.js";
import { withoutSecrets } from "./source.js";

type Reference = Fields & { $ref: string };

export interface Mention {
  holder: Reference;
  written: string;
  file: ParsedFile;
  keys: Keys;
}

/** What is under these is data or somebody's extension, in which `$ref` means nothing to us. */
const DATA_KEY = /^(x-.*|examples?|default|enum|const|callbacks|webhooks)$/;
/** The keys of these are names that the author chose, and may be any of the above. */
const NAMING_KEY =
  /^(properties|schemas|definitions|\$defs|parameters|responses|requestBodies|headers|links|securitySchemes|content)$/;
const MAX_DEPTH = 500;

export class Mentions {
  readonly all: Mention[] = [];
  private readonly seen = new WeakSet<object>();

  /** Adds those in a part of a file, and makes each an absolute URL. */
  collect(value: unknown, file: ParsedFile, keys: Keys, isNaming = false): void {
    if (typeof value !== "object" || value === null || this.seen.has(value)) return;
    if (keys.length > MAX_DEPTH) {
      throw file.errorAt([], `The description is nested more than ${MAX_DEPTH} levels deep`);
    }
    this.seen.add(value);
    if (isReference(value)) {
      const mention = { holder: value, written: value.$ref, file, keys };
      if (!URL.canParse(value.$ref, file.url.href)) {
        throw refusal(mention, "is not a valid reference");
      }
      value.$ref = new URL(value.$ref, file.url).href;
      this.all.push(mention);
    }
    for (const [key, inner] of Object.entries(value)) {
      if (!isNaming && DATA_KEY.test(key)) continue;
      const step = Array.isArray(value) ? Number(key) : key;
      this.collect(inner, file, [...keys, step], !isNaming && NAMING_KEY.test(key));
    }
  }
}

export function isReference(value: unknown): value is Reference {
  return hasFields(value) && typeof value.$ref === "string";
}

export function refusal({ file, keys, written }: Mention, problem: string): Error {
  const shown = withoutSecrets(written);
  const message = `The $ref ${JSON.stringify(shown)} ${problem}`;
  return file.errorAt([...keys, "$ref"], message, { showsLine: shown === written });
}
