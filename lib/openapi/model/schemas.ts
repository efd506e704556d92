// JSON Schema, with its references followed and its `allOf`s merged.
import { hasFields, type Fields } from "../../base/values.js";
import { entriesOf, fieldsOf, listOf, textOf, textsOf } from "../read/loose.js";
import { isReference } from "../read/mentions.js";
import type { References } from "../read/references.js";

/** What a value must be. Schemas that say the same through references are the same object. */
export interface Schema {
  /** The name of its component. */
  name: string | undefined;
  /** The components that it extends, at any depth. */
  bases: string[];
  /** The keywords of all its parts. A later part wins, except in what follows. */
  keywords: Fields;
  /** Without "null". */
  types: string[];
  /** What it lists under `enum` or `const`, without null. */
  values: unknown[] | undefined;
  /** Each as all the schemas that it must fit. */
  properties: Map<string, unknown[]>;
  items: unknown[];
  required: Set<string>;
  /** The members of its `oneOf` or `anyOf`, without the one for null. */
  alternatives: unknown[];
  /** Whether it must also be one of other alternatives, as with an `allOf` of two `oneOf`s. */
  hasSecondChoice: boolean;
  /** Its parts but for the alternatives. A member must fit these too. */
  parts: Fields[];
}

/** What a property says of itself, beside the schema that it refers to. */
export interface Remarks {
  description: string | undefined;
  isDeprecated: boolean;
  isNullable: boolean;
  isReadOnly: boolean;
  isWriteOnly: boolean;
  default: unknown;
}

const STRUCTURE = ["properties", "items", "enum", "const", "additionalProperties", "format"];
const NUMBER_FORMAT = /^(u?int\d*|float|double|decimal\d*)$/;

export class Schemas {
  private readonly known = new Map<string, Schema>();
  private readonly namedMembers = new Map<Schema, Schema>();
  private readonly ids = new Map<Fields, number>();

  constructor(private readonly references: References) {}

  /** The schema of a value that fits all of these. */
  of(written: unknown[]): Schema {
    const own = [...new Set(written.map((part) => this.unwrap(part)).filter(hasFields))];
    const telling = own.length > 1 ? own.filter((part) => !isOnlyRemarks(part)) : own;
    const key = telling.map((part) => this.idOf(part)).join();
    let schema = this.known.get(key);
    if (!schema) this.known.set(key, (schema = this.merge(telling)));
    return schema;
  }

  /** A member of the schema's alternatives, with the properties that all members have. */
  member(schema: Schema, written: unknown): Schema {
    const alone = this.of([written]);
    const addsNothing = [...schema.properties.keys()].every((key) => alone.properties.has(key));
    const isBare = alone.types.length === 0 && alone.alternatives.length === 0;
    if (addsNothing && !isBare) return alone;
    const whole = this.of([...schema.parts, written]);
    if (alone.name === undefined) return whole;
    if (!this.namedMembers.has(whole)) this.namedMembers.set(whole, { ...whole, name: alone.name });
    return this.namedMembers.get(whole)!;
  }

  component(name: string): Fields | undefined {
    return this.references.named(name);
  }

  /** The component of this name, or what it refers to. */
  named(name: string): Schema | undefined {
    const written = this.component(name);
    return written && this.of([written]);
  }

  /** The name of the first component on the way to the schema, even if that is only a reference. */
  listedName(written: unknown): string | undefined {
    const names = [...this.wrappers(written)].map((part) => this.references.nameOf(part));
    return names.find((name) => name !== undefined);
  }

  holdsBytes(written: unknown): boolean {
    return isBinary(this.of([written]).keywords);
  }

  /** Whether it is a file in a multipart body, or a list of them. */
  isFile({ keywords, items }: Schema): boolean {
    return isBinary(keywords) || isBinary(this.of(items).keywords);
  }

  remarks(written: unknown[]): Remarks {
    const wrappers = written.toReversed().flatMap((part) => [...this.wrappers(part)]);
    const nearestFirst = wrappers.flatMap((part) => [part, ...this.remarksInAllOf(part)]);
    const find = (key: string): unknown => nearestFirst.find((part) => key in part)?.[key];
    const isMarked = (key: string): boolean => {
      const nearest = find(key);
      if (nearest !== undefined) return nearest === true;
      return [...this.partsOf(wrappers)].some((part) => part[key] === true);
    };
    // A type has its own description, which its every use need not repeat.
    const isType = (part: Fields): boolean =>
      this.references.nameOf(part) !== undefined && ("properties" in part || "enum" in part);
    const described = nearestFirst.find((part) => textOf(part.description) && !isType(part));
    return {
      description: textOf(described?.description),
      isDeprecated: find("deprecated") === true,
      isNullable: nearestFirst.some((part) => this.allowsNull(part)),
      isReadOnly: isMarked("readOnly"),
      isWriteOnly: isMarked("writeOnly"),
      default: find("default"),
    };
  }

