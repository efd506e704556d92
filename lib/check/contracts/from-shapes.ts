// The type of an expression. Unlike its shapes, that means something outside its own bridge too.
import type { Expression, Part } from "../../graph/model.js";
import { shapeOfInput, type InputShape, type Shape, type Shapes } from "../shapes.js";
import { ANY, either, fieldsIn, isAny, listOf, objectsIn, once, SCALAR } from "./data-types.js";
import type { DataField, DataType, ObjectForm } from "./model.js";

export class ExpressionTypes {
  /** Input types can hold themselves. */
  private readonly inputs = new Map<string, ObjectForm>();

  constructor(private readonly shapes: Shapes) {}

  of(value: Expression): DataType {
    return either(this.shapes.of(value).map((shape) => this.ofShape(shape)));
  }

  ofParts(parts: Part[]): ObjectForm {
    const members = this.shapes.membersOf(parts);
    const spreads = members.spreads.map(({ value, span }) => ({ type: this.of(value), span }));
    const sources = objectsIn(either(spreads.map(({ type }) => type)));
    const isOpen = spreads.some(({ type }) => isAny(type)) || sources.some(({ rest }) => rest);

    const fields = once(() => {
      const found = new Map<string, DataField>();
      for (const { type, span } of spreads) {
        for (const [name, field] of fieldsIn(type)) {
          found.set(name, { ...eitherField(found.get(name), field), span: field.span ?? span });
        }
      }
      for (const [name, { value, span }] of members.fields) {
        found.set(name, eitherField(found.get(name), { type: once(() => this.of(value)), span }));
      }
      return found;
    });
    const { name, keyFor } = sources.find((form) => form.name !== undefined) ?? {};
    return { kind: "object", name, keyFor, fields, rest: isOpen ? () => ANY : undefined };
  }

  private ofShape(shape: Shape): DataType {
    switch (shape.kind) {
      case "unknown":
        return ANY;
      case "data":
        return shape.type;
      case "scalar":
        return SCALAR;
      case "list":
        return [listOf(() => either(shape.items.map(({ value }) => this.of(value))))];
      case "object":
        return [this.ofParts(shape.parts)];
      case "input":
        return [this.ofInput(shape)];
      case "inputList":
        return [listOf(() => this.ofShape(shapeOfInput(shape.element)))];
    }
  }

  private ofInput({ name, fields: declared }: InputShape): ObjectForm {
    if (!this.inputs.has(name)) {
      const fields = new Map<string, DataField>();
      for (const [key, type] of declared) {
        fields.set(key, { type: once(() => this.ofShape(shapeOfInput(type))) });
      }
      this.inputs.set(name, { kind: "object", fields: () => fields });
    }
    return this.inputs.get(name)!;
  }
}

function eitherField(earlier: DataField | undefined, later: DataField): DataField {
  return earlier ? { ...later, type: once(() => either([earlier.type(), later.type()])) } : later;
}
