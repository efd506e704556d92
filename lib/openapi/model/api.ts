// An API as the gateway will offer it. A `name` is ours, and a `key` is the upstream's.
import type { Json } from "../../base/json.js";

export interface Api {
  /** In camelCase. Tools and constants are named after it. */
  name: string;
  /** What the names of its root fields start with, if it is to be served beside others. */
  prefix: string;
  title: string | undefined;
  version: string | undefined;
  baseUrl: string | undefined;
  urlVariable: string;
  operations: Operation[];
  /** In the description's order, with those that were skipped. */
  rows: Row[];
  types: NamedType[];
  notes: Note[];
}

export interface Row {
  method: string;
  path: string;
  field: string | null;
  skipped: string | null;
}

/** Something that the gateway does less well than the description asks. */
export interface Note {
  kind: "json" | "omitted" | "inexact";
  subject: string;
  reason: string;
}

/** Takes a note on a part of the operation that is being read. */
export type TakeNote = (kind: Note["kind"], part: string, reason: string) => void;

export interface Documented {
  description?: string | undefined;
  isDeprecated?: boolean;
}

// Types

export type Type = Scalar | ListType | NamedType;
export type NamedType = EnumType | ObjectType | UnionType;

export interface Scalar {
  kind: "scalar";
  name: "String" | "ID" | "Int" | "BigInt" | "Float" | "Boolean" | "JSON";
  /** Why it is JSON, unless the description allows anything there. */
  unclear?: string;
}

interface ListType {
  kind: "list";
  item: Type;
  isItemRequired: boolean;
}

export interface EnumType extends Documented {
  kind: "enum";
  name: string;
  values: { name: string; key: string | number }[];
}

export interface ObjectType extends Documented {
  /** A choice is an input of which exactly one field is given. */
  kind: "object" | "input" | "choice";
  name: string;
  fields: Field[];
  links: Link[];
  /** What its discriminator may name, and no type could be made of. Their own fields are lost. */
  subtypes?: string[];
  /** Those that are write-only, and must stay out of the field that holds all other keys. */
  hiddenKeys?: string[];
}

export interface Field extends Documented {
  name: string;
  /** Undefined for the field that holds the keys that no other does. */
  key: string | undefined;
  type: Type;
  isRequired: boolean;
  /** Whether a null is sent as `""`, which clears it. */
  isBlankIfNull?: boolean;
  /** In a choice: what says that the value is this member, as `tags` in a shape. */
  tags?: Record<string, Tag | Tag[]>;
}

export type Tag = string | number | boolean;

export interface UnionType extends Documented {
  kind: "union";
  name: string;
  /** In the order in which they are tried. A type may have several tests. */
  members: (MemberTest & { type: ObjectType })[];
  /** Whether it stands for one schema and its subtypes, which all have its links. */
  isFamily?: boolean;
}

export interface MemberTest {
  has?: string[];
  hasAny?: string[];
  /** It is text, which this field holds. */
  text?: string;
  where?: Record<string, (Tag | null)[]>;
}

// Operations

export interface Operation extends Documented {
  root: "Query" | "Mutation";
  name: string;
  tag: string | undefined;
  method: string;
  /** Text, with a parameter between each two pieces. */
  path: (string | Parameter)[];
  /** If it is not the API's. */
  baseUrl: string | undefined;
  parameters: Parameter[];
  body: Body | undefined;
  answer: OperationResponse;
  access: Access;
}

export interface Parameter extends Field {
  key: string;
  location: "path" | "query" | "header" | "cookie";
  /** One of OpenAPI's, `json` for a value sent as JSON text, or `reserved` for a path with slashes. */
  style: string;
  explode: boolean;
  /** As the description has it, even if its type here is JSON. */
  form: "scalar" | "list" | "object";
  /** Whether its value keeps characters such as `/` in the query. */
  allowsReserved: boolean;
}

export interface Body {
  input: Field;
  mediaType: string;
  /** `jsonValue` is JSON that may be a string, which would otherwise be sent without its quotes. */
  encoding: "fields" | "jsonValue" | "text" | "bytes";
  /** The `http.lists` of a form's fields. */
  lists: Record<string, string>;
  /** The `http.partTypes` of a multipart body. */
  partTypes: Record<string, string>;
}

export interface OperationResponse {
  type: Type;
  /** `string` is JSON's, which many servers send without its quotes. `unknown` is not described. */
  encoding: "json" | "string" | "unknown" | "text" | "bytes" | "none";
  /** Whether another success is text or bytes, which the type cannot hold. */
  isNullIfText?: boolean;
  mediaType: string | undefined;
  isNullIfMissing: boolean;
  /** The statuses whose bodies the client may see. */
  refusals: number[];
}

/** A field that calls an operation with values of the object that it is on. */
export interface Link extends Documented {
  name: string;
  operation: Operation;
  /** The other parameters are the field's arguments. */
  values: Map<Parameter, LinkValue>;
}

export type LinkValue = { fields: Field[] } | { constant: Json };

// Security

/** The blocks that are named `<api>.<helper>`, beside the `<api>.<access>` of each access. */
export const HELPERS = ["decode", "encode", "refusal", "reserved"] as const;
export type Helper = (typeof HELPERS)[number];

/** The credentials of an operation. Those that are configured are sent. */
export interface Access {
  name: string;
  credentials: Credential[];
}

export type Credential =
  | { kind: "key"; location: string; key: string; variable: string }
  | { kind: "token"; scheme: string; variable: string }
  | { kind: "basic"; userVariable: string; passwordVariable: string }
  | ClientCredentials
  | { kind: "forwarded" };

export interface ClientCredentials {
  kind: "client";
  idVariable: string;
  secretVariable: string;
  urlVariable: string;
  tokenUrl: string | undefined;
  scopes: string[];
}

export function scalar(name: Scalar["name"]): Scalar {
  return { kind: "scalar", name };
}

export function unclear(reason: string): Scalar {
  return { kind: "scalar", name: "JSON", unclear: reason };
}

export function innermost(type: Type): Scalar | NamedType {
  return type.kind === "list" ? innermost(type.item) : type;
}

/** The types that a type mentions. */
export function partsOf(type: NamedType): Type[] {
  if (type.kind === "enum") return [];
  if (type.kind === "union") return type.members.map((member) => member.type);
  const linked = type.links.flatMap((link) => [
    link.operation.answer.type,
    ...argumentsOf(link.operation, link).map((argument) => argument.type),
  ]);
  return [...type.fields.map((field) => field.type), ...linked];
}

export function argumentsOf({ parameters, body }: Operation, link?: Link): Field[] {
  const open = parameters.filter((parameter) => !link?.values.has(parameter));
  return body ? [...open, body.input] : open;
}

/** The named types that these lead to, each after the one that first mentions it. */
export function reachableFrom(types: Type[]): Set<NamedType> {
  const named = (list: Type[]): NamedType[] =>
    list.map(innermost).filter((type) => type.kind !== "scalar");
  const found = new Set<NamedType>();
  const waiting = named(types).reverse();
  for (let type = waiting.pop(); type; type = waiting.pop()) {
    if (found.has(type)) continue;
    found.add(type);
    waiting.push(...named(partsOf(type)).reverse());
  }
  return found;
}

export function typesOf(operation: Operation): Type[] {
  return [...argumentsOf(operation).map((argument) => argument.type), operation.answer.type];
}

/** Stops one operation from being imported. */
export class Unsupported extends Error {}
