// From schemas to GraphQL's types.
import { hasFields } from "../../base/values.js";
import { listOf, textOf } from "../read/loose.js";
import { scalar, unclear } from "./api.js";
import type { Field, ObjectType, Type, UnionType } from "./api.js";
import { about, documentation } from "./documentation.js";
import { asWritten, camelCase, Namespace, pascalCase, spellSymbols } from "./names.js";
import { enumKeys, enumValues, scalarFor } from "./scalars.js";
import { hasProperties, type Schema, type Schemas } from "./schemas.js";
import type { Subtypes } from "./subtypes.js";
import type { TypeNames } from "./type-names.js";
import { memberTests } from "./unions.js";

/** An answer, an input, or an input at whose top level binary properties are files. */
export type Use = "answer" | "input" | "multipart";

/** The types made so far, by the `identityOf` their schemas. */
type Known = Map<Schema | string, Type>;

const REST_FIELD = "additionalProperties";

export class Types {
  private readonly known: Record<Use, Known> = {
    answer: new Map(),
    input: new Map(),
    multipart: new Map(),
  };
  /** One enum serves answers and inputs alike. */
  private readonly enums: Known = new Map();
  /** Objects get their fields later, so that types may contain each other at any depth. */
  private readonly unfinished: (() => void)[] = [];
  private file: ObjectType | undefined;

  constructor(
    readonly schemas: Schemas,
    private readonly names: TypeNames,
    private readonly subtypes: Subtypes,
  ) {}

  /** The type of a value that fits all of `written`. `hint` names it if nothing else does. */
  of(written: unknown[], use: Use, hint: string): Type {
    return this.typeOf(this.schemas.of(written), use, hint);
  }

  finish(): void {
    // The list grows while it is walked.
    for (const addFields of this.unfinished) addFields();
    this.unfinished.length = 0;
  }

  private typeOf(schema: Schema, asked: Use, hint: string): Type {
    const use = asked === "multipart" && !this.hasFiles(schema) ? "input" : asked;
    const known = this.known[use];
    const key = identityOf(schema);
    if (!known.has(key)) {
      // Only a schema that meets itself while it is made gets to see this.
      known.set(key, unclear("It contains itself with no object in between."));
      known.set(key, this.make(schema, use, hint));
    }
    return known.get(key)!;
  }

  private make(schema: Schema, use: Use, hint: string): Type {
    if (schema.alternatives.length > 0) return this.oneOf(schema, use, hint);
    if (schema.types.join() === "array") return this.list(schema, use, hint);
    if (hasProperties(schema)) return this.object(schema, use, hint);
    return this.leaf(schema, [schema], use, hint);
  }

  private leaf(schema: Schema, members: Schema[], use: Use, hint: string): Type {
    const keys = enumKeys(members);
    // A client needs to be told a constant only if it has to send it.
    const isConstant = "const" in schema.keywords && use === "answer";
    if (!keys || isConstant) return scalarFor(members);

    const identity = identityOf(schema);
    if (!this.enums.has(identity)) {
      const name = this.names.claim(schema, hint);
      this.enums.set(identity, { kind: "enum", name, values: enumValues(keys), ...about(schema) });
    }
    return this.enums.get(identity)!;
  }

  private list(schema: Schema, use: Use, hint: string): Type {
    const isTuple = schema.items.some(Array.isArray) || listOf(schema.keywords.prefixItems).length;
    const item = isTuple
      ? unclear("Its elements have a type each.")
      : this.of(schema.items, use, singular(this.names.stem(schema, hint)));
    const isItemRequired = use !== "answer" && schema.items.length > 0 && !isTuple;
    const { isNullable } = this.schemas.remarks(schema.items);
    return { kind: "list", item, isItemRequired: isItemRequired && !isNullable };
  }

  private object(schema: Schema, use: Use, hint: string): Type {
    const isInput = use !== "answer";
    const properties = [...schema.properties]
      .map(([key, written]) => ({ key, written, remarks: this.schemas.remarks(written) }))
      .filter(({ remarks }) => !(isInput ? remarks.isReadOnly : remarks.isWriteOnly));
    if (properties.length === 0) return scalar("JSON");

    const stem = this.names.stem(schema, hint);
    const name = this.names.claim(schema, hint, isInput ? "Input" : "");
    const kind = isInput ? "input" : "object";
    const subtypes = this.subtypes.of(schema);
    const type: ObjectType = { kind, name, fields: [], links: [], subtypes, ...about(schema) };

    this.unfinished.push(() => {
      const namespace = new Namespace();
      const wishes = isInput ? inputFieldWishes : fieldWishes;
      const names = namespace.claimEach(properties, ({ key }) => key, wishes, "field");
      type.fields = properties.map(({ key, written, remarks }, index) => ({
        name: names[index]!,
        key,
        type: this.property(written, use, pascalCase(stem, names[index]!)),
        isRequired: isInput && schema.required.has(key) && !remarks.isNullable,
        ...documentation(remarks, isInput),
      }));
      // A key that is required and not described must have a way in too.
      const needsMore = isInput && [...schema.required].some((key) => !schema.properties.has(key));
      if (allowsMore(schema) || needsMore) type.fields.push(restField(namespace));
    });
    return type;
  }

  private property(written: unknown[], use: Use, hint: string): Type {
    if (use !== "multipart") return this.of(written, use, hint);
    const schema = this.schemas.of(written);
    if (!this.schemas.isFile(schema)) return this.typeOf(schema, "input", hint);
    this.file ??= fileType(this.names.claimOwn("FileInput"));
    const isList = schema.types.includes("array");
    return isList ? { kind: "list", item: this.file, isItemRequired: true } : this.file;
  }