  /** The members of its `allOf` that speak of this use of a type, and not of the type. */
  private remarksInAllOf({ allOf }: Fields): Fields[] {
    return listOf(allOf)
      .toReversed()
      .flatMap((written) => {
        const member = this.references.follow(written);
        if (isOnlyRemarks(member)) return [member];
        if (isReference(written)) return [written];
        return "properties" in member
          ? [without(member, "description")]
          : [member, ...this.remarksInAllOf(member)];
      });
  }

  /** `properties` may itself be a reference, with more of them beside it. */
  private propertiesIn(written: unknown): [string, unknown][] {
    if (!isReference(written)) return entriesOf(written);
    const beside = entriesOf(written).filter(([, property]) => hasFields(property));
    return [...this.propertiesIn(this.references.target(written)), ...beside];
  }

  private allowsNull(part: Fields): boolean {
    if (part.nullable === true || part["x-nullable"] === true) return true;
    const members = [...listOf(part.oneOf), ...listOf(part.anyOf)];
    return (
      listOf(part.type).includes("null") ||
      listOf(part.enum).includes(null) ||
      members.some((member) => this.isNull(member))
    );
  }

  private isNull(written: unknown): boolean {
    const { type, enum: values, const: value } = this.references.follow(written);
    const isAll = (list: unknown[], only: unknown): boolean =>
      list.length > 0 && list.every((item) => item === only);
    return isAll([type ?? []].flat(), "null") || isAll(listOf(values), null) || value === null;
  }

  private alternativesOf({ oneOf, anyOf }: Fields): unknown[] {
    const members = listOf(oneOf ?? anyOf).filter((member) => !this.isNull(member));
    // Members that only say which properties go together describe one type.
    return members.every((member) => isOnlyRemarks(fieldsOf(member))) ? [] : members;
  }

  /** The schema, and those that it only wraps, as `{ allOf: [Pet], nullable: true }` does. */
  private *wrappers(written: unknown): Generator<Fields> {
    const passed = new Set<unknown>();
    for (let part = written; hasFields(part) && !passed.has(part); part = this.wrappedBy(part)) {
      passed.add(part);
      yield part;
    }
  }

  private wrappedBy(part: Fields): unknown {
    if (STRUCTURE.some((key) => key in part) || listOf(part.required).length > 0) return undefined;
    const inner = [
      ...(isReference(part) ? [this.references.target(part)] : []),
      ...listOf(part.allOf).filter(
        (it) => !isOnlyRemarks(fieldsOf(it)) || "required" in fieldsOf(it),
      ),
      ...this.alternativesOf(part),
    ];
    // `Dog: { allOf: [Pet] }` is a type of its own, which a discriminator may name.
    const isSubtype = "allOf" in part && this.references.nameOf(part) !== undefined;
    return inner.length === 1 && !isSubtype ? inner[0] : undefined;
  }

  private unwrap(written: unknown): unknown {
    return [...this.wrappers(written)].at(-1);
  }

  private idOf(part: Fields): number {
    if (!this.ids.has(part)) this.ids.set(part, this.ids.size);
    return this.ids.get(part)!;
  }

