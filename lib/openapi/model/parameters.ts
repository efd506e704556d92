import type { Fields } from "../../base/values.js";
import { entriesOf, fieldsOf, textOf } from "../read/loose.js";
import { scalar, Unsupported } from "./api.js";
import type { Credential, Operation, Parameter, TakeNote } from "./api.js";
import { documentation } from "./documentation.js";
import { isJsonType } from "./media.js";
import { membersOf } from "./members.js";
import { asWritten, camelCase, pascalCase, type Namespace } from "./names.js";
import type { Schema, Schemas } from "./schemas.js";
import type { Types } from "./types.js";

const LOCATIONS = ["path", "query", "header", "cookie"];
const PLACEHOLDER = /\{([^{}]+)\}/;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** The gateway sets these, from the media types and the connection. */
export const OWN_HEADER = /^(accept|accept-encoding|content-type|content-length|host|connection)$/i;

interface ParameterSource {
  path: string;
  /** Those of the path, then those of the operation, which replace them. */
  written: Fields[];
  credentials: Credential[];
  /** What the names of their types start with. */
  hint: string;
  takeNote: TakeNote;
}

export function readParameters(
  source: ParameterSource,
  namespace: Namespace,
  types: Types,
): Pick<Operation, "path" | "parameters"> {
  const pieces = templateOf(source.path, source.written).split(PLACEHOLDER);
  const placeholders = pieces.filter((_, index) => index % 2 === 1);
  const declared = declaredParameters(source, placeholders.map(keyInPlaceholder));

  const names = namespace.claimEach(
    declared,
    ({ name }) => String(name),
    (key, written) => [camelCase(key), camelCase(`${key} ${String(written.in)}`), asWritten(key)],
    "parameter",
  );
  const parameters = declared.map((written, index) =>
    readParameter(written, names[index]!, source.hint, types),
  );
  for (const parameter of parameters) {
    if (!parameter.allowsReserved || isFlat(parameter)) continue;
    parameter.allowsReserved = false;
    const subject = `The parameter ${JSON.stringify(parameter.key)}`;
    source.takeNote(
      "inexact",
      subject,
      "It may hold an object, so reserved characters are encoded",
    );
  }
  const path = pieces.map((piece, index) => {
    if (index % 2 === 0) return piece;
    const key = keyInPlaceholder(piece);
    const parameter = parameters.find((it) => it.location === "path" && it.key === key)!;
    if (key !== piece && parameter.form === "scalar") parameter.style = "reserved";
    return parameter;
  });
  return { path, parameters };
}

