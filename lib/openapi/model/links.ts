// A description's `links`, as fields on the type that an operation answers with.
import type { Json } from "../../base/json.js";
import type { Fields } from "../../base/values.js";
import { entriesOf, textOf } from "../read/loose.js";
import { keysOf } from "../read/pointer.js";
import { Unsupported } from "./api.js";
import type { Field, Link, LinkValue, ObjectType, Operation, Parameter, Type } from "./api.js";
import type { Endpoint } from "./endpoints.js";
import { camelCase, Namespace } from "./names.js";

const FROM_BODY = /^\{?\$response\.body(#[^{}]*)\}?$/;

export function addLink(
  owner: Type,
  key: string,
  written: Fields,
  operations: Map<Endpoint, Operation>,
): void {
  if (owner.kind === "union" && owner.isFamily) {
    for (const { type } of owner.members) addLink(type, key, written, operations);
    return;
  }
  if (owner.kind !== "object") throw new Unsupported("Its answer is not an object");
  const operation = [...operations].find(([endpoint]) => isTarget(endpoint, written))?.[1];
  if (!operation) throw new Unsupported("It leads to no operation that was imported");
  if (operation.root !== "Query") throw new Unsupported("A field of a type must not write");

  const values = new Map<Parameter, LinkValue>();
  for (const [name, expression] of entriesOf(written.parameters)) {
    const parameter = operation.parameters.find((it) =>
      [it.key, `${it.location}.${it.key}`].includes(name),
    );
    if (!parameter) throw new Unsupported(`Its operation has no parameter ${JSON.stringify(name)}`);
    const value = valueOf(expression, owner);
    if (value) values.set(parameter, value);
  }

  // Several operations may answer with the type, and each declare the link.
  const isSame = (link: Link): boolean =>
    link.operation === operation && describe(link.values) === describe(values);
  if (owner.links.some(isSame)) return;
  const taken = new Namespace([...owner.fields, ...owner.links].map(({ name }) => name));
  const name = taken.claim([camelCase(key), camelCase(`${key} link`)], "link");
  owner.links.push({ name, operation, values, description: textOf(written.description) });
}

function isTarget({ id, path, method }: Endpoint, { operationId, operationRef }: Fields): boolean {
  if (operationId !== undefined) return id === textOf(operationId);
  const keys = keysOf(String(operationRef).replace(/^[^#]*/, "")) ?? [];
  return keys[1] === path && keys[2]?.toUpperCase() === method;
}

/** Undefined if the object does not have it, as with `$request.path.id`. It is then an argument. */
function valueOf(expression: unknown, owner: ObjectType): LinkValue | undefined {
  if (typeof expression !== "string" || !/(^|\{)\$/.test(expression)) {
    return { constant: expression as Json };
  }
  const keys = keysOf(FROM_BODY.exec(expression)?.[1] ?? "none");
  if (!keys?.length) return undefined;
  const fields: Field[] = [];
  let type: Type = owner;
  for (const key of keys) {
    const candidates: Field[] = type.kind === "object" ? type.fields : [];
    const field = candidates.find((it) => it.key === key);
    if (!field) return undefined;
    fields.push(field);
    type = field.type;
  }
  return type.kind === "union" ? undefined : { fields };
}

function describe(values: Link["values"]): string {
  const parts = [...values].map(([{ name }, value]) => [
    name,
    "fields" in value ? value.fields.map((field) => field.name) : value,
  ]);
  return JSON.stringify(parts.sort());
}
