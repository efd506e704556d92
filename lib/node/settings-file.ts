// bridgeflow.yaml. A mistake in it is shown with its line.
import { dirname, isAbsolute, join } from "node:path";
import { isAlias, isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { Document, Node as YamlNode, Pair } from "yaml";
import { describePlace, locate, renderExcerpt, type Source } from "../base/source.js";
import { messageOf } from "../base/values.js";
import type { Setting, SettingName, Settings } from "../settings/model.js";
import { isSettingName, SETTINGS } from "../settings/table.js";
import { checkItem, describeUnknown } from "../settings/values.js";
import { readTextFile } from "./read-text.js";

/** A line with a URL's password in it is named, but not shown. */
const PASSWORD = /:\/\/.*@/;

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
    const { contents, errors, warnings } = this.document;
    const [problem] = [...errors, ...warnings];
    if (problem) throw this.mistake(`This is not valid YAML: ${problem.message}`, problem.pos);
    if (contents === null || isEmpty(contents)) return {};
    if (!isMap(contents)) {
      throw this.mistake("Write each setting as `name: value`, with a space.", contents.range);
    }
    return Object.fromEntries(contents.items.map((pair) => this.readPair(pair)));
  }

  private readPair({ key, value }: Pair<YamlNode, YamlNode | null>): [SettingName, unknown] {
    const name = String(key);
    if (!isSettingName(name)) throw this.mistake(describeUnknown(name), key.range!);
    const setting = SETTINGS[name];
    const node = isAlias(value) ? value.resolve(this.document) : value;
    if (!node || isEmpty(node)) {
      // A list whose items have all been commented out.
      if (setting.isList) return [name, undefined];
      throw this.mistake(`${name} has no value.`, key.range!);
    }
    if (!setting.isList) return [name, this.readItem(name, setting, node)];
    const items = isSeq<YamlNode>(node) ? node.items : [node];
    const values = items.map((item) => this.readItem(name, setting, item));
    return [name, values.length > 0 ? values : undefined];
  }

  private readItem(name: SettingName, { type }: Setting, node: YamlNode): unknown {
    try {
      // YAML would make a number of the name `007`.
      const isText = isScalar(node) && (type.kind === "text" || type.kind === "path");
      const value = checkItem(type, isText ? node.source : node.toJS(this.document));
      return type.kind === "path" ? this.resolve(value as string) : value;
    } catch (error) {
      throw this.mistake(`${name} is invalid. ${messageOf(error)}`, node.range!);
    }
  }

  private resolve(path: string): string {
    return isAbsolute(path) ? path : join(dirname(this.source.filename!), path);
  }

  private mistake(message: string, [start = 0, end = 0]: readonly number[]): Error {
    const location = locate(this.source, { source: 0, start, end });
    const excerpt = renderExcerpt(this.source, location);
    const place = ` --> ${describePlace(this.source.filename, location)}`;
    return new Error(`${message}\n${PASSWORD.test(excerpt) ? place : excerpt}`);
  }
}

function isEmpty(node: YamlNode): boolean {
  return isScalar(node) && node.value === null;
}
