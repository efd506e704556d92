// From schemas to the types that `check` follows through a bridge.
import { hasFields, type Fields } from "../base/values.js";
import { ANY, either, listOf, once } from "../check/contracts/data-types.js";
import type { DataField, DataType, Form, ObjectForm } from "../check/contracts/model.js";
import type { Schema, Schemas } from "./model/schemas.js";
import { Subtypes } from "./model/subtypes.js";
import { textOf } from "./read/loose.js";

/** Keywords by which an object may have fields that are not among its properties. */
const OPENERS = ["patternProperties", "unevaluatedProperties", "dependentSchemas", "then", "else"];

export class DataTypes {
  private readonly known = new Map<Schema, DataType>();
  private readonly subtypes: Subtypes;

  constructor(
    private readonly schemas: Schemas,
    components: Fields,
    private readonly use: "answer" | "input",
  ) {
    this.subtypes = new Subtypes(schemas, components);
  }

  /** The type of a value that fits all of `written`. `place` names it if nothing else does. */
  of(written: unknown[], place: string, owner = place): DataType {
    const schema = this.schemas.of(written);
    if (!this.known.has(schema)) {
      const types = this.variantsOf(schema).map((it) => this.formsOf(it, place, owner));
      this.known.set(schema, types.length > 0 ? either(types) : ANY);
    }
    return this.known.get(schema)!;
  }

  /** The members of its alternatives at any depth, or else itself with its subtypes. */
  private variantsOf(schema: Schema, passed = new Set([schema])): Schema[] {
    if (schema.hasSecondChoice) return [this.schemas.of([])];
    if (schema.alternatives.length === 0) {
      const subtypes = this.subtypes
        .of(schema)
        .map((it) => this.schemas.of([this.schemas.component(it)]));
      return [schema, ...subtypes];
    }
    return schema.alternatives.flatMap((written) => {
      const alone = this.schemas.of([written]);
      if (passed.has(alone)) return [];
      return this.variantsOf(this.schemas.member(schema, written), passed.add(alone));
    });
  }

  private formsOf(schema: Schema, place: string, around: string): DataType {
    const { types, keywords, values } = schema;
    const [name, owner] = [schema.name ?? place, schema.name ?? around];
    if (types.length === 0 || schema.alternatives.length > 0) return ANY;
    const forms = types.flatMap((type): Form | DataType => {
      if (type === "object") return this.object(schema, name, owner);
      if (type === "array") {
        const isTuple = schema.items.some(Array.isArray) || "prefixItems" in keywords;
        return listOf(() => (isTuple ? ANY : this.of(schema.items, name, owner)), name);
      }
      const format = textOf(keywords.format);
      if (type === "string") {
        return { kind: "scalar", name, type, format, values: values?.map(String) };
      }
      if (type === "boolean") return { kind: "scalar", name, type, values };
      return /^(integer|number)$/.test(type)
        ? { kind: "scalar", name, type: "number", values }
        : ANY;
    });
    // Descriptions also list properties under another type, or under none that they meant.
    return schema.properties.size > 0 && !types.includes("object") ? ANY : forms;
  }

  private object(schema: Schema, name: string, owner: string): ObjectForm | DataType {
    const { properties, required, keywords } = schema;
    const { additionalProperties: more } = keywords;
    const isFreeForm = properties.size === 0 && more === undefined;
    if (isFreeForm) return ANY;

    const fields = once(() => {
      const found = new Map<string, DataField>();
      for (const key of required) {
        if (!properties.has(key)) found.set(key, { type: () => ANY, isRequired: true });
      }
      for (const [key, written] of properties) {
        const { description, isDeprecated, isReadOnly, isWriteOnly } =
          this.schemas.remarks(written);
        if (isWriteOnly && this.use === "answer") continue;
        const type = once(() => this.of(written, `"${key}" of ${owner}`, owner));
        found.set(key, {
          type,
          description,
          isDeprecated,
          isRequired: required.has(key) && !isReadOnly,
        });
      }
      return found;
    });
    const isOpen =
      more === true || OPENERS.some((key) => key in keywords && keywords[key] !== false);
    const ofMore = (): DataType => (isOpen ? ANY : this.of([more], `a value of ${name}`, owner));
    return {
      kind: "object",
      name,
      fields,
      rest: isOpen || hasFields(more) ? once(ofMore) : undefined,
    };
  }
}
