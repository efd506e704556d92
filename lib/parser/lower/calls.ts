// Pipes and calls: a tool or a define in the middle of an expression.
import type { Span } from "../../base/source.js";
import { UNDEFINED } from "../../graph/edges.js";
import { describeKeys } from "../../graph/labels.js";
import type { Expression, Part } from "../../graph/model.js";
import { NO_METHODS } from "../habits.js";
import { keysOf, standardToolOf } from "../names.js";
import type * as Syntax from "../syntax.js";
import { walk } from "../walk.js";
import { callableHandle } from "./declarations.js";
import { inlineDefine } from "./defines.js";
import { isResponse } from "./effects.js";
import { lowerEntry, lowerExpression } from "./expression.js";
import type { CallableHandle, Resolved } from "./handles.js";
import { addLoop } from "./loops.js";
import { addValue, refuse, type ExpressionSite, type Invocation, type Site } from "./site.js";
import { addCall } from "./tools.js";
import { isScalar, Wires } from "./wires.js";

const EFFECTS: ReadonlySet<string> = new Set(["continue", "break", "force"]);

/** `forgives`: a `?.` follows it. */
export function lowerCall(
  site: ExpressionSite,
  syntax: Syntax.Pipe | Syntax.Call,
  forgives = false,
): Expression {
  const { handle, name, steps } = resolveCallee(site, syntax.handle, syntax.kind === "call");
  const callsDefine = syntax.kind === "call" && handle.kind === "callable" && handle.define;
  const checks: Part[] = [];
  const lower = (argument: Syntax.Expression): Expression =>
    callsDefine ? lowerLazyArgument(site, argument, checks) : lowerExpression(site, argument);

  const source = syntax.source && lower(syntax.source);
  const written = syntax.kind === "call" ? syntax.wires : [];
  const values = written.map((wire) => lower(wire.value));

  if (handle.kind === "broken") return UNDEFINED;
  const verb = syntax.kind === "call" ? "call" : "pipe into";
  if (handle.kind !== "callable") {
    const message = `Cannot ${verb} "${name}": it is not a tool or a define`;
    return refuse(site, message, syntax.handle.span, steps.length > 0 ? NO_METHODS : undefined);
  }
  if (isResponse(handle)) {
    // In an expression, the selection would decide whether it runs.
    const hint = "Wire into a handle of it. A wire that gives undefined sets nothing.";
    return refuse(site, `Cannot ${verb} std.response`, syntax.handle.span, hint);
  }
  if (steps.some((step) => typeof step.key === "number")) {
    return refuse(site, `A ${syntax.kind} cannot use an index as its field`, syntax.handle.span);
  }
  if (steps.length > 0 && !source) {
    const message = `Cannot call a field of "${name}" without a first argument to put into it`;
    return refuse(site, message, syntax.handle.span);
  }

  const { span } = syntax;
  const wires = new Wires(name, "argument", site.scope);
  const addWire = (path: string[], value: Expression, at: Span, scalar = false): void => {
    if (wires.nodeAt(path) !== undefined) {
      refuse(site, `This call has "${path.join(".")}" twice`, at);
    }
    const label = name + describeKeys(path);
    const node = addValue(site, { role: "argument", label, span: at, value });
    wires.add({ path, isSpread: false, node, span: at, scalar });
  };
  const pipedInto = source && (steps.length > 0 ? keysOf(steps) : ["in"]);
  if (source) addWire(pipedInto!, source, span);
  for (const [index, { target, value, span: at }] of written.entries()) {
    addWire(keysOf(target.steps), values[index]!, at, isScalar(value));
  }

  const invocation = { site, parts: wires.parts, pipedInto, span };
  const result = invoke(site, handle, invocation, forgives || steps[0]?.safe === true);
  return checks.length === 0 ? result : withChecks(result, checks, span);
}

/**
 * A define may never read an argument, so one that holds a guard or a `force` gets a check:
 *
 *     .label <- describe(row.owner ?? continue)    # drops the row even if `describe` ignores it
 */
function lowerLazyArgument(
  site: ExpressionSite,
  syntax: Syntax.Expression,
  checks: Part[],
): Expression {
  const hasEffects = [...walk(syntax)].some(({ kind }) => EFFECTS.has(kind));
  if (!hasEffects) return lowerExpression(site, syntax);
  const check = lowerEntry(site, "check", [], syntax);
  if (check.pinned) checks.push(check);
  return check.value;
}

function withChecks(value: Expression, checks: Part[], span: Span): Expression {
  const keys = ["result"];
  const parts: Part[] = [{ mode: "set", path: keys, value, span }, ...checks];
  return { kind: "path", base: { kind: "object", parts }, keys, span };
}

/** Like `Handles.resolve`, but a tool that is written with its `std.` name needs no `with`. */
export function resolveCallee(site: Site, path: Syntax.Path, isCall = false): Resolved {
  const standard = site.handles.isDeclared(path) ? undefined : standardToolOf(path, isCall);
  if (!standard) return site.handles.resolve(path);
  const { name, steps } = standard;
  const declaration = { kind: "with", name, as: name, memoize: false, span: name.span } as const;
  return { handle: callableHandle(site, declaration), name: name.text, steps };
}

function invoke(
  site: ExpressionSite,
  handle: CallableHandle,
  invocation: Invocation,
  isForgiving: boolean,
): Expression {
  const { span } = invocation;
  const forgiving = isForgiving && { forgiving: true };
  handle.piped = true;
  if (!handle.define || !site.builder.program.holdsForce(handle.define)) {
    return { kind: "path", base: instantiate(handle, invocation), keys: [], span, ...forgiving };
  }

  // A `force` runs when its scope does, and a pipe may be in a branch that is not chosen.
  // So this define gets a scope of its own: that of a loop over one element.
  const list: Expression = { kind: "literal", value: [null] };
  const once = { list, variable: handle.wires.label, group: site.group, span };
  const base = addLoop(site, once, (inLoop) =>
    instantiate(handle, { ...invocation, site: inLoop }),
  );
  return { kind: "path", base, keys: [0], span, ...forgiving };
}

export function instantiate(handle: CallableHandle, invocation?: Invocation): Expression {
  const { define } = handle;
  return define ? inlineDefine(handle, define, invocation) : addCall(handle, invocation);
}
