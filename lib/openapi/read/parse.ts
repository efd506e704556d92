import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { isAlias, isCollection, isNode, isPair, isScalar, isSeq, parseDocument, visit } from "yaml";
import type { Document, Scalar } from "yaml";
import { parseJson } from "../../base/json.js";
import { locate, renderExcerpt, type Source } from "../../base/source.js";
import { messageOf } from "../../base/values.js";
import { findJsonProblem } from "../../tooling/json-problem.js";
import type { LocatedSource } from "./source.js";

export type Keys = (string | number)[];

/** How many values the aliases of a YAML file may stand for, all together. */
const MAX_ALIASED_VALUES = 2_000_000;

/** For these, the library's own words are meant for programmers. */
const YAML_CAUSES: Record<string, string> = {
  MULTIPLE_DOCS: "it holds more than one document",
  RESOURCE_EXHAUSTION: "it is nested too deeply",
};

export interface ParsedFile {
  url: URL;
  value: unknown;
  /** An error with the place of the value at these keys. Its line is shown, unless it holds a secret. */
  errorAt(keys: Keys, message: string, options?: { showsLine: boolean }): Error;
}

interface Contents {
  value: unknown;
  rangeOf: (keys: Keys) => [start?: number, end?: number];
}

export async function parseSource(source: LocatedSource): Promise<ParsedFile> {
  const { value, rangeOf } = await parseContents(source);
  const errorAt: ParsedFile["errorAt"] = (keys, message, { showsLine } = { showsLine: true }) => {
    const [start, end] = rangeOf(keys);
    if (showsLine || start === undefined) return errorIn(source, message, start, end);
    const { startLine, startColumn } = locate(source, { source: 0, start, end: start });
    return new Error(`${message}\n --> ${source.filename}:${startLine}:${startColumn}`);
  };
  return { url: source.url, value, errorAt };
}

async function parseContents(source: Source): Promise<Contents> {
  if (!/^\s*[{[]/.test(source.text)) return parseYaml(source);
  try {
    return jsonFile(source, parseJson(source.text));
  } catch (cause) {
    // YAML may start with a brace too.
    if (/\.ya?ml$/i.test(source.filename!)) return parseYaml(source);
    const problem = await findJsonProblem(source.text);
    const message = `${source.filename} is not valid JSON: ${problem?.cause ?? messageOf(cause)}`;
    throw errorIn(source, message, problem?.span.start, problem?.span.end);
  }
}

function jsonFile(source: Source, value: unknown): Contents {
  const rangeOf: Contents["rangeOf"] = (keys) => {
    if (keys.length === 0) return [];
    const node = findNodeAtLocation(parseTree(source.text)!, keys);
    return node ? [node.offset, node.offset + node.length] : [];
  };
  return { value, rangeOf };
}

function parseYaml(source: Source): Contents {
  const options = { merge: true, prettyErrors: false, stringKeys: true, intAsBigInt: true };
  // YAML lets a lone CR end a line, but the library does not.
  const text = source.text.replace(/\r(?!\n)/g, "\n");
  const document = parseDocument(text, { ...options, schema: "core" });
  const [error] = document.errors;
  const invalid = `${source.filename} is not valid YAML`;
  if (error) {
    throw errorIn(source, `${invalid}: ${YAML_CAUSES[error.code] ?? error.message}`, ...error.pos);
  }
  prepareYaml(source, document.contents);
  keepTextAsWritten(document);

  const rangeOf: Contents["rangeOf"] = (keys) => {
    const node = document.getIn(keys, true);
    return isNode(node) && node.range ? [node.range[0], node.range[1]] : [];
  };
  try {
    // The library's own limit refuses an honest file that uses one anchor a hundred times.
    return { value: document.toJS({ maxAliasCount: -1 }), rangeOf };
  } catch (cause) {
    throw new Error(`${invalid}: ${messageOf(cause)}`, { cause });
  }
}

/** Refuses aliases that would blow up, and keeps the digits of long integers as JSON's reader does. */
function prepareYaml(source: Source, contents: unknown): void {
  const sizes = new Map<string, number>();
  let aliased = 0;

  function sizeOf(node: unknown): number {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value);
    if (isAlias(node)) {
      const size = sizes.get(node.source);
      const refuse = (cause: string): Error =>
        errorIn(source, `The YAML alias *${node.source} ${cause}`, node.range![0], node.range![1]);
      if (size === undefined) throw refuse("has no anchor before it");
      if (size === Infinity) throw refuse("is inside its own anchor. Use a $ref for that.");
      aliased += size;
      if (aliased <= MAX_ALIASED_VALUES) return size;
      throw refuse(`makes the aliases expand to more than ${MAX_ALIASED_VALUES} values`);
    }
    if (!isScalar(node) && !isCollection(node)) return 0;

    if (isScalar(node) && typeof node.value === "bigint") {
      node.value = parseJson(String(node.value));
    }
    if (node.anchor) sizes.set(node.anchor, Infinity);
    const items: unknown[] = isCollection(node) ? node.items : [];
    const size = items.reduce((sum: number, item) => sum + sizeOf(item), 1);
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  }

  sizeOf(contents);
}

/** YAML reads `08` and `1.10` as numbers. Those that a schema of strings lists get their spelling back. */
function keepTextAsWritten(document: Document): void {
  const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(document) : node);
  const scalarsIn = (written: unknown): Scalar[] => {
    const node = resolved(written);
    return (isSeq(node) ? node.items.map(resolved) : [node]).filter((item) => isScalar(item));
  };

  visit(document, {
    Map(_, schema) {
      const values = ["enum", "const", "default"].flatMap((key) =>
        scalarsIn(schema.get(key, true)),
      );
      if (values.length === 0) return;
      const types = scalarsIn(schema.get("type", true)).map(({ value }) => String(value));
      const isText = types.filter((type) => type !== "null").join() === "string";
      const isAmongText = types.length === 0 && values.some((it) => typeof it.value === "string");
      for (const scalar of values) {
        const { value, source } = scalar;
        if (value === null || typeof value === "string" || source === undefined) continue;
        if (isText || (isAmongText && source !== String(value))) scalar.value = source;
      }
    },
  });
}

function errorIn(source: Source, message: string, start?: number, end = start): Error {
  if (start === undefined) return new Error(`${message}\n --> ${source.filename}`);
  const location = locate(source, { source: 0, start, end: end! });
  return new Error(`${message}\n${renderExcerpt(source, location)}`);
}
