// bridgeflow.yaml. A mistake in it is shown with its line.
import { dirname, isAbsolute, join } from "node:path";
import { isAlias, isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { Document, Node as YamlNode, Pair, YAMLError } from "yaml";
import { describePlace, locate, renderExcerpt } from "../base/source.js";
import type { Source, SourceLocation } from "../base/source.js";
import { messageOf } from "../base/values.js";
import { readAccessEntry } from "../settings/access.js";
import { readImportEntry } from "../settings/imports.js";
import { isHttpUrl } from "../settings/urls.js";
import { variableOf, type Setting, type SettingName, type Settings } from "../settings/model.js";
import { isSettingName, SETTINGS } from "../settings/table.js";
import { checkItem, describeUnknown } from "../settings/values.js";
import { readTextFile } from "./read-text.js";

/** A line with a secret or a URL's password in it is named, but not shown. */
const PASSWORD = /:\/\/.*@|secret/i;

const ENTRY_READERS: Partial<Record<SettingName, (key: string, value: unknown) => unknown>> = {
  access: readAccessEntry,
  imports: readImportEntry,
};

/** In an indent, or after a key or a dash. Text that is copied from a web page has them. */
const ODD_SPACE = /^ *(?:-|\w+:)? *\u00A0/m;

/** The message shows the place. An editor takes the parts, and shows the place itself. */
export class SettingsMistake extends Error {
  readonly filename: string;

  constructor(
    readonly problem: string,
    source: Source,
    readonly location: SourceLocation,
  ) {
    const excerpt = renderExcerpt(source, location);
    const place = ` --> ${describePlace(source.filename, location)}`;
    super(`${problem}\n${PASSWORD.test(excerpt.replace(/^.*/, "")) ? place : excerpt}`);
    this.filename = source.filename!;
  }
}

export async function readSettingsFile(path: string): Promise<Partial<Settings>> {
  return new SettingsFile(await readTextFile(path)).read();
}

class SettingsFile {
  private readonly source: Source;
  private readonly document: Document.Parsed;

  constructor({ filename, text }: Source) {
    // YAML ends a line at a lone CR too, and the library does not.
    this.source = { filename, text: text.replace(/\r\n?/g, "\n") };
    this.document = parseDocument(this.source.text, { prettyErrors: false });
  }

  read(): Partial<Settings> {
    const oddSpace = ODD_SPACE.exec(this.source.text);
    if (oddSpace) {
      const end = oddSpace.index + oddSpace[0].length;
      throw this.mistake("Replace this no-break space with a plain one.", [end - 1, end]);
    }
    const { contents, errors, warnings } = this.document;
    const [problem] = [...errors, ...warnings];
    if (problem) throw this.mistake(this.describe(problem), problem.pos);
    if (contents === null || isEmpty(contents)) return {};
    if (!isMap(contents)) {
      throw this.mistake("Write each setting as `name: value`, with a space.", contents.range);
    }
    return Object.fromEntries(contents.items.map((pair) => this.readPair(pair)));
  }

  /** The library's words are for those who know YAML well. */
  private describe({ code, message, pos: [start] }: YAMLError): string {
    if (code === "DUPLICATE_KEY") return "This is set twice. Keep one of the two.";
    if (code === "TAB_AS_INDENT") return "Indent with spaces, since YAML allows no tabs there.";
    if (code === "MULTIPLE_DOCS") return "Remove this `---`, which starts a second document.";
    if (code === "BAD_ALIAS" && this.source.text[start] === "*") return 'Put * in quotes: "*".';
    return `This is not valid YAML: ${message}`;
  }

  private readPair({ key, value }: Pair<YamlNode, YamlNode | null>): [SettingName, unknown] {
    const name = String(key);
    if (!isSettingName(name)) throw this.mistake(describeUnknown(name), key.range!);
    const setting = SETTINGS[name];
    if (setting.onlyIn === "variable") {
      const message = `${name} does not belong in a file. Set ${variableOf(name)}.`;
      throw this.mistake(message, key.range!);
    }
    const node = isAlias(value) ? value.resolve(this.document) : value;
    if (!node || isEmpty(node)) {
      // A list whose items have all been commented out.
      if (setting.isList || name === "imports") return [name, undefined];
      throw this.mistake(`${name} has no value.`, key.range!);
    }
    if (name in ENTRY_READERS && isMap<YamlNode, YamlNode | null>(node)) {
      return [name, this.readEntries(name, node.items)];
    }
    if (!setting.isList) return [name, this.readItem(name, setting, node)];
    const items = isSeq<YamlNode>(node) ? node.items : [node];
    const values = items.map((item) => this.readItem(name, setting, item));
    return [name, values.length > 0 ? values : undefined];
  }

  /** Entry by entry, so that a mistake has its own line. */
  private readEntries(name: SettingName, pairs: Pair<YamlNode, YamlNode | null>[]): unknown {
    const entries = pairs.map(({ key, value }) => {
      try {
        return [String(key), ENTRY_READERS[name]!(String(key), value?.toJS(this.document))];
      } catch (error) {
        throw this.mistake(`${name} is invalid. ${messageOf(error)}`, key.range!);
      }
    });
    return Object.fromEntries(entries);
  }

  private readItem(name: SettingName, { type }: Setting, node: YamlNode): unknown {
    try {
      // YAML would make a number of the name `007`.
      const isText = isScalar(node) && (type.kind === "text" || type.kind === "path");
      const value = checkItem(type, isText ? node.source : node.toJS(this.document));
      if (type.kind !== "path" || (type.orUrl && isHttpUrl(value as string))) return value;
      return this.resolve(value as string);
    } catch (error) {
      const isQuoted = isScalar(node) && node.type?.startsWith("QUOTE");
      const takesNoText = type.kind === "number" || type.kind === "switch";
      const hint = isQuoted && takesNoText ? " Write it without quotes." : "";
      throw this.mistake(`${name} is invalid. ${messageOf(error)}${hint}`, node.range!);
    }
  }

  private resolve(path: string): string {
    return isAbsolute(path) ? path : join(dirname(this.source.filename!), path);
  }

  private mistake(message: string, [start = 0, end = 0]: readonly number[]): Error {
    const location = locate(this.source, { source: 0, start, end });
    return new SettingsMistake(message, this.source, location);
  }
}

function isEmpty(node: YamlNode): boolean {
  return isScalar(node) && node.value === null;
}
