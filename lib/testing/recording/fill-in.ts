// Adds to a test file's text, and leaves every other character as it is.
import { randomUUID } from "node:crypto";
import { readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isMap, stringify, type YAMLMap } from "yaml";
import { stringifyJson } from "../../base/json.js";
import type { Fields } from "../../base/values.js";
import { decodeText, detectEncoding } from "../../node/read-text.js";
import type { TestFile } from "../files/model.js";
import { readTestFile } from "../files/read.js";
import type { Located } from "../files/values.js";

interface Edit {
  start: number;
  end: number;
  text: string;
}

export class FillIn {
  private readonly edits: Edit[] = [];
  private readonly text: string;

  constructor(private readonly file: TestFile) {
    this.text = file.written.source.text;
  }

  /** Gives a map these keys. One that is there already gets what it lacks. */
  add(map: Located, fields: Fields): void {
    const added: Fields = {};
    for (const [key, value] of Object.entries(fields)) {
      const member = map.members!.get(key);
      if (!member) added[key] = value;
      else if (member.value === null) this.setBlank(map, member, value);
      else this.add(member, value as Fields);
    }
    if (Object.keys(added).length === 0) return;
    const node = map.node as YAMLMap;
    if (!isMap(node)) throw new Error(`Cannot add to ${this.file.source.filename}`);
    this.edits.push(node.flow ? this.intoFlow(map, added) : this.intoBlock(map, added));
  }

  /** The file is replaced whole, so an interruption leaves the old one or the new one. */
  async save(): Promise<void> {
    if (this.edits.length === 0) return;
    const { filename, text: original } = this.file.source;
    // Of two at one place, the inner one was made first, and must end up first.
    const lastFirst = this.edits.toReversed().sort((a, b) => b.start - a.start);
    const edited = lastFirst.reduce(
      (text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end),
      this.text,
    );
    const text = edited.replaceAll("\n", /\r\n?/.exec(original)?.[0] ?? "\n");
    readTestFile({ filename, text });

    const path = await realpath(filename!);
    const bytes = await readFile(path);
    if (decodeText(bytes, filename!).text !== original) {
      throw new Error(`${filename} has changed during the recording, and was left as it is`);
    }
    const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
    try {
      await writeFile(temporary, encodedLike(bytes, text), { mode: (await stat(path)).mode });
      await rename(temporary, path);
    } finally {
      await rm(temporary, { force: true });
    }
  }

  private intoBlock(map: Located, fields: Fields): Edit {
    const indent = this.indentOf(map);
    // The file's own keys go above its tests, and those of any other map below its last line.
    const isRoot = map === this.file.written;
    const start = isRoot ? map.members!.get("tests")!.key!.start - indent.length : this.endOf(map);
    const lead = start > 0 && this.text[start - 1] !== "\n" ? "\n" : "";
    return { start, end: start, text: lead + asYaml(fields, indent) };
  }

  private intoFlow(map: Located, fields: Fields): Edit {
    const entries = Object.entries(fields).map(
      ([key, it]) => `${JSON.stringify(key)}: ${stringifyJson(it)}`,
    );
    const last = (map.node as YAMLMap<Located["node"], Located["node"]>).items.at(-1);
    const start = (last?.value ?? last?.key)?.range?.[1] ?? map.start + 1;
    return { start, end: start, text: (last ? ", " : "") + entries.join(", ") };
  }

  /** For a key that has nothing after it. */
  private setBlank(map: Located, { key, end }: Located, value: unknown): void {
    const start = key!.end;
    if ((map.node as YAMLMap).flow) {
      this.edits.push({ start, end: Math.max(start, end), text: `: ${stringifyJson(value)}` });
      return;
    }
    const lineEnd = `${this.text}\n`.indexOf("\n", start);
    const comment = / +#.*/.exec(this.text.slice(start, lineEnd))?.[0] ?? "";
    const [first, ...rest] = asYaml({ _: value }, this.indentOf(map)).trim().slice(1).split("\n");
    this.edits.push({ start, end: lineEnd, text: [first + comment, ...rest].join("\n") });
  }

  private indentOf({ start }: Located): string {
    return " ".repeat(start - (this.text.lastIndexOf("\n", start - 1) + 1) * Number(start > 0));
  }

  /** The start of the line after its last value. A comment further down may speak of what follows. */
  private endOf({ start, end }: Located): number {
    const lines = this.text.slice(start, end).replace(/(\n *(#.*)?)+$/, "");
    const lineEnd = this.text.indexOf("\n", start + lines.length);
    return lineEnd < 0 ? this.text.length : lineEnd + 1;
  }
}

function asYaml(fields: Fields, indent: string): string {
  // With `compat`, whatever any YAML could take for something else gets quotes.
  const options = {
    compat: "yaml-1.1",
    lineWidth: 0,
    blockQuote: false,
    aliasDuplicateObjects: false,
  };
  return stringify(fields, { ...options, doubleQuotedAsJSON: true }).replace(/^(?=.)/gm, indent);
}

function encodedLike(original: Buffer, text: string): Buffer {
  const encoding = detectEncoding(original);
  const hasMark = /^(efbbbf|fffe|feff)/.test(original.subarray(0, 3).toString("hex"));
  const bytes = Buffer.from(
    (hasMark ? "\uFEFF" : "") + text,
    encoding === "UTF-8" ? "utf8" : "utf16le",
  );
  return encoding === "UTF-16BE" ? bytes.swap16() : bytes;
}
