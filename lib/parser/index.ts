import type { Diagnostic } from "../base/diagnostic.js";
import { MAX_SOURCE_BYTES } from "../base/limits.js";
import type { Source } from "../base/source.js";
import { describeType } from "../base/values.js";
import { checkDocument } from "../graph/document.js";
import { DOCUMENT_FORMAT, type BridgeDocument } from "../graph/model.js";
import { lowerFiles } from "./lower/document.js";
import { parseFile } from "./parse-file.js";
import { LimitExceeded, Problems } from "./problems.js";
import type { File } from "./syntax.js";

export interface ParseOptions {
  /** Shown in errors. */
  filename?: string;
}

export interface ParseResult {
  /** If there are diagnostics, it holds what could be understood, and is not fit to run. */
  document: BridgeDocument;
  diagnostics: Diagnostic[];
}

export interface Analysis {
  /** One syntax tree per source. */
  files: File[];
  document: BridgeDocument;
  problems: Problems;
}

/** Parses a .bridge file, or throws a `BridgeSyntaxError` that shows all its problems. */
export function parseBridge(text: string, options: ParseOptions = {}): BridgeDocument {
  return parseSources([{ filename: options.filename, text }]);
}

/** Like `parseBridge`, but returns the problems instead of throwing. */
export function parseBridgeDiagnostics(text: string, options: ParseOptions = {}): ParseResult {
  const { document, problems } = analyze([{ filename: options.filename, text }]);
  return { document, diagnostics: problems.toDiagnostics() };
}

/** One document in which the names of all the given ones resolve. */
export function mergeBridgeDocuments(...documents: BridgeDocument[]): BridgeDocument {
  return parseSources(documents.flatMap((document) => checkDocument(document).sources));
}

const upgrades = new WeakMap<BridgeDocument, BridgeDocument>();

/** A document of an earlier format is rebuilt from the sources that it holds. */
export function inCurrentFormat(document: BridgeDocument): BridgeDocument {
  if (checkDocument(document).format === DOCUMENT_FORMAT) return document;
  if (!upgrades.has(document)) upgrades.set(document, parseSources(document.sources));
  return upgrades.get(document)!;
}

/** Parses several files as one document. */
export function parseSources(sources: Source[]): BridgeDocument {
  const { document, problems } = analyze(sources);
  if (!problems.isEmpty) throw problems.toError();
  return document;
}

/** Everything that parsing finds out. No text makes it throw. */
export function analyze(given: Source[]): Analysis {
  const sources = given.map(normalize);
  const problems = new Problems(sources);
  const files = sources.map((source, index) => {
    const file = problems.withinLimits(() => {
      checkSize(source, index);
      return parseFile(index, problems);
    });
    return file ?? { blocks: [], comments: [] };
  });
  const lowered = problems.withinLimits(() => lowerFiles(files, problems));
  const document = { format: DOCUMENT_FORMAT, sources, constants: {}, operations: {}, ...lowered };
  return { files, document, problems };
}

function normalize({ filename, text }: Source): Source {
  if (typeof text !== "string") {
    throw new TypeError(`The text of a bridge must be a string, but got ${describeType(text)}`);
  }
  // Editors do not count a byte-order mark as a column.
  const content = text.replace(/^\uFEFF/, "");
  return filename === undefined ? { text: content } : { filename, text: content };
}

function checkSize({ text }: Source, source: number): void {
  const isTooLarge =
    text.length > MAX_SOURCE_BYTES || new TextEncoder().encode(text).length > MAX_SOURCE_BYTES;
  if (isTooLarge) {
    throw new LimitExceeded("The source is too large: the limit is 5 MB", {
      source,
      start: 0,
      end: 1,
    });
  }
}
