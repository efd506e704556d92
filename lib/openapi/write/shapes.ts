// The table by which `std.obj.decode` and `std.obj.encode` translate an API's values.
import { toCamelCase, toSnakeCase } from "../../std/key-case.js";
import type { ShapeDefinition } from "../../std/shapes/definition.js";
import { BIG_INTEGER } from "../../std/shapes/shape.js";
import { innermost, type Field, type NamedType, type ObjectType, type Type } from "../model/api.js";

export class ShapeTable {
  /** The types whose values are translated or checked on their way. */
  private readonly shaped = new Set<NamedType>();

  constructor(private readonly types: NamedType[]) {
    // A type differs if one inside it does, and types may contain each other.
    let before;
    do {
      before = this.shaped.size;
      for (const type of types.toReversed()) {
        if (!this.shaped.has(type) && this.differs(type)) this.shaped.add(type);
      }
    } while (this.shaped.size > before);
  }

  /** Undefined if values of the type are the same on both sides. */
  shapeOf(type: Type): string | undefined {
    const inner = innermost(type);
    if (inner.kind === "scalar" || !this.shaped.has(inner)) return undefined;
    const isAnswer = inner.kind === "object" || inner.kind === "union";
    return isAnswer && type.kind === "list" ? `[${this.shapeOf(type.item)}]` : inner.name;
  }

  /** In JSON, a long integer must also lose the quotes that a client put around it. */
  shapeInJson(type: Type): string | undefined {
    return innermost(type).name === "BigInt" ? BIG_INTEGER : this.shapeOf(type);
  }

  definitions(): Record<string, ShapeDefinition> {
    const shaped = this.types.filter((type) => this.shaped.has(type));
    return Object.fromEntries(shaped.map((type) => [type.name, this.define(type)]));
  }

  private differs(type: NamedType): boolean {
    if (type.kind === "enum") return type.values.some(({ name, key }) => name !== key);
    // Even an answer with the right keys has a shape, which refuses what is no object at all.
    if (type.kind !== "input") return true;
    return type.fields.some(
      (field) =>
        mustBeListed(field, false) || field.isBlankIfNull || this.shapeOfField(type, field),
    );
  }

  private shapeOfField(owner: ObjectType, { type }: Field): string | undefined {
    return owner.kind === "object" ? this.shapeOf(type) : this.shapeInJson(type);
  }

  private define(type: NamedType): ShapeDefinition {
    if (type.kind === "enum") {
      return { values: Object.fromEntries(type.values.map(({ name, key }) => [name, key])) };
    }
    if (type.kind === "union") {
      return { members: type.members.map(({ type, ...test }) => ({ type: type.name, ...test })) };
    }
    const shapes = type.fields.map(
      (field) => [field.name, this.shapeOfField(type, field)] as const,
    );
    if (type.kind === "choice") {
      const choices = Object.fromEntries(shapes.map(([name, shape]) => [name, shape ?? null]));
      const tags = type.fields.flatMap(({ name, tags }) => (tags ? [[name, tags] as const] : []));
      return { choices, ...(tags.length > 0 && { tags: Object.fromEntries(tags) }) };
    }
    const fields = shapes.flatMap(([name, shape]) => (shape ? [[name, shape] as const] : []));
    const blanks = type.fields.filter((field) => field.isBlankIfNull).map(({ name }) => name);
    return {
      ...spelling(type),
      ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
      ...(blanks.length > 0 && { blanks }),
    };
  }
}

/** The shorter way to say how the keys are spelled: one by one, or as snake_case with exceptions. */
function spelling({ fields, hiddenKeys = [] }: ObjectType): ShapeDefinition {
  const keysOf = (listed: Pick<Field, "name" | "key">[]): ShapeDefinition =>
    listed.length > 0 ? { keys: Object.fromEntries(listed.map((it) => [it.name, it.key!])) } : {};

  const rest = fields.find(({ key }) => key === undefined);
  if (rest) {
    // GraphQL keeps such names for itself, so no field reads them.
    const hidden = hiddenKeys.map((key) => ({ name: `__hidden_${key}`, key }));
    return { ...keysOf([...fields.filter((field) => field !== rest), ...hidden]), rest: rest.name };
  }
  const oneByOne = fields.filter((field) => mustBeListed(field, false));
  const exceptions = fields.filter((field) => mustBeListed(field, true));
  const isSnakeCase = exceptions.length < oneByOne.length;
  return isSnakeCase ? { case: "snake", ...keysOf(exceptions) } : keysOf(oneByOne);
}

function mustBeListed({ name, key }: Field, isSnakeCase: boolean): boolean {
  // Listed, an absent `constructor` is null, and not the one that every object inherits.
  if (key === undefined || name in Object.prototype) return true;
  return isSnakeCase ? toSnakeCase(name) !== key || toCamelCase(key) !== name : name !== key;
}
