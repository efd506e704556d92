// The types of values after `std.obj.decode`, `encode`, `camelCase` and `snakeCase`.
import type { MemberDefinition } from "../../std/shapes/definition.js";
import { BIG_INTEGER, itemShape, Shapes, type Shape } from "../../std/shapes/shape.js";
import {
  ANY,
  either,
  fieldOf,
  isAny,
  listOf,
  objectsIn,
  once,
  recordOf,
  SCALAR,
} from "./data-types.js";
import type { DataField, DataType, Form, ObjectForm } from "./model.js";

/** A form must stay the same object each time, or a walk through a type that holds itself never ends. */
const renamed = new WeakMap<Form, Map<unknown, Form>>();

function remembered(form: Form, renaming: unknown, make: () => Form): Form {
  const known = renamed.get(form) ?? new Map<unknown, Form>();
  renamed.set(form, known);
  if (!known.has(renaming)) known.set(renaming, make());
  return known.get(renaming)!;
}

export function respelled(type: DataType, spell: (key: string) => string): DataType {
  const inner = (part: () => DataType): (() => DataType) => once(() => respelled(part(), spell));
  return type.map((form) =>
    remembered(form, spell, () => {
      if (form.kind === "list") return listOf(inner(form.items), form.name);
      if (form.kind !== "object") return form;
      const fields = once(() => {
        const entries = [...form.fields()];
        return new Map(entries.map(([key, it]) => [spell(key), { ...it, type: inner(it.type) }]));
      });
      return { kind: "object", name: form.name, fields, rest: form.rest && inner(form.rest) };
    }),
  );
}

/** One direction of a table of shapes. */
export class Translation {
  private readonly shapes: Shapes;

  constructor(
    private readonly direction: "decode" | "encode",
    table: unknown,
  ) {
    this.shapes = new Shapes(direction, table);
  }

  of(type: DataType, name: string | undefined): DataType {
    if (name === undefined || name === BIG_INTEGER) return type;
    const item = itemShape(name);
    const shape = item === undefined ? this.find(name) : undefined;
    if (item === undefined && (!shape || shape.choices)) return ANY;
    if (shape?.members) return this.asMembers(type, shape.members);

    return type.map((form) => {
      if (form.kind === "list") return listOf(() => this.of(form.items(), item ?? name), form.name);
      if (form.kind === "scalar") return shape?.values ? SCALAR[0]! : form;
      return form.kind === "object" && shape ? this.ofObject(form, shape) : form;
    });
  }

  private find(name: string): Shape | undefined {
    try {
      return this.shapes.find(name);
    } catch {
      // The run will say what is wrong with the table.
      return undefined;
    }
  }

  private asMembers(type: DataType, members: MemberDefinition[]): DataType {
    const objects = objectsIn(type);
    if (this.direction === "encode" || isAny(type)) return ANY;
    const types = members.map((member): DataType => {
      if (member.text !== undefined) return [withTypename(holderOf(member.text), member.type)];
      const fitting = objects.filter((form) => mayFit(form, member));
      const forms = objectsIn(this.of(fitting.length > 0 ? fitting : objects, member.type));
      return forms.length > 0 ? forms.map((form) => withTypename(form, member.type)) : ANY;
    });
    return either(types);
  }

  private ofObject(form: ObjectForm, shape: Shape): Form {
    if (this.direction === "encode") {
      return remembered(form, shape.keys, () => this.encoded(form, shape));
    }
    return remembered(form, shape, () => this.decoded(form, shape));
  }

  private decoded(form: ObjectForm, shape: Shape): ObjectForm {
    const fields = once(() => {
      const found = new Map<string, DataField>();
      for (const [key, field] of form.fields()) {
        const name = shape.nameFor(key);
        if (name !== null) found.set(name, this.ofField(field, shape.fields.get(name)));
      }
      return shape.rest === undefined ? found : found.set(shape.rest, { type: () => ANY });
    });
    const keyFor = (name: string): string => shape.keyFor(name);
    return { kind: "object", name: form.name, fields, keyFor, rest: form.rest && (() => ANY) };
  }

  private encoded(form: ObjectForm, shape: Shape): ObjectForm {
    const fields = once(() => {
      const found = new Map<string, DataField>();
      for (const [name, field] of form.fields()) {
        if (name === shape.rest) continue;
        found.set(shape.keyFor(name), this.ofField(field, shape.fields.get(name)));
      }
      return found;
    });
    const isOpen = form.rest !== undefined || shape.rest !== undefined;
    return { kind: "object", fields, rest: isOpen ? () => ANY : undefined };
  }

  private ofField(field: DataField, shape: string | undefined): DataField {
    return { ...field, type: once(() => this.of(field.type(), shape)) };
  }
}

/** Of a member that is text upstream. */
function holderOf(field: string): ObjectForm {
  return remembered(SCALAR[0]!, `holder of ${field}`, () =>
    recordOf({ [field]: SCALAR }),
  ) as ObjectForm;
}

function mayFit(form: ObjectForm, { has = [], hasAny, where = {} }: MemberDefinition): boolean {
  const mayBe = (key: string, wanted: unknown[]): boolean =>
    wanted.includes(null) ||
    (fieldOf(form, key)?.type() ?? []).some(
      (it) => it.kind !== "scalar" || (it.values?.some((value) => wanted.includes(value)) ?? true),
    );
  return (
    has.every((key) => fieldOf(form, key)) &&
    (hasAny?.some((key) => fieldOf(form, key)) ?? true) &&
    Object.entries(where).every(([key, wanted]) => mayBe(key, wanted))
  );
}

function withTypename(form: ObjectForm, typename: string): Form {
  return remembered(form, typename, () => {
    const fields = once(() => new Map(form.fields()).set("__typename", { type: () => SCALAR }));
    return { ...form, typename, fields };
  });
}
