// What the schema says of a type or a field.
import { textOf } from "../read/loose.js";
import type { Documented } from "./api.js";
import type { Remarks, Schema } from "./schemas.js";

export function about({ keywords }: Schema): Documented {
  return { description: textOf(keywords.description) };
}

/** A default is only told. Were it GraphQL's, an absent field would be sent. */
export function documentation(remarks: Remarks, isInput: boolean): Documented {
  const tellsDefault = isInput && remarks.default !== undefined && remarks.default !== null;
  const lines = [
    remarks.description,
    tellsDefault && `Default: ${JSON.stringify(remarks.default)}`,
  ];
  const description = lines.flatMap((line) => (line ? line.trim() : [])).join("\n\n");
  return { description: description || undefined, isDeprecated: remarks.isDeprecated };
}
