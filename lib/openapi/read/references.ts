import { $RefParser, type FileInfo } from "@apidevtools/json-schema-ref-parser";
import { hasFields, type Fields } from "../../base/values.js";
import { entriesOf, fieldsOf, listOf } from "./loose.js";
import { isReference, Mentions, refusal, type Mention } from "./mentions.js";
import { parseSource, type ParsedFile } from "./parse.js";
import { keysOf, nameAt } from "./pointer.js";
import { readReferencedFile, type Reach } from "./referenced-file.js";

/**
 * Where a saved description holds what came from other files.
 * Not among the components, whose names would then be reserved and searched for subtypes.
 */
export const BUNDLED = "x-bundled";

const MAX_FILES = 10_000;
const MAX_CHAIN = 100;
/** Stands for a value that lies behind another reference. */
const INDIRECT = Symbol("indirect");

type Lookup = (href: string) => Fields | undefined;

/** What the `$ref`s of a description, and of the files that it leads to, point at. */
export class References {
  private readonly files = new Map<string, ParsedFile>();
  private readonly targets = new Map<string, unknown>();
  private readonly names = new WeakMap<object, string>();
  private readonly components = new Map<string, Fields>();
  private readonly mentions = new Mentions();

  private constructor(private readonly reach: Reach) {}

  static async load(file: ParsedFile, reach: Omit<Reach, "root">): Promise<References> {
    const references = new References({ root: file.url, ...reach });
    references.add(file.url, file);
    // Following one may bring more.
    for (const mention of references.mentions.all) await references.resolve(mention);
    await references.resolveIndirect();
    for (const mention of references.mentions.all) references.refuseEndless(mention);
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

  /** The component or the file of this name, if the description leads to it. */
  named(name: string): Fields | undefined {
    return this.components.get(name);
  }

  private giveName(schema: Fields, name: string): void {
    if (!this.names.has(schema)) this.names.set(schema, name);
    if (!this.components.has(name)) this.components.set(name, schema);
  }

  private add(asked: URL, file: ParsedFile): void {
    // They differ after a redirect.
    this.files.set(asked.href, file).set(file.url.href, file);
    const { components, definitions } = fieldsOf(file.value);
    for (const [name, schema] of entriesOf(fieldsOf(components).schemas ?? definitions)) {
      if (hasFields(schema)) this.giveName(schema, name);
    }
    this.mentions.collect(file.value, file, []);
    this.addBundled(file);
  }

  /** It may be that only a discriminator's mapping names one of them. */
  private addBundled(file: ParsedFile): void {
    for (const [index, entry] of listOf(fieldsOf(file.value)[BUNDLED]).entries()) {
      for (const [name, schema] of entriesOf(fieldsOf(entry).schemas)) {
        if (hasFields(schema)) this.giveName(schema, name);
        this.mentions.collect(schema, file, [BUNDLED, index, "schemas", name]);
      }
    }
  }

  private async resolve(mention: Mention): Promise<void> {
    const href = mention.holder.$ref;
    if (this.targets.has(href)) return;
    const url = new URL(href);
    const fragment = url.hash;
    url.hash = "";
    if (!this.files.has(url.href)) {
      if (this.files.size >= MAX_FILES) throw refusal(mention, `leads to over ${MAX_FILES} files`);
      this.add(url, await parseSource(await readReferencedFile(url, mention, this.reach)));
    }

    const file = this.files.get(url.href)!;
    const keys = keysOf(fragment);
    const target = keys ? valueAt(file.value, keys) : anchoredAs(fragment.slice(1), file.value);
    if (target === undefined || target === null) throw refusal(mention, "points at nothing");
    this.targets.set(href, target);
    if (!hasFields(target)) return;

    const name = keys && nameAt(url, keys);
    if (name) this.giveName(target, name);
    // It may lie in an extension, which was passed over.
    this.mentions.collect(target, file, keys ?? []);
    if (mention.keys.at(-1) !== "properties") return;
    // Here `default` or `example` is the name of a property, and not data.
    for (const [key, property] of entriesOf(target)) {
      this.mentions.collect(property, file, [...(keys ?? []), key]);
    }
  }

  /** These come last, when all the files that they may lead through are there. */
  private async resolveIndirect(): Promise<void> {
    const waiting = this.mentions.all.filter(({ holder }) => this.target(holder) === INDIRECT);
    if (waiting.length === 0) return;
    const lookup = await lookupAcross(this.reach.root, this.files);
    for (const mention of waiting) {
      const target = lookup(mention.holder.$ref);
      if (target === undefined) throw refusal(mention, "points at nothing");
      this.targets.set(mention.holder.$ref, target);
    }
  }

  /** A schema may contain itself, but a reference must end at something. */
  private refuseEndless(mention: Mention): void {
    const passed = new Set<unknown>();
    for (let value: unknown = mention.holder; isReference(value); value = this.target(value)) {
      if (passed.has(value)) throw refusal(mention, "is circular: it leads only to more $refs");
      passed.add(value);
      if (passed.size > MAX_CHAIN) throw refusal(mention, `leads through over ${MAX_CHAIN} $refs`);
    }
  }
}

function valueAt(root: unknown, keys: string[]): unknown {
  let value = root;
  for (const key of keys) {
    const isThere = typeof value === "object" && value !== null && Object.hasOwn(value, key);
    if (!isThere) return isReference(value) ? INDIRECT : undefined;
    value = (value as Fields)[key];
  }
  return value;
}

function anchoredAs(name: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null) return undefined;
  if ((value as Fields).$anchor === name) return value;
  for (const inner of Object.values(value)) {
    const found = anchoredAs(name, inner);
    if (found) return found;
  }
  return undefined;
}

/**
 * A pointer may lead through other references, and so through other files.
 * The library sees only these files, by their URLs: left alone, it would read any that is named.
 */
async function lookupAcross(root: URL, files: Map<string, ParsedFile>): Promise<Lookup> {
  const valueOf = ({ url }: FileInfo): Fields =>
    (files.get(new URL(url, root).href)?.value ?? {}) as Fields;
  const references = await new $RefParser().resolve(root.href, {
    resolve: { file: false, http: false, known: { order: 1, canRead: true, read: () => "" } },
    parse: { known: { order: 0, canParse: true, allowEmpty: true, parse: valueOf } },
  });
  return (href) => {
    const value: unknown = references.exists(href, undefined) && references.get(href);
    return hasFields(value) ? value : undefined;
  };
}
