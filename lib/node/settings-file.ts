// bridgeflow.yaml.
import { dirname, isAbsolute, join } from "node:path";
import { isAlias, isMap, isScalar, isSeq } from "yaml";
import type { Node as YamlNode, Pair } from "yaml";
import { isHttpUrl } from "../base/http.js";
import { messageOf } from "../base/values.js";
import { readAccessEntry } from "../settings/access.js";
import { readImportEntry } from "../settings/imports.js";
import { variableOf, type Setting, type SettingName, type Settings } from "../settings/model.js";
import { isSettingName, SETTINGS } from "../settings/table.js";
import { checkItem, describeUnknown } from "../settings/values.js";
import { readTextFile } from "./read-text.js";
import { YamlFile } from "./yaml-file.js";

const ENTRY_READERS: Partial<Record<SettingName, (key: string, value: unknown) => unknown>> = {
  access: readAccessEntry,
  imports: readImportEntry,
};

export async function readSettingsFile(path: string): Promise<Partial<Settings>> {
  return new SettingsFile(await readTextFile(path)).read();
}

class SettingsFile extends YamlFile {
  read(): Partial<Settings> {
    const { contents } = this.document;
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
}

function isEmpty(node: YamlNode): boolean {
  return isScalar(node) && node.value === null;
}
