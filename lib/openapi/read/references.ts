import { realpath } from "node:fs/promises";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { $RefParser } from "@apidevtools/json-schema-ref-parser";
import { hasFields, messageOf, type Fields } from "../../base/values.js";
import { entriesOf, fieldsOf } from "./loose.js";
import { parseSource, type Keys, type ParsedFile } from "./parse.js";
import { isRemote, readSource } from "./source.js";

/** A `$ref`, and where it is written. */
interface Mention {
  holder: Fields;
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
const MAX_FILES = 10_000;

/** The `$ref`s of a description and of the files that it leads to. Each is made an absolute URL. */
export class References {
  private readonly files = new Map<string, ParsedFile>();
  private readonly targets = new Map<string, unknown>();
  private readonly names = new WeakMap<object, string>();
  private readonly mentions: Mention[] = [];
  private readonly seen = new WeakSet<object>();
  private readonly parser = new $RefParser();

  private constructor(
    private readonly root: URL,
    private readonly allowsRemote: boolean,
  ) {}

  static async load(url: URL, file: ParsedFile, allowsRemote: boolean): Promise<References> {
    const references = new References(url, allowsRemote);
    references.add(url, file);
    // Following one may bring more.
    for (const mention of references.mentions) await references.resolve(mention);
    for (const mention of references.mentions) references.refuseCircle(mention);
    return references;
  }

  /** What the value refers to, or the value itself. */
  target(value: unknown): unknown {
    return isReference(value) ? this.targets.get(value.$ref) : value;
  }

  /** The end of a chain of references, with the descriptions that were given on the way. */
  follow(value: unknown): Fields {
    if (!isReference(value)) return fieldsOf(value);
    const target = this.follow(this.target(value));
    return value.description ? { ...target, description: value.description } : target;
  }

  /** The name of a component, or of the file that holds nothing else. */
  nameOf(value: object): string | undefined {
    return this.names.get(value);
  }

  private add(url: URL, file: ParsedFile): void {
    this.files.set(url.href, file);
    // The library gets the files from us, since it would read any that a description names.
    this.parser.$refs._add(url.href).value = file.value as Fields;
    const { components, definitions } = fieldsOf(file.value);
    for (const [name, schema] of entriesOf(fieldsOf(components).schemas ?? definitions)) {
      if (hasFields(schema) && !this.names.has(schema)) this.names.set(schema, name);
    }
    this.collect(file.value, url, file, []);
  }

  private collect(value: unknown, url: URL, file: ParsedFile, keys: Keys, isNaming = false): void {
    if (typeof value !== "object" || value === null || this.seen.has(value)) return;
    if (keys.length > MAX_DEPTH) {
      throw file.errorAt([], `The description is nested more than ${MAX_DEPTH} levels deep`);
    }
    this.seen.add(value);
    if (isReference(value)) {
      const mention = { holder: value, written: value.$ref, file, keys };
      if (!URL.canParse(value.$ref, url.href)) throw refusal(mention, "is not a valid reference");
      value.$ref = new URL(value.$ref, url).href;
      this.mentions.push(mention);
    }
    for (const [key, inner] of Object.entries(value)) {
      if (!isNaming && DATA_KEY.test(key)) continue;
      const step = Array.isArray(value) ? Number(key) : key;
      this.collect(inner, url, file, [...keys, step], !isNaming && NAMING_KEY.test(key));
    }
  }

  private async resolve(mention: Mention): Promise<void> {
    const href = mention.holder.$ref as string;
    if (this.targets.has(href)) return;
    const url = new URL(href);
    const fragment = url.hash;
    url.hash = "";
    if (!this.files.has(url.href)) this.add(url, await this.read(url, mention));

    const file = this.files.get(url.href)!;
    const keys = keysOf(fragment);
    const target = keys ? this.valueAt(url, keys) : this.anchors(file).get(fragment.slice(1));
    if (target === undefined) throw refusal(mention, "points at nothing");
    this.targets.set(href, target);
    if (!hasFields(target)) return;

    const name = keys && nameAt(url, keys);
    if (name && !this.names.has(target)) this.names.set(target, name);
    // It may lie in an extension, which was passed over.
    this.collect(target, url, file, keys ?? []);
  }

