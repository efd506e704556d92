// Steps that are more than a fixed key: `names[r.status]` and `rows[].id`.
import type { Span } from "../../base/source.js";
import { orElse, reference } from "../../graph/edges.js";
import type { Expression } from "../../graph/model.js";
import type * as Syntax from "../syntax.js";
import { lowerCall } from "./calls.js";
import { lowerExpression } from "./expression.js";
import { addLoop } from "./loops.js";
import { lowerPath, readSteps } from "./reads.js";
import { addValue, type ExpressionSite } from "./site.js";

/** A computed step has its key lowered first, so that it is evaluated once for a whole list. */
type Step = Syntax.Step | Syntax.EachStep | { kind: "computed"; key: Expression };

interface Reading {
  site: ExpressionSite;
  lenient: boolean;
  span: Span;
}

export function lowerAccess(
  site: ExpressionSite,
  { base, steps, span }: Syntax.Access,
): Expression {
  const written = [...(base.kind === "path" ? base.steps : []), ...steps];
  const lenient = site.lenient || written.some((step) => step.safe);
  const forgives = steps[0]!.safe;
  const start =
    base.kind === "path"
      ? lowerPath(site, base, { lenient, forgives })
      : lowerCall(site, base, forgives);

  const lowered = steps.map((step): Step => {
    if (step.kind !== "computed") return step;
    const value = lowerExpression(site, step.key);
    const key = addValue(site, { role: "argument", label: "key", span: step.span, value });
    return { kind: "computed", key: reference(key) };
  });
  return applySteps({ site, lenient, span }, start, lowered);
}

function applySteps(reading: Reading, base: Expression, steps: Step[]): Expression {
  const { site, lenient, span } = reading;
  const plainCount = steps.findIndex((step) => step.kind !== undefined);
  const plain = (plainCount < 0 ? steps : steps.slice(0, plainCount)) as Syntax.Step[];
  const keys = plain.map((step) => step.key);
  const value = keys.length > 0 ? readSteps(site, base, keys, { lenient, span }) : base;

  const [step, ...rest] = steps.slice(plain.length);
  if (!step) return value;
  if (step.kind !== "computed") return readEach(reading, value, rest);
  const lookup: Expression = { kind: "lookup", operands: [value, step.key], lenient, span };
  return applySteps(reading, lookup, rest);
}

/** `rows[].owner.id` is `rows[] as row { . <- row?.owner?.id ?? null }`, but for failures of `row`. */
function readEach({ site, span }: Reading, list: Expression, steps: Step[]): Expression {
  const group = site.builder.addGroup({ kind: "loop", label: "each", parent: site.group });
  return addLoop(site, { list, variable: "each", group, span }, (inLoop, element) => {
    const inner = { site: { ...site, ...inLoop }, lenient: true, span };
    return orElse(applySteps(inner, reference(element), steps), { kind: "literal", value: null });
  });
}