  private merge(own: Fields[]): Schema {
    const parts = this.partsOf(own);
    const schema: Schema = {
      name: own.length === 1 ? this.references.nameOf(own[0]!) : undefined,
      bases: [...parts].flatMap((it) =>
        own.includes(it) ? [] : (this.references.nameOf(it) ?? []),
      ),
      keywords: {},
      types: [],
      values: undefined,
      properties: new Map(),
      items: [],
      required: new Set(),
      alternatives: [],
      hasSecondChoice: false,
      parts: [],
    };
    for (const part of parts) {
      addPart(schema, part, this.propertiesIn(part.properties));
      const members = this.alternativesOf(part);
      // Dog extends a Pet that is one of Dog and Cat. Here the choice is made already.
      const isSettled = members.some((member) => parts.has(this.unwrap(member) as Fields));
      if (members.length === 0 || isSettled) continue;
      const earlier = schema.alternatives.map((member) => JSON.stringify(member));
      const narrows = members.some((member) => earlier.includes(JSON.stringify(member)));
      schema.hasSecondChoice ||= earlier.length > 0 && !narrows;
      schema.alternatives = members;
    }
    schema.parts = [...parts].map((part) => without(part, "oneOf", "anyOf", "allOf", "$ref"));
    // These describe a part, and not what extends it.
    for (const key of ["title", "description"]) schema.keywords[key] = own.at(-1)?.[key];
    if (schema.types.length === 0) schema.types = impliedTypes(schema);
    if (isNumberOrItsText(schema)) schema.types = schema.types.filter((type) => type !== "string");
    return schema;
  }

  /** What is extended comes before what extends it. */
  private partsOf(own: Fields[]): Set<Fields> {
    const parts = new Set<Fields>();
    const entered = new Set<unknown>();
    const visit = (part: unknown): void => {
      if (!hasFields(part) || entered.has(part)) return;
      entered.add(part);
      if (isReference(part)) visit(this.references.target(part));
      listOf(part.allOf).forEach(visit);
      const members = this.alternativesOf(part);
      if (members.length === 1) visit(members[0]);
      parts.add(part);
    };
    own.forEach(visit);
    return parts;
  }
}

function isOnlyRemarks(part: Fields): boolean {
  const telling = [...STRUCTURE, "$ref", "allOf", "oneOf", "anyOf"];
  return !telling.some((key) => key in part) && (part.type ?? "object") === "object";
}

function without(part: Fields, ...keys: string[]): Fields {
  if (!keys.some((key) => key in part)) return part;
  return Object.fromEntries(Object.entries(part).filter(([key]) => !keys.includes(key)));
}

function addPart(schema: Schema, part: Fields, properties: [string, unknown][]): void {
  schema.keywords = { ...schema.keywords, ...part };
  const types = textsOf([part.type].flat())
    .map((type) => type.trim().toLowerCase())
    .filter((type) => type !== "null");
  if (types.length > 0) schema.types = narrowed(schema.types, types);
  const values = "const" in part ? [part.const] : listOf(part.enum);
  const listed = values.filter((value) => value !== null);
  if (listed.length > 0) schema.values = narrowed(schema.values ?? [], listed);

  for (const [key, property] of properties) {
    schema.properties.set(key, [...(schema.properties.get(key) ?? []), property]);
  }
  if (part.items !== undefined) schema.items.push(part.items);
  for (const key of textsOf(part.required)) schema.required.add(key);
}

/** What both allow. Authors also use `allOf` to override, so if that is nothing, the later wins. */
function narrowed<Value>(earlier: Value[], later: Value[]): Value[] {
  const both = later.filter((value) => earlier.includes(value));
  return both.length > 0 ? both : later;
}

function impliedTypes({ properties, items, values, keywords }: Schema): string[] {
  if (properties.size > 0 || keywords.additionalProperties) return ["object"];
  if (items.length > 0) return ["array"];
  const typeOf = (value: unknown): string => (Number.isInteger(value) ? "integer" : typeof value);
  if (values) return [...new Set(values.map(typeOf))];
  return isBinary(keywords) ? ["string"] : [];
}

/** .NET says so of every number, since it would also read one from text. */
function isNumberOrItsText({ types, keywords }: Schema): boolean {
  const isNumeric = types.includes("integer") || types.includes("number");
  return isNumeric && NUMBER_FORMAT.test(String(keywords.format));
}

export function allowsMore({ keywords }: Schema): boolean {
  const { additionalProperties: more, patternProperties } = keywords;
  return more === true || hasFields(more) || hasFields(patternProperties);
}

function isBinary({ type, format, contentMediaType, contentEncoding }: Fields): boolean {
  const isRaw = contentMediaType !== undefined && contentEncoding === undefined;
  return type === "file" || format === "binary" || isRaw;
}

/** Whether it is an object that lists properties, and so can have a type of its own. */
export function hasProperties({ types, properties, alternatives }: Schema): boolean {
  return properties.size > 0 && alternatives.length === 0 && types.join() === "object";
}

export function holdsNothing({ properties, alternatives, keywords }: Schema): boolean {
  return properties.size + alternatives.length === 0 && keywords.additionalProperties === false;
}