/** Some descriptions tell operations on one path apart by a fragment, which is never sent. */
export function templateOf(path: string, parameters: Fields[]): string {
  return withBraces(path.replace(/#.*/s, "").replace(/^\/?/, "/"), parameters);
}

/** Whether it is sent as one text, or as a list of them. */
function isFlat({ type, style }: Parameter): boolean {
  const item = type.kind === "list" ? type.item : type;
  return (
    style === "json" || item.kind === "enum" || (item.kind === "scalar" && item.name !== "JSON")
  );
}

/** Some write `/pets/:id`, as their router does. That counts if they declare the parameter. */
function withBraces(template: string, written: Fields[]): string {
  const isDeclared = (key: string): boolean =>
    !template.includes(`{${key}}`) && written.some((it) => it.in === "path" && it.name === key);
  return template.replace(/(?<=\/):(\w+)/g, (text, key: string) =>
    isDeclared(key) ? `{${key}}` : text,
  );
}

/** `{+name}` and `{name+}` are how some mark a value that may hold slashes. */
function keyInPlaceholder(placeholder: string): string {
  return placeholder.replace(/^\+(?=.)|(?<=.)[+*]$/g, "");
}

/** Those that become arguments. A placeholder in the path is one even if it is not declared. */
function declaredParameters(source: ParameterSource, inPath: string[]): Fields[] {
  const byKey = new Map<string, Fields>();
  for (const name of inPath) byKey.set(`path ${name}`, { name, in: "path" });
  for (const parameter of source.written) {
    const location = String(parameter.in).toLowerCase();
    const given = textOf(parameter.name) ?? "";
    const name = location === "path" ? keyInPlaceholder(given) : given;
    const key = `${location} ${location === "header" ? name.toLowerCase() : name}`;
    // One without a name replaces no other.
    byKey.set(name === "" ? String(byKey.size) : key, { ...parameter, name, in: location });
  }

  const sendsCookies =
    [...byKey.values()].some((it) => it.in === "cookie" && it.name !== "") ||
    source.credentials.some((it) => it.kind === "key" && it.location === "cookie");

  return [...byKey.values()].filter((parameter) => {
    const [name, location] = [String(parameter.name), String(parameter.in)];
    const subject = name === "" ? "A parameter" : `The parameter ${JSON.stringify(name)}`;
    const leaveOut = (reason: string): false => {
      source.takeNote("omitted", subject, reason);
      return false;
    };

    if (location === "header" && OWN_HEADER.test(name)) return false;
    if (source.credentials.some((it) => supplies(it, location, name))) return false;
    const fault = faultOf(name, location);
    if (fault && parameter.required === true) {
      throw new Unsupported(`${subject} is required, but has ${fault}`);
    }
    if (fault) return leaveOut(`It has ${fault}`);
    if (location === "path" && !inPath.includes(name)) {
      return leaveOut("The path has no placeholder for it");
    }
    const isCookieHeader = location === "header" && name.toLowerCase() === "cookie";
    if (isCookieHeader && sendsCookies) return leaveOut("The operation's cookies fill that header");
    return true;
  });
}

/** What the parameter has that keeps it from being sent. */
function faultOf(name: string, location: string): string | undefined {
  if (name === "") return "no name";
  if (!LOCATIONS.includes(location)) return "no valid location";
  return location === "header" && !HEADER_NAME.test(name)
    ? "a name that no header may have"
    : undefined;
}

function supplies(credential: Credential, location: string, name: string): boolean {
  if (credential.kind !== "key") return location === "header" && /^authorization$/i.test(name);
  const fold = (key: string): string => (location === "header" ? key.toLowerCase() : key);
  return credential.location === location && fold(credential.key) === fold(name);
}

function readParameter(written: Fields, name: string, hint: string, types: Types): Parameter {
  const location = written.in as Parameter["location"];
  const [mediaType = "", media] = entriesOf(written.content)[0] ?? [];
  const schema = [written.schema ?? fieldsOf(media).schema ?? { type: "string" }];
  const { alternatives } = types.schemas.of(schema);
  const form = formOf(types.schemas.of(schema), types.schemas);

  const defaultStyle = location === "query" || location === "cookie" ? "form" : "simple";
  const style = isJsonType(mediaType) ? "json" : (textOf(written.style) ?? defaultStyle);
  const members = [written.schema, ...alternatives].flatMap((it) => types.schemas.of([it]).types);
  // "A name or a number" is what GraphQL has ID for.
  const isId = style !== "json" && [...new Set(members)].sort().join() === "integer,string";
  const remarks = types.schemas.remarks(schema);
  remarks.description = textOf(written.description) ?? remarks.description;
  remarks.isDeprecated ||= written.deprecated === true;
  return {
    name,
    key: String(written.name),
    type: isId ? scalar("ID") : types.of(schema, "input", pascalCase(hint, name)),
    isRequired: location === "path" || written.required === true,
    location,
    style,
    explode: typeof written.explode === "boolean" ? written.explode : style === "form",
    form,
    allowsReserved: location === "query" && written.allowReserved === true,
    ...documentation(remarks, true),
  };
}

function formOf(schema: Schema, schemas: Schemas): Parameter["form"] {
  const members = membersOf(schemas, schema).map((member) => member.schema);
  if ([schema, ...members].some(({ types }) => types.includes("array"))) return "list";
  const isObject = ({ types }: Schema): boolean => types.join() === "object";
  return isObject(schema) || (members.length > 0 && members.every(isObject)) ? "object" : "scalar";
}

/** The `http.lists` that writes a list in this style. Undefined if there is none. */
export function listStyle(style: string, explode: boolean): string | undefined {
  if (style === "deepObject") return "brackets";
  if (explode) return "repeat";
  if (style === "spaceDelimited") return "space";
  if (style === "pipeDelimited") return "pipe";
  return style === "tabDelimited" ? undefined : "comma";
}