  private hasFiles(schema: Schema): boolean {
    return [schema, ...this.membersOf(schema)].some(({ properties }) =>
      [...properties.values()].some((written) => this.schemas.isFile(this.schemas.of(written))),
    );
  }

  /** A member that has alternatives itself is replaced by its own members. */
  private membersOf(schema: Schema, passed = new Set([schema])): Schema[] {
    return schema.alternatives.flatMap((written) => {
      const member = this.schemas.member(schema, written);
      const alone = this.schemas.of([written]);
      if (passed.has(alone)) return [];
      passed.add(alone);
      return member.alternatives.length > 0 ? this.membersOf(member, passed) : [member];
    });
  }

  private oneOf(schema: Schema, use: Use, hint: string): Type {
    const members = this.membersOf(schema);
    const stem = this.names.stem(schema, hint);
    if (members.length === 0) return scalar("JSON");
    if (members.length === 1) return this.typeOf(members[0]!, use, stem);
    if (members.every(({ types }) => types.join() === "array")) {
      const items = members.map((member) => ({ allOf: member.items }));
      return this.of([{ type: "array", items: { anyOf: items } }], use, stem);
    }
    if (!members.some(hasProperties)) return this.leaf(schema, members, use, hint);
    if (!members.every(hasProperties)) return unclear("It is an object or something else.");
    if (schema.hasSecondChoice) return unclear("It combines several choices of objects.");
    return use === "answer"
      ? this.union(schema, members, hint)
      : this.choice(schema, members, use, hint);
  }

  private union(schema: Schema, members: Schema[], hint: string): Type {
    const tests = memberTests(members, schema.keywords.discriminator, this.schemas);
    if (!tests) return unclear("It is one of several objects that cannot be told apart.");

    const stem = this.names.stem(schema, hint);
    const name = this.names.claim(schema, hint);
    const union: UnionType = { kind: "union", name, members: [], ...about(schema) };
    for (const [member, test] of tests) {
      const [sign = ""] = Object.values(test.where ?? {})[0] ?? test.has ?? [];
      const type = this.typeOf(member, "answer", pascalCase(stem, String(sign) || "Other"));
      if (type.kind !== "object") return unclear("One of its members has nothing to read.");
      union.members.push({ ...test, type });
    }
    return union;
  }

  private choice(schema: Schema, members: Schema[], use: Use, hint: string): Type {
    const stem = this.names.stem(schema, hint);
    const name = this.names.claim(schema, hint, "Input");
    const namespace = new Namespace();
    const fields = members.map((member, index): Field => {
      const label = this.labelOf(member, members) ?? `option${index + 1}`;
      const fieldName = namespace.claim([camelCase(label)], "option");
      const type = this.typeOf(member, use, pascalCase(stem, fieldName));
      return { name: fieldName, key: fieldName, type, isRequired: false };
    });
    return { kind: "choice", name, fields, links: [], ...about(schema) };
  }

  /** What sets a member apart: its name, a constant in it, or a property that only it has. */
  private labelOf(member: Schema, members: Schema[]): string | undefined {
    const properties = [...member.properties];
    const constants = properties.map(([, written]) => this.schemas.of(written).values ?? []);
    const isOwn = (key: string): boolean =>
      members.every((other) => other === member || !other.properties.has(key));
    const ownKey = [...member.required, ...member.properties.keys()].find(isOwn);
    const constant = textOf(constants.find((values) => values.length === 1)?.[0]);
    return this.names.ownName(member) ?? constant ?? (ownKey && `with ${ownKey}`);
  }
}

/** Descriptions that were generated repeat a titled schema where they could have referred to it. */
function identityOf(schema: Schema): Schema | string {
  const isRepeatable = schema.name === undefined && textOf(schema.keywords.title) !== undefined;
  return isRepeatable ? JSON.stringify([schema.parts, schema.alternatives]) : schema;
}

function fieldWishes(key: string): string[] {
  return [camelCase(key), /^\w+$/.test(key) ? "" : camelCase(spellSymbols(key)), asWritten(key)];
}

/** In a variable that has no `constructor`, graphql-js finds the one that every object inherits. */
function inputFieldWishes(key: string): string[] {
  return fieldWishes(key).map((wish) => (wish in Object.prototype ? `${wish}Value` : wish));
}

/** `PetTags` holds a `PetTag`. A list has no type of its own, so its name is free for its items. */
function singular(name: string): string {
  if (/[^s]ies$/.test(name)) return name.replace(/ies$/, "y");
  if (/(ss|us|x|ch|sh)es$/.test(name)) return name.slice(0, -2);
  return name.replace(/(?<=[^sui])s$/, "").replace(/Result$/, "Item");
}

function allowsMore({ keywords }: Schema): boolean {
  const { additionalProperties: more, patternProperties } = keywords;
  return more === true || hasFields(more) || hasFields(patternProperties);
}

function restField(namespace: Namespace): Field {
  const name = namespace.claim([REST_FIELD, "otherProperties"]);
  const description = "The properties that have no field of their own.";
  return { name, key: undefined, type: scalar("JSON"), isRequired: false, description };
}

function fileType(name: string): ObjectType {
  const field = (key: string, isRequired: boolean): Field => {
    return { name: key, key, type: scalar("String"), isRequired };
  };
  const fields = [field("base64", true), field("filename", false), field("contentType", false)];
  return { kind: "input", name, fields, links: [], description: "A file to upload." };
}