  private valueAt(url: URL, keys: string[]): unknown {
    let value = this.files.get(url.href)!.value;
    for (const key of keys) {
      const isThere = typeof value === "object" && value !== null && Object.hasOwn(value, key);
      if (!isThere) return this.valueBehindReferences(url, keys);
      value = (value as Fields)[key];
    }
    return value;
  }

  /** A pointer may lead through another reference. */
  private valueBehindReferences(url: URL, keys: string[]): unknown {
    const pointer = keys.map((key) => encodeURIComponent(escapeKey(key))).join("/");
    try {
      return this.parser.$refs.get(`${url.href}#/${pointer}`);
    } catch {
      return undefined;
    }
  }

  private anchors(file: ParsedFile): Map<unknown, unknown> {
    const anchors = new Map<unknown, unknown>();
    JSON.stringify(file.value, (_, value: unknown) => {
      if (hasFields(value)) anchors.set(value.$anchor, value);
      return value;
    });
    return anchors;
  }

  private async read(url: URL, mention: Mention): Promise<ParsedFile> {
    if (this.files.size >= MAX_FILES) throw refusal(mention, `leads to over ${MAX_FILES} files`);
    if (isRemote(url)) {
      if (!this.allowsRemote) throw refusal(mention, "is remote. Give --remote-refs to fetch it.");
    } else if (url.protocol !== "file:" || url.host !== "" || isRemote(this.root)) {
      throw refusal(mention, "is neither a file beside the description nor an HTTP URL");
    } else if (!(await isNearby(fileURLToPath(url), fileURLToPath(this.root)))) {
      throw refusal(mention, "is outside both the description's folder and the current one");
    }
    const source = await readSource(url).catch((cause: unknown) => {
      throw refusal(mention, `cannot be followed. ${messageOf(cause)}`);
    });
    return parseSource(source);
  }

  /** A schema may contain itself, but a reference must end at something. */
  private refuseCircle(mention: Mention): void {
    const passed = new Set<unknown>();
    for (let value: unknown = mention.holder; isReference(value); value = this.target(value)) {
      if (passed.has(value)) throw refusal(mention, "is circular: it leads only to more $refs");
      passed.add(value);
    }
  }
}

export function isReference(value: unknown): value is Fields & { $ref: string } {
  return hasFields(value) && typeof value.$ref === "string";
}

function refusal({ file, keys, written }: Mention, problem: string): Error {
  return file.errorAt([...keys, "$ref"], `The $ref ${JSON.stringify(written)} ${problem}`);
}

function escapeKey(key: string): string {
  return key.replaceAll("~", "~0").replaceAll("/", "~1");
}

/** The steps of a JSON pointer, or undefined for an anchor. */
export function keysOf(fragment: string): string[] | undefined {
  if (!/^#?(\/|$)/.test(fragment)) return undefined;
  const keys = fragment.split("/").slice(1);
  return keys.map((key) => percentDecoded(key).replaceAll("~1", "/").replaceAll("~0", "~"));
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function nameAt(url: URL, keys: string[]): string | undefined {
  if (keys.length === 0) return percentDecoded(url.pathname).replace(/^.*\/|\.\w+$/g, "");
  const isListed = keys.length === 1 || /^(schemas|definitions|\$defs)$/.test(keys.at(-2)!);
  return isListed ? keys.at(-1) : undefined;
}

/** A description from a stranger must not copy the user's other files into the schema. */
async function isNearby(path: string, description: string): Promise<boolean> {
  const real = (name: string): Promise<string> => realpath(name).catch(() => name);
  const target = await real(path);
  for (const folder of [dirname(description), process.cwd()]) {
    const way = relative(await real(folder), target);
    if (way.split(sep)[0] !== ".." && !isAbsolute(way)) return true;
  }
  return false;
}
