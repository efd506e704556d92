// From schemas to GraphQL's types.
import { listOf, textOf } from "../read/loose.js";
import { scalar, unclear, type Field, type ObjectType, type Type, type UnionType } from "./api.js";
import { about, documentation } from "./documentation.js";
import { isAnyOf, membersOf, withoutBlank, type Member } from "./members.js";
import {
  camelCase,
  fieldWishes,
  inputFieldWishes,
  Namespace,
  pascalCase,
  singular,
} from "./names.js";
import { Combinations, overlap } from "./overlaps.js";
import { fileType, restField, unexpandedType } from "./own-types.js";
import { enumKeys, enumValues, scalarFor } from "./scalars.js";
import { allowsMore, hasProperties, type Schema, type Schemas } from "./schemas.js";
import type { Subtypes } from "./subtypes.js";
import { tagsToSend, type Tags } from "./tags.js";
import type { TypeNames } from "./type-names.js";
import { byDiscriminator, memberTests, type Tests } from "./unions.js";

/** An answer, an input, or an input at whose top level binary properties are files. */
type Use = "answer" | "input" | "multipart";

/** The types made so far, by the `identityOf` their schemas. */
type Known = Map<Schema | string, Type>;

export class Types {
  private readonly known = knownByUse();
  /** A schema with subtypes is known as a union, and has an object too. */
  private readonly objects = knownByUse();
  private readonly combinations: Combinations;
  /** One enum serves answers and inputs alike. */
  private readonly enums: Known = new Map();
  /** Objects get their fields later, so that types may contain each other at any depth. */
  private readonly unfinished: (() => void)[] = [];
  private file: ObjectType | undefined;
  private unexpanded: ObjectType | undefined;

