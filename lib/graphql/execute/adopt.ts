// A bridge builds only what is selected. If the query asks for plain fields in the order of their
// wires, its result is the response already, and needs a check of its scalars but no copy.
import type { GraphQLObjectType } from "graphql";
import { canCompile } from "../../base/generated-code.js";
import type { Owned } from "../../scheduler/index.js";
import { instantiate, MAX_GENERATED_FIELDS, scalarCode } from "./code.js";
import type { FieldPlan, ValuePlan } from "./plan.js";

/**
 * If a value can go into the response as it is, once an absent field is null and an ID is text, this
 * gives the number of its fields and items. If not it gives false, and is completed like any other.
 */
export type Adopter = (value: unknown) => number | false;

/** Undefined if no value of this form can be adopted. */
export function generateAdopter(plan: ValuePlan, owned: Owned | undefined): Adopter | undefined {
  const writer = new AdopterWriter();
  if (!owned || !canCompile() || !writer.writeValue(plan, owned, "value")) return undefined;
  return instantiate(
    `function adopt(value) { let count = 0; ${writer.lines.join("\n")} return count; }`,
    {},
  );
}

/** Each method says whether the part that it was given can be adopted at all. */
class AdopterWriter {
  readonly lines: string[] = [];
  private variableCount = 0;

  writeValue(plan: ValuePlan, owned: Owned, value: string): boolean {
    if (plan.kind !== owned.kind) return false;
    return owned.kind === "list"
      ? this.writeList(plan, owned.item, value)
      : this.writeObject(plan, owned.fields, value);
  }

  private writeList(plan: ValuePlan, item: Owned | undefined, list: string): boolean {
    const index = this.newVariable();
    this.lines.push(`if (${list} === null) { ${plan.isNonNull ? "return false;" : ""} }
      else for (let ${index} = 0; ${index} < ${list}.length; ${index}++) { count++;`);
    const isPossible = this.writeMember(plan.item!, item, `${list}[${index}]`);
    this.lines.push("}");
    return isPossible;
  }

  private writeObject(
    plan: ValuePlan,
    made: Map<string, Owned | undefined>,
    object: string,
  ): boolean {
    const type = plan.type as GraphQLObjectType;
    if (type.isTypeOf) return false;
    const { fields } = plan.objectFor(type);
    const keys = [...made.keys()];
    const isAsMade = ({ kind, key, definition }: FieldPlan, index: number): boolean =>
      kind === "property" && key === definition.name && key === keys[index];
    if (fields.length !== keys.length || !fields.every(isAsMade)) return false;

    this.lines.push(`count += ${fields.length};`);
    return fields.every(({ key, value }) => {
      return this.writeMember(value, made.get(key), `${object}[${JSON.stringify(key)}]`);
    });
  }

  /** `member` is code that reads it, and that can be assigned to. */
  private writeMember(plan: ValuePlan, owned: Owned | undefined, member: string): boolean {
    const value = this.newVariable();
    if (this.variableCount > MAX_GENERATED_FIELDS) return false;
    this.lines.push(`const ${value} = ${member};`);
    if (owned) return this.writeValue(plan, owned, value);

    const code = scalarCode(plan, { value, target: member, otherwise: "return false;" });
    if (code) this.lines.push(code);
    return code !== undefined;
  }

  private newVariable(): string {
    return `v${this.variableCount++}`;
  }
}
