import { didYouMean } from "../base/suggest.js";
import { describeType, hasFields } from "../base/values.js";
import { DOCUMENT_FORMAT, type BridgeDocument, type Graph } from "./model.js";

const READABLE_FORMATS = [1, 2, DOCUMENT_FORMAT];

/** Returns the document, if it is one that this release can read. */
export function checkDocument(document: BridgeDocument): BridgeDocument {
  if (!hasFields(document)) {
    throw new TypeError(`Expected a document from parseBridge, but got ${describeType(document)}`);
  }
  if (!READABLE_FORMATS.includes(document.format)) {
    const found = document.format === undefined ? "no format number" : `format ${document.format}`;
    throw new TypeError(
      `This release reads documents of format 1 to ${DOCUMENT_FORMAT}, but this one has ${found}. ` +
        "Parse its source again with parseBridge.",
    );
  }
  return document;
}

export function graphOf(document: BridgeDocument, operation: string): Graph {
  const { operations } = checkDocument(document);
  if (Object.hasOwn(operations, operation)) return operations[operation]!;

  const known = Object.keys(operations);
  const sentences = [
    `No bridge found for the operation "${operation}".`,
    didYouMean(String(operation), known),
    known.length > 0 ? `The document has: ${known.join(", ")}` : "The document has no bridges.",
  ];
  throw new Error(sentences.filter(Boolean).join(" "));
}
