// Adds to a test file's text and takes its secrets out, and leaves every other character as it is.
import { readFile } from "node:fs/promises";
import { Document, isAlias, isCollection, isPair, isScalar, Scalar, visit } from "yaml";
import type { Node as YamlNode, Pair, YAMLMap } from "yaml";
import { stringifyJson } from "../../base/json.js";
import { hasFields, type Fields } from "../../base/values.js";
import { decodeText } from "../../node/read-text.js";
import { encodeLike, rewriteFile } from "../../node/rewrite.js";
import type { TestFile } from "../files/model.js";
import { readTestFile } from "../files/read.js";
import type { Located } from "../files/values.js";
import type { Replacer } from "./replacer.js";

const ENTRY_DEPTH = 4;
const MAX_FLOW_LENGTH = 70;

interface Edit {
  start: number;
  end: number;
  text: string;
}

type Member = Pair<YamlNode, YamlNode | null>;

/** Editors hide these, and some take them for the end of a line. */
const INVISIBLE = /[\u007F-\u00A0\u2028\u2029\uFEFF]/g;

export class FillIn {
  private readonly edits: Edit[] = [];
  private readonly text: string;

  constructor(private readonly file: TestFile) {
    this.text = file.written.source.text;
  }

  get hasEdits(): boolean {
    return this.edits.length > 0;
  }

  /** Gives a map these keys. One that is there already gets what it lacks. */
  add(map: Located, fields: Fields): void {
    const added: Fields = {};
    for (const [key, value] of Object.entries(fields)) {
      const member = map.members!.get(key);
      const own = ownMember(map, key);
      if (!own) {
        added[key] = hasFields(member?.value) ? { ...member.value, ...(value as Fields) } : value;
      } else if (isAlias(own.value)) this.extendAlias(own.value, value as Fields);
      else if (member!.value === null) this.setBlank(map, member!, value);
      else this.add(member!, value as Fields);
    }
    if (Object.keys(added).length === 0) return;
    const { flow } = map.node as YAMLMap;
    this.edits.push(flow ? this.intoFlow(map, added) : this.intoBlock(map, added));
  }

