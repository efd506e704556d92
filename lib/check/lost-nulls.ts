// A PATCH clears a field with null, but `httpCall` leaves out the data fields that are null.
import { getNullableType, isInputObjectType, isListType, isNonNullType } from "graphql";
import type { GraphQLSchema, GraphQLType } from "graphql";
import type { Key } from "../graph/model.js";
import { CONFIGURATION_FIELDS } from "../upstream/request.js";
import type { Check } from "./check.js";
import type { HttpCall } from "./http-call.js";
import { inputOf } from "./schema.js";
import type { InputShape, Placed } from "./shapes.js";
import { asWritten, inputKeysOf } from "./written.js";

type InputFields = InputShape["fields"];
/** Undefined where no schema tells. */
type MaybeType = GraphQLType | undefined;

export function checkLostNulls(
  check: Check,
  call: HttpCall,
  schema: GraphQLSchema | undefined,
): void {
  if (!call.methods?.includes("PATCH") || sendsForm(call)) return;
  const { graph } = call;
  const args = schema && inputOf(schema, graph.operation)?.fields;

  const mayBeNull = ({ value }: Placed): boolean => {
    const { base, keys } = asWritten(graph, value);
    if (base.kind === "literal") return base.value === null && keys.length === 0;
    return Boolean(inputKeysOf(graph, value)?.length) && !isNonNullType(typeAt(args, keys));
  };
  const mayHoldNull = ({ value }: Placed): boolean => {
    const keys = inputKeysOf(graph, value);
    if (!keys) return false;
    const fields = keys.length === 0 ? args : fieldsOf(typeAt(args, keys));
    return !fields || [...fields.values()].some((type) => !isNonNullType(type));
  };

  const field = [...call.inputs].find(([name, placed]) => {
    return !CONFIGURATION_FIELDS.includes(name) && mayBeNull(placed);
  });
  const whole = call.parts.find((part) => part.path.length === 0 && mayHoldNull(part));
  const culprit = field?.[1] ?? whole;
  if (!culprit) return;
  const what = field ? `"${field[0]}" if it is null` : "the fields that are null";
  const message = `This PATCH leaves out ${what}, so a client cannot clear ${field ? "it" : "them"}`;
  const hint = "Wire the data to http.body, which keeps nulls and leaves out only what is absent.";
  check.report("http-input", culprit.span, message, hint);
}

/** A form has no way to write null. */
function sendsForm(call: HttpCall): boolean {
  return [...call.fieldsOf(call.inputs.get("headers"))]
    .filter(([name]) => name.toLowerCase() === "content-type")
    .some(([, type]) => call.textsOf(type).some((text) => /form-(data|urlencoded)/i.test(text)));
}

function typeAt(args: InputFields | undefined, [first, ...keys]: Key[]): MaybeType {
  return keys.reduce<MaybeType>(
    (outer, key) => {
      const type = outer && getNullableType(outer);
      return isListType(type) ? type.ofType : fieldsOf(type)?.get(String(key));
    },
    args?.get(String(first)),
  );
}

function fieldsOf(declared: MaybeType): InputFields | undefined {
  const type = declared && getNullableType(declared);
  if (!isInputObjectType(type)) return undefined;
  return new Map(Object.values(type.getFields()).map((field) => [field.name, field.type]));
}
