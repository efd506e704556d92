// A test's answers, against the descriptions of their upstreams.
import { hasFields } from "../base/values.js";
import type { Check } from "../check/check.js";
import { fieldOf, isAny, itemsOf, nameOf, typeAt } from "../check/contracts/data-types.js";
import type { DataType, Form } from "../check/contracts/model.js";
import { describeAbsence, describeKind } from "../check/contracts/wording.js";
import { Shapes } from "../check/shapes.js";
import type { CallNode, Graph } from "../graph/model.js";
import type { CallSettings } from "../upstream/types.js";
import { nearest, type Located } from "./files/values.js";
import { kindOf } from "./outline.js";
import type { ListedExchange } from "./running/listed.js";
import type { Problem } from "./running/outcome.js";

/** Undefined for a request that a tool of the user's has made by itself. */
export function callOf(
  { document }: Check,
  { source }: CallSettings,
): { graph: Graph; node: CallNode } | undefined {
  const [operation = "", id] = source!.place.split(" ");
  const graph = document.operations[operation];
  const node = graph?.nodes[Number(id)];
  return node?.kind === "call" ? { graph: graph!, node } : undefined;
}

/** A field that is left out is no contradiction, since a test lists only what it needs. */
export function contradictions(
  check: Check,
  { settings, answer, written }: ListedExchange,
): Problem[] {
  const call = callOf(check, settings);
  const { response, status = 200 } = answer ?? {};
  if (!call || !check.contracts || typeof response !== "object" || status >= 300) return [];
  const shapes = new Shapes(check, call.graph, undefined);
  const { endpoints = [] } = check.contracts.describe(call.graph, call.node, shapes) ?? {};
  return misfitsIn(
    nearest(written!, ["response"]),
    endpoints.flatMap((it) => it.answer()),
  );
}

function misfitsIn(found: Located, type: DataType): Problem[] {
  const { value, members = new Map<string, Located>() } = found;
  if (value === null || value === undefined || type.length === 0 || isAny(type)) return [];
  const fitting = type.filter((form) => fits(value, form));
  if (fitting.length === 0) {
    const values = type.flatMap((form) => (form.kind === "scalar" && form.values) || []);
    const described = values.length > 0 ? `one of ${values.join(", ")}` : describeKind(type);
    return [{ message: `By its description, ${nameOf(type)} is ${described}`, place: found }];
  }
  return [...members].flatMap(([key, member]) => {
    if (!hasFields(value)) return misfitsIn(member, itemsOf(fitting));
    const isDescribed = fitting.some((form) => fieldOf(form, key));
    if (isDescribed) return misfitsIn(member, typeAt(fitting, [key]));
    const { message, hint } = describeAbsence(fitting, key);
    return { message, place: member.key!, details: [hint] };
  });
}

function fits(value: NonNullable<unknown>, form: Form): boolean {
  if (form.kind === "list") return Array.isArray(value);
  if (form.kind !== "scalar") return hasFields(value);
  const isOfType =
    typeof value === form.type || (form.type === "number" && kindOf(value) === "a number");
  return isOfType && (form.values?.some((it) => String(it) === String(value)) ?? true);
}
