import { hasFields, type Fields } from "../../base/values.js";
import { fieldsOf, textOf } from "./loose.js";
import { parseSource } from "./parse.js";
import { References } from "./references.js";
import { displayName, locationOf, readSource } from "./source.js";
import { upgradeSwagger } from "./swagger.js";

/** A description in the terms of OpenAPI 3, whatever it was written in. */
export interface Description {
  url: URL;
  root: Fields;
  references: References;
  /** Its named schemas. */
  components: Fields;
}

const VERSIONS = "Swagger 2.0 and OpenAPI 3.0 and 3.1";

export async function readDescription(
  fileOrUrl: string,
  { remoteRefs = false, folder = "." } = {},
): Promise<Description> {
  const file = await parseSource(await readSource(locationOf(fileOrUrl)));
  const { url, value: root } = file;
  if (!hasFields(root) || (root.openapi ?? root.swagger) === undefined) {
    throw new Error(
      `${displayName(url)} is not an OpenAPI description: ` +
        'it has no "openapi" or "swagger" version at its top level',
    );
  }

  const isSwagger = root.openapi === undefined;
  const key = isSwagger ? "swagger" : "openapi";
  const version = textOf(root[key]) ?? "";
  if (!(isSwagger ? /^2(\.0|$)/ : /^3(\.[01](\D|$)|$)/).test(version)) {
    throw file.errorAt([key], `This version cannot be imported. ${VERSIONS} can.`);
  }
  if (!hasFields(root.paths ?? {})) throw file.errorAt(["paths"], '"paths" must be an object');

  const references = await References.load(file, { allowsRemote: remoteRefs, folder });
  const schemas = isSwagger ? root.definitions : fieldsOf(root.components).schemas;
  return {
    url,
    root: isSwagger ? upgradeSwagger(root, references, url) : root,
    references,
    components: fieldsOf(schemas),
  };
}