  constructor(
    readonly schemas: Schemas,
    private readonly names: TypeNames,
    private readonly subtypes: Subtypes,
  ) {
    this.combinations = new Combinations(schemas);
  }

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
    const use = this.useOf(schema, asked);
    const known = this.known[use];
    const key = identityOf(schema);
    if (!known.has(key)) {
      // Only a schema that meets itself while it is made gets to see this.
      known.set(key, unclear("It contains itself with no object in between."));
      known.set(key, this.make(schema, use, hint));
    }
    return known.get(key)!;
  }

  /** Without a file, a multipart body shares the type of other inputs. */
  private useOf(schema: Schema, asked: Use): Use {
    return asked === "multipart" && !this.hasFiles(schema) ? "input" : asked;
  }

  private make(schema: Schema, use: Use, hint: string): Type {
    if (schema.alternatives.length > 0) return this.oneOf(schema, use, hint);
    if (schema.types.join() === "array") return this.list(schema, use, hint);
    const family = this.family(schema, use, hint);
    if (family) return family;
    if (hasProperties(schema)) {
      const type = this.object(schema, use, hint);
      if (type.kind === "object" || type.kind === "input") type.subtypes = this.subtypes.of(schema);
      return type;
    }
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

  private object(schema: Schema, asked: Use, hint: string): Type {
    const use = this.useOf(schema, asked);
    const known = this.objects[use];
    const key = identityOf(schema);
    if (!known.has(key)) known.set(key, this.makeObject(schema, use, hint));
    return known.get(key)!;
  }

  private makeObject(schema: Schema, use: Use, hint: string): Type {
    const isInput = use !== "answer";
    const properties = [...schema.properties]
      .map(([key, written]) => ({ key, written, remarks: this.schemas.remarks(written) }))
      .filter(({ remarks }) => !(isInput ? remarks.isReadOnly : remarks.isWriteOnly));
    if (properties.length === 0 && isInput) return scalar("JSON");

    const stem = this.names.stem(schema, hint);
    const ifTaken = this.subtypes.of(schema).length > 0 ? "Base" : undefined;
    const name = this.names.claim(schema, hint, isInput ? "Input" : "", ifTaken);
    const kind = isInput ? "input" : "object";
    const subtypes = this.subtypes.of(schema).filter((it) => !this.schemas.component(it));
    const type: ObjectType = { kind, name, fields: [], links: [], subtypes, ...about(schema) };

    this.unfinished.push(() => {
      const namespace = new Namespace();
      const wishes = isInput ? inputFieldWishes : fieldWishes;
      const names = namespace.claimEach(properties, ({ key }) => key, wishes, "field");
      type.fields = properties.map(({ key, written, remarks }, index) => {
        const real =
          isInput && !remarks.isNullable ? withoutBlank(written, this.schemas) : undefined;
        return {
          name: names[index]!,
          key,
          type: this.property(real ?? written, use, pascalCase(stem, names[index]!)),
          isRequired: isInput && schema.required.has(key) && !remarks.isNullable && !real,
          isBlankIfNull: real !== undefined,
          ...documentation(remarks, isInput),
        };
      });
      // A key that is required and not described must have a way in too.
      const needsMore = isInput && [...schema.required].some((key) => !schema.properties.has(key));
      // As JSON, an answer with nothing to read would show what is only written.
      if (!allowsMore(schema) && !needsMore && properties.length > 0) return;
      type.fields.push(restField(namespace));
      const shown = new Set(properties.map(({ key }) => key));
      if (!isInput) type.hiddenKeys = [...schema.properties.keys()].filter((it) => !shown.has(it));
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

  /** Whether the schema, or any that a value of it may have, has a property that is a file. */
  hasFiles(schema: Schema): boolean {
    const alternatives = [...schema.alternatives, ...this.subtypes.written(schema)];
    const members = membersOf(this.schemas, schema, alternatives).map((member) => member.schema);
    return [schema, ...members].some(({ properties }) =>
      [...properties.values()].some((written) => this.schemas.isFile(this.schemas.of(written))),
    );
  }

  private oneOf(schema: Schema, use: Use, hint: string): Type {
    const listed = membersOf(this.schemas, schema);
    const members = listed.map((member) => member.schema);
    const stem = this.names.stem(schema, hint);
    if (members.length === 0) return scalar("JSON");
    if (members.length === 1) return this.typeOf(members[0]!, use, stem);
    if (members.every(({ types }) => types.join() === "array")) {
      const items = members.map((member) => ({ allOf: member.items }));
      const keyword = isAnyOf(schema) ? "anyOf" : "oneOf";
      return this.of([{ type: "array", items: { [keyword]: items } }], use, stem);
    }
    if (!members.some(hasProperties)) return this.leaf(schema, members, use, hint);
    if (!members.every(hasProperties)) {
      const expandable = use === "answer" ? this.expandable(schema, listed, hint) : undefined;
      return expandable ?? unclear("It is an object or something else.");
    }
    if (schema.hasSecondChoice) return unclear("It combines several choices of objects.");
    if (overlap(listed, this.schemas)) {
      return this.object(this.combinations.of(schema, members), use, hint);
    }
    if (use !== "answer") return this.choice(schema, listed, use, hint);
    const all = this.withSubtypes(listed);
    const tests =
      (all.length > listed.length ? byDiscriminator(all, this.schemas) : undefined) ??
      memberTests(listed, this.schemas);
    if (!tests) return unclear("It is one of several objects that cannot be told apart.");
    return this.union(schema, tests, hint);
  }

  /** An object that comes as its id unless the client asks to expand it. */
  private expandable(schema: Schema, listed: Member[], hint: string): Type | undefined {
    const objects = listed.filter(
      (it) => hasProperties(it.schema) && it.schema.properties.has("id"),
    );
    const ids = listed.filter((it) => it.schema.types.join() === "string" && !it.schema.values);
    if (ids.length !== 1 || objects.length !== listed.length - 1) return undefined;
    if (schema.hasSecondChoice || overlap(objects, this.schemas)) return undefined;
    const [first, second] = objects;
    if (objects.some((it) => this.subtypes.of(it.schema).length > 0)) return undefined;
    const tests: Tests | undefined = second
      ? memberTests(objects, this.schemas)
      : [[first!.schema, {}]];
    if (!tests) return undefined;

    const union = this.union(schema, tests, hint);
    this.unexpanded ??= unexpandedType(this.names.claimOwn("Unexpanded"));
    union.members.push({ type: this.unexpanded, text: "id" });
    return union;
  }

  /** A member stands for its subtypes too, whose tags are not its own. */
  private withSubtypes(listed: Member[]): Member[] {
    const inner = listed.flatMap(({ schema }) =>
      membersOf(this.schemas, schema, this.subtypes.written(schema)),
    );
    const all = new Map(listed.map((member) => [member.alone, member]));
    for (const member of inner) {
      if (!all.has(member.alone) && hasProperties(member.schema)) all.set(member.alone, member);
    }
    return [...all.values()];
  }

  /** A schema with a discriminator and no `oneOf` is one of its subtypes, or else just itself. */
  private family(schema: Schema, use: Use, hint: string): Type | undefined {
    const members = membersOf(this.schemas, schema, this.subtypes.written(schema));
    if (members.length === 0 || !members.every((it) => hasProperties(it.schema))) return undefined;
    const tests = byDiscriminator(members, this.schemas);
    if (!tests) return undefined;

    // One that is a subtype itself keeps its name for its object.
    const isSubtype = schema.parts.slice(0, -1).some((part) => "discriminator" in part);
    const head =
      isSubtype && schema.bases.length > 0 ? { ...schema, name: `Any ${schema.name}` } : schema;
    const base = hasProperties(schema) ? [schema] : [];
    const type =
      use === "answer"
        ? this.union(head, [...tests, ...base.map((it): Tests[number] => [it, {}])], hint)
        : this.choice(head, members, use, hint, base);
    return type.kind === "union" ? { ...type, isFamily: true } : type;
  }

  private union(schema: Schema, tests: Tests, hint: string): UnionType {
    const stem = this.names.stem(schema, hint);
    const name = this.names.claim(schema, hint);
    const union: UnionType = { kind: "union", name, members: [], ...about(schema) };
    for (const [member, test] of tests) {
      const [sign = ""] = Object.values(test.where ?? {})[0] ?? test.has ?? [];
      const type = this.object(member, "answer", pascalCase(stem, String(sign) || "Other"));
      union.members.push({ ...test, type: type as ObjectType });
    }
    return union;
  }

  /** The client gives the tag of an `untagged` member itself. */
  private choice(
    schema: Schema,
    tagged: Member[],
    use: Use,
    hint: string,
    untagged: Schema[] = [],
  ): Type {
    const stem = this.names.stem(schema, hint);
    const name = this.names.claim(schema, hint, "Input");
    const namespace = new Namespace();
    const members = [...tagged.map((member) => member.schema), ...untagged];
    const tags = tagsToSend(tagged, this.schemas);
    const fields = members.map((member, index): Field => {
      const label = this.labelOf(member, members) ?? `option${index + 1}`;
      const fieldName = namespace.claim([camelCase(label)], "option");
      const type = this.object(member, use, pascalCase(stem, fieldName));
      const field = { name: fieldName, key: fieldName, type, isRequired: false };
      return tags[index]?.size ? this.withTags(field, tags[index]) : field;
    });
    return { kind: "choice", name, fields, links: [], ...about(schema) };
  }

  private withTags(field: Field, tags: Tags): Field {
    // The choice says it already, so the client need not.
    this.unfinished.push(() => {
      for (const inner of field.type.kind === "input" ? field.type.fields : []) {
        const tagging = inner.key === undefined ? undefined : tags.get(inner.key);
        if (tagging?.isImplied || tagging?.values.length === 1) inner.isRequired = false;
      }
    });
    const sent = [...tags].map(
      ([key, it]) => [key, it.isImplied ? it.values[0]! : it.values] as const,
    );
    return { ...field, tags: Object.fromEntries(sent) };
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

function knownByUse(): Record<Use, Known> {
  return { answer: new Map(), input: new Map(), multipart: new Map() };
}

/** Descriptions that were generated repeat a titled schema where they could have referred to it. */
function identityOf(schema: Schema): Schema | string {
  const isRepeatable = schema.name === undefined && textOf(schema.keywords.title) !== undefined;
  return isRepeatable ? JSON.stringify([schema.parts, schema.alternatives]) : schema;
}
