// What a file of version 0.1 gets when it is adopted. The user did not delete it: it was never there.
import { isTypeDefinitionNode, Kind, type GraphQLError } from "graphql";
import { definitionsIn } from "../../graphql/schema/join.js";
import { printDefinitions } from "../write/schema.js";
import { mergeFile } from "./merge.js";
import { withPlaces } from "./schema-files.js";

const DESCRIPTION_WIRE = /^ *\.http\.openapi = .*\n/m;

/** The user's schema file, with each scalar that only the import's text of it declares. */
export function withScalarsOf(path: string, yours: string, imported: string): string {
  const scalars = definitionsIn(path, imported).filter(
    (definition) => definition.kind === Kind.SCALAR_TYPE_DEFINITION,
  );
  if (scalars.length === 0) return yours;
  const declared = declaredTypes(path, yours);
  const missing = scalars.filter(({ name }) => !declared.includes(name.value));
  if (missing.length === 0) return yours;
  return [yours, printDefinitions(missing)].filter(Boolean).join("\n");
}

function declaredTypes(path: string, text: string): string[] {
  try {
    const types = definitionsIn(path, text).filter(isTypeDefinitionNode);
    return types.map(({ name }) => name.value);
  } catch (cause) {
    throw new Error(`Cannot adopt ${withPlaces(cause as GraphQLError)}`, { cause });
  }
}

export function withDescriptionWire(path: string, yours: string, imported: string): string {
  if (DESCRIPTION_WIRE.test(yours)) return yours;
  const merged = mergeFile(path, yours, withoutDescriptionWire(imported), imported);
  return merged.conflicts.length > 0 ? yours : merged.text;
}

export function withoutDescriptionWire(bridges: string): string {
  return bridges.replace(DESCRIPTION_WIRE, "");
}
