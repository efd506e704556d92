import { upgradeFromTwoToThree } from "@scalar/openapi-upgrader/2.0-to-3.0";
import type { Fields } from "../../base/values.js";
import { entriesOf, fieldsOf, listOf, METHODS, textOf, textsOf } from "./loose.js";
import type { References } from "./references.js";
import { isRemote } from "./source.js";

const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

/** OpenAPI 3 has no names for some of these, so they are given those that it would have. */
const STYLES: Record<string, string> = {
  csv: "form",
  ssv: "spaceDelimited",
  pipes: "pipeDelimited",
  tsv: "tabDelimited",
};

/**
 * Swagger 2 as OpenAPI 3. The upgrader loses what an operation inherits, and the details of form
 * fields, so each operation is first made whole. Schemas stay behind their references.
 */
export function upgradeSwagger(swagger: Fields, references: References, url: URL): Fields {
  const paths = entriesOf(swagger.paths).map(([path, written]) => {
    const item = { ...references.follow(written), ...fieldsOf(written) };
    const operations = entriesOf(item)
      .filter(([method, operation]) => METHODS.includes(method) && operation)
      .map(([method, operation]) => [
        method,
        wholeOperation(references.follow(operation), item, swagger, references),
      ]);
    return [path, Object.fromEntries(operations) as Fields];
  });
  const securityDefinitions = entriesOf(swagger.securityDefinitions).map(([name, scheme]) => [
    name,
    fieldsOf(scheme),
  ]);
  return upgradeFromTwoToThree({
    swagger: "2.0",
    info: swagger.info,
    ...serverOf(swagger, url),
    security: swagger.security,
    securityDefinitions: Object.fromEntries(securityDefinitions) as Fields,
    paths: Object.fromEntries(paths) as Fields,
  });
}

/** What a description leaves out is as in the URL that it came from. */
function serverOf({ host, basePath, schemes }: Fields, url: URL): Fields {
  const listed = textsOf(schemes);
  const isOwnHost = isRemote(url) && (textOf(host) ?? url.host) === url.host;
  const byDefault = isOwnHost ? url.protocol.slice(0, -1) : "https";
  return {
    host: isOwnHost ? url.host : host,
    basePath,
    schemes: listed.includes("https") ? ["https"] : [listed[0] ?? byDefault],
  };
}

function wholeOperation(
  operation: Fields,
  item: Fields,
  swagger: Fields,
  references: References,
): Fields {
  const mediaTypes = (key: string): string[] => {
    const types = textsOf(operation[key] ?? swagger[key]);
    return types.length > 0 ? types : ["application/json"];
  };
  const byKey = new Map<string, Fields>();
  for (const written of [...listOf(item.parameters), ...listOf(operation.parameters)]) {
    const parameter = references.follow(written);
    const name = parameter.in === "body" ? "" : textOf(parameter.name);
    // The upgrader throws at a parameter without a location, where the import only leaves it out.
    const location = textOf(parameter.in) ?? "nowhere";
    byKey.set(`${location} ${name}`, { ...parameter, in: location });
  }
  const parameters = [...byKey.values()];
  const formFields = parameters.filter((parameter) => parameter.in === "formData");
  const responses = entriesOf(operation.responses).map(([status, written]) => {
    const { description, schema } = references.follow(written);
    return [status, { description, schema }];
  });

  return {
    ...operation,
    consumes: mediaTypes("consumes"),
    produces: mediaTypes("produces"),
    parameters: parameters.filter((parameter) => parameter.in !== "formData").map(withStyle),
    responses: Object.fromEntries(responses) as Fields,
    ...(formFields.length > 0 && { requestBody: formBody(formFields, mediaTypes("consumes")) }),
  };
}

function styleOf({ type, collectionFormat }: Fields): Fields {
  if (type !== "array") return {};
  if (collectionFormat === "multi") return { style: "form", explode: true };
  return { style: STYLES[textOf(collectionFormat) ?? "csv"], explode: false };
}

function withStyle(parameter: Fields): Fields {
  return { ...parameter, ...styleOf(parameter) };
}

function formBody(fields: Fields[], consumes: string[]): Fields {
  const byName = (read: (field: Fields) => Fields): Fields =>
    Object.fromEntries(fields.map((field) => [String(field.name), read(field)]));
  const required = fields.filter((field) => field.required === true).map(({ name }) => name);
  const hasFile = fields.some(({ type }) => type === "file");
  const isMultipart = hasFile || (consumes.includes(MULTIPART) && !consumes.includes(FORM));
  const media = {
    schema: { type: "object", properties: byName((field) => field), required },
    encoding: byName(styleOf),
  };
  return { required: required.length > 0, content: { [isMultipart ? MULTIPART : FORM]: media } };
}