  /** Gives a scalar another text, which must need no quotes that the old one did not. */
  replace({ start, end, text: old }: Located, text: string): void {
    // Each alias of it leads here too.
    if (this.edits.some((edit) => edit.start === start && edit.end === end)) return;
    const written = this.text.slice(start, end);
    const inSameStyle = written.replace(old!.trim(), () => text.trim());
    // One that is folded or has escapes is written anew.
    const comment = /^[>|]\S*( +#.*)/.exec(written)?.[1] ?? "";
    const anew = asJson(text) + comment + written.slice(written.trimEnd().length);
    this.edits.push({ start, end, text: inSameStyle === written ? anew : inSameStyle });
  }

  /** Gives the file as it now is. `tokens` works on all of it, with its comments. */
  async save(tokens: Replacer): Promise<TestFile> {
    if (!this.hasEdits) return this.file;
    const { filename, text: original } = this.file.source;
    const text = tokens.inText(edited(original, this.edits));
    // This throws rather than save a file that could not be read again.
    const saved = readTestFile({ filename, text });

    const bytes = await readFile(filename!);
    if (decodeText(bytes, filename!).text !== original) {
      throw new Error(`${filename} has changed during the recording, and was left as it is`);
    }
    await rewriteFile(filename!, encodeLike(bytes, text));
    return saved;
  }

  private intoBlock(map: Located, fields: Fields): Edit {
    const indent = this.indentOf(map);
    // The file's own keys go above its tests, and those of any other map below its last line.
    const isRoot = map === this.file.written;
    const start = isRoot
      ? map.members!.get("tests")!.key!.start - indent.length
      : this.lineAfter(map);
    const lead = start > 0 && this.text[start - 1] !== "\n" ? "\n" : "";
    return { start, end: start, text: lead + asYaml(fields, indent) };
  }

  private intoFlow(map: Located, fields: Fields): Edit {
    const last = (map.node as YAMLMap).items.at(-1) as Member | undefined;
    const start = last ? endOf(last.value ?? last.key) : map.start + 1;
    const members = asJson(fields).slice(1, -1);
    return { start, end: start, text: last ? `, ${members}` : members };
  }

  /** What it stands for is shared with others, and stays as it is. */
  private extendAlias({ range }: YamlNode, fields: Fields): void {
    const [start, end] = range!;
    const text = `{ <<: ${this.text.slice(start, end)}, ${asJson(fields).slice(1, -1)} }`;
    this.edits.push({ start, end, text });
  }

  /** For a key that has nothing after it. */
  private setBlank(map: Located, { key, end }: Located, value: unknown): void {
    const start = key!.end;
    if ((map.node as YAMLMap).flow) {
      this.edits.push({ start, end: Math.max(start, end), text: `: ${asJson(value)}` });
      return;
    }
    const lineEnd = `${this.text}\n`.indexOf("\n", start);
    const comment = / +#.*/.exec(this.text.slice(start, lineEnd))?.[0] ?? "";
    const afterKey = asYaml({ _: value }, this.indentOf(map)).trim().slice("_".length);
    const [first, ...rest] = afterKey.split("\n");
    this.edits.push({ start, end: lineEnd, text: [first + comment, ...rest].join("\n") });
  }

  private indentOf({ start }: Located): string {
    const lineStart = this.text.slice(0, start).lastIndexOf("\n") + 1;
    return " ".repeat(start - lineStart);
  }

  /** The start of the line after its last value. A comment further down may speak of what follows. */
  private lineAfter(map: Located): number {
    const lineEnd = this.text.indexOf("\n", endOf(map.node!) - 1);
    return lineEnd < 0 ? this.text.length : lineEnd + 1;
  }
}

export function hasMergeKey(map: Located): boolean {
  return ownMember(map, "<<") !== undefined;
}

/** Undefined also if the map only has it from one that it merges. */
function ownMember({ node }: Located, name: string): Member | undefined {
  const members = (node as YAMLMap).items as Member[];
  return members.find(({ key }) => isScalar(key) && key.value === name);
}

/** Where its last value ends, or its last key if that has none. */
function endOf(node: YamlNode | Member): number {
  if (isPair(node)) {
    const { key, value } = node as Member;
    const isBlank = !value || value.range![0] === value.range![1];
    return endOf(isBlank ? key : value);
  }
  const isBlock = isCollection(node) && !node.flow;
  return isBlock ? endOf(node.items.at(-1) as YamlNode | Member) : node.range![1];
}

/** The edits count each line end as one character, which in the original may be two. */
function edited(original: string, edits: Edit[]): string {
  const pairs = [...original.matchAll(/\r\n/g)].map(({ index }, earlier) => index - earlier);
  const inOriginal = (offset: number): number => offset + pairs.filter((at) => at < offset).length;
  const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? "\n";
  let result = "";
  let copied = 0;
  // Of two at one place, the inner one was made first, and so stays first.
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    result += original.slice(copied, inOriginal(start)) + text.replaceAll("\n", lineEnd);
    copied = inOriginal(end);
  }
  return result + original.slice(copied);
}

function asYaml(fields: Fields, indent: string): string {
  // With `compat`, whatever any YAML could take for something else gets quotes.
  const document = new Document(fields, { compat: "yaml-1.1", aliasDuplicateObjects: false });
  visit(document, {
    Collection(_, node, around) {
      // The keys of a test and of an entry keep a line each.
      if (around.length > ENTRY_DEPTH && stringifyJson(node.toJSON()).length <= MAX_FLOW_LENGTH) {
        node.flow = true;
      }
    },
    Scalar(_, scalar) {
      const text = String(scalar.value);
      if (text.includes("\n") || text.search(INVISIBLE) >= 0) scalar.type = Scalar.QUOTE_DOUBLE;
    },
  });
  const text = document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
  return withEscapes(text).replace(/^(?=.)/gm, indent);
}

function asJson(value: unknown): string {
  return withEscapes(stringifyJson(value));
}

function withEscapes(text: string): string {
  return text.replace(INVISIBLE, (it) => `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
