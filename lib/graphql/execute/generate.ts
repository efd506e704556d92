// Writes the function that completes the fields of one object. For a property of a built-in
// scalar type it is a read and a type test:
//
//     v0 = source["name"];
//     if (typeof v0 !== "string") v0 = completeProperty(…);
import { canCompile, declareObjectMaker } from "../../base/generated-code.js";
import { instantiate, MAX_GENERATED_FIELDS, scalarCode } from "./code.js";
import { completeOrHandleError } from "./complete.js";
import { asError, handleFieldError } from "./errors.js";
import { executeField, completeProperty } from "./fields.js";
import type { Completers, FieldPlan, ObjectPlan } from "./plan.js";
import { positionIn } from "./position.js";

/** An object of scalars that all fit never needs its position. */
const HERE = "(here ??= positionIn(parent, key, plan))";

export function generateCompleters({ fields }: ObjectPlan): Completers | undefined {
  if (fields.length > MAX_GENERATED_FIELDS || !canCompile()) return undefined;
  const values = fields.map((_, index) => `v${index}`).join(", ");
  const complete = `function complete(plan, source, parent, key) {
    let here;
    try {
      const isPlain = typeof source === "object" && source !== null &&
        typeof source.then !== "function" && !(source instanceof Error);
      if (!isPlain) return completeOrHandleError(plan, source, parent, key);
      if (parent.builder.spend(${fields.length}, plan)) return null;
      ${fields.map(fieldCode).join("\n")}
      const result = new Result(${values});
      if (here !== undefined) here.container = result;
      return result;
    } catch (thrown) {
      here?.nullify();
      return handleFieldError(plan, thrown, parent, key);
    }
  }`;
  // A loop of its own calls one function only, which V8 can then inline.
  const completeItems = `function completeItems(plan, list, here) {
    const items = new Array(list.length);
    let index = 0;
    for (; index < list.length; index++) items[index] = complete(plan, list[index], here, index);
    if (index < items.length) items.length = index;
    return items;
  }`;
  const code = `(() => { ${complete} ${completeItems} return { complete, completeItems }; })()`;
  const runtime = {
    asError,
    executeField,
    completeProperty,
    completeOrHandleError,
    handleFieldError,
    positionIn,
  };
  const keys = fields.map(({ key }) => key);
  return instantiate(code, { ...runtime, fields }, declareObjectMaker("Result", keys));
}

/** Statements that leave the field's part of the response in a variable. */
function fieldCode(field: FieldPlan, index: number): string {
  const [v, plan] = [`v${index}`, `fields[${index}]`];
  if (field.kind === "typename") return `const ${v} = ${JSON.stringify(field.parentType.name)};`;
  if (field.kind !== "property") return `const ${v} = executeField(${plan}, source, ${HERE});`;

  const read = `let ${v};
    try { ${v} = source[${JSON.stringify(field.definition.name)}]; }
    catch (thrown) { ${v} = asError(thrown); }`;
  const general = `${v} = completeProperty(${plan}, source, ${v}, ${HERE});`;
  const ifScalar = scalarCode(field.value, { value: v, target: v, otherwise: general });
  if (ifScalar) return `${read}\n${ifScalar}`;
  const ifNull = field.value.isNonNull ? "" : `if (${v} == null) ${v} = null; else`;
  const direct = `${plan}.value.complete(${plan}.value, ${v}, ${HERE}, ${JSON.stringify(field.key)})`;
  return `${read}\n${ifNull} if (typeof ${v} === "function") ${general} else ${v} = ${direct};`;
}
