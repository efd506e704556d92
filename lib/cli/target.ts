import type { BridgeDocument } from "../graph/model.js";
import { checkFields } from "./check-fields.js";

/** What `--operation` and `--fields` ask for, checked against the document. */
export function chooseTarget(
  document: BridgeDocument,
  options: { operation?: string; fields?: string[] },
): { operation: string; requestedFields?: string[] } {
  const operation = chooseOperation(document, options.operation);
  checkFields(document.operations[operation]!, options.fields);
  return { operation, requestedFields: options.fields };
}

/** The operation may be left out when there is only one. */
function chooseOperation(document: BridgeDocument, requested: string | undefined): string {
  const operations = Object.keys(document.operations);
  const [first] = operations;
  if (first === undefined) {
    throw new Error("Found no operation. Add a `bridge Type.field { … }` block.");
  }
  if (requested === undefined && operations.length === 1) return first;
  if (requested !== undefined && operations.includes(requested)) return requested;

  const problem =
    requested === undefined ? "There are several operations" : `Unknown operation "${requested}"`;
  throw new Error(`${problem}. Give --operation one of: ${operations.join(", ")}`);
}
