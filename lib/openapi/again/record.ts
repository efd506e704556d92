// The entries under `imports` in the folder's bridgeflow.yaml.
import { isDeepStrictEqual } from "node:util";
import { isMap, isNode, parse, parseDocument, type Document } from "yaml";
import { settingsFileIn } from "../../node/load-settings.js";
import { readSettingsFile } from "../../node/settings-file.js";
import { IMPORT_KEYS, type ImportRecord } from "../../settings/imports.js";

const LAYOUT = { lineWidth: 0, flowCollectionPadding: false };

export async function readRecords(folder: string): Promise<Map<string, ImportRecord>> {
  const file = settingsFileIn(folder);
  const settings = file === undefined ? {} : await readSettingsFile(file);
  return new Map(Object.entries(settings.imports ?? {}));
}

/** The settings with this record. Their comments stay, and so does the layout of other keys. */
export function withRecord(text: string, name: string, record: ImportRecord): string {
  const document = parseDocument(text);
  const [start, end] = rangeOfImports(document) ?? [text.length, text.length];
  const whole = setRecord(document, name, record);
  try {
    const part = setRecord(parseDocument(text.slice(start, end)), name, record);
    const spliced = text.slice(0, start) + part + text.slice(end);
    return isDeepStrictEqual(parse(spliced), parse(whole)) ? spliced : whole;
  } catch {
    // The part does not stand alone, as in a file that is written in braces.
    return whole;
  }
}

function rangeOfImports({ contents }: Document.Parsed): [number, number] | undefined {
  const pair = isMap(contents) && contents.items.find(({ key }) => String(key) === "imports");
  return pair ? [pair.key.range[0], (pair.value ?? pair.key).range[2]] : undefined;
}

function setRecord(document: Document, name: string, record: ImportRecord): string {
  if (!isMap(document.contents)) document.contents = document.createNode({});
  for (const path of [["imports"], ["imports", name]]) {
    if (!isMap(document.getIn(path))) document.setIn(path, document.createNode({}));
  }
  for (const key of Object.keys(IMPORT_KEYS) as (keyof ImportRecord)[]) {
    const path = ["imports", name, key];
    const written = document.getIn(path, true);
    if (record[key] === undefined) document.deleteIn(path);
    else if (!isNode(written) || !isDeepStrictEqual(written.toJS(document), record[key])) {
      document.setIn(path, record[key]);
    }
  }
  return document.toString(LAYOUT);
}
