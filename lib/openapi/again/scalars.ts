// An adopted file may lack a scalar that only a later import declares. The user did not delete it.
import { Kind, parse } from "graphql";
import { printDefinitions } from "../write/schema.js";

/** The user's schema file, with each scalar that only the import's text of it declares. */
export function withScalarsOf(imported: string, yours: string): string {
  const missing = parse(imported, { noLocation: true })
    .definitions.filter((definition) => definition.kind === Kind.SCALAR_TYPE_DEFINITION)
    .filter(({ name }) => !new RegExp(`\\bscalar\\s+${name.value}\\b`).test(yours));
  if (missing.length === 0) return yours;
  return [yours, printDefinitions(missing)].filter(Boolean).join("\n");
}
