import { MAX_NESTING } from "../base/limits.js";
import type { Key } from "../graph/model.js";
import type { Cursor } from "./cursor.js";
import { parseExpression } from "./parse-expression.js";
import { parsePlainString } from "./parse-string.js";
import { nestedTooDeeply } from "./problems.js";
import type { Access, Path, Step } from "./syntax.js";

const UNSAFE_NAMES: ReadonlySet<Key> = new Set(["__proto__", "constructor", "prototype"]);

/** Path: Name Step* */
export function parsePath(cursor: Cursor): Path {
  const first = cursor.token;
  const head = cursor.expectName("a handle");
  const steps = parseSteps(cursor, []);
  for (const step of steps) refuseUnsafe(cursor, step, "Unsafe property traversal");
  return { kind: "path", head, steps, span: cursor.spanFrom(first) };
}

/** AccessStep: Step | ( `.` | `?.` )? `[` Expression? `]` */
export function parseAccessSteps(cursor: Cursor): Access["steps"] {
  const steps: Access["steps"] = [];
  while (atStep(cursor)) {
    const first = cursor.token;
    if (steps.length >= MAX_NESTING) throw nestedTooDeeply(cursor.spanOf(first));
    if (!atOpenStep(cursor)) {
      const step = parseStep(cursor);
      refuseUnsafe(cursor, step, "Unsafe property traversal");
      steps.push(step);
      continue;
    }
    const safe = cursor.accept("?.");
    if (!safe) cursor.accept(".");
    cursor.expect("[");
    const key = cursor.at("]") ? undefined : cursor.nested(() => parseExpression(cursor));
    cursor.expect("]");
    const span = cursor.spanFrom(first);
    steps.push(key ? { kind: "computed", key, safe, span } : { kind: "each", safe, span });
  }
  return steps;
}

/** Only a handle or a call takes steps. `what` is the other kind of value that has just been read. */
export function refuseStepAfter(cursor: Cursor, what: string): void {
  if (!atStep(cursor) || atNextTarget(cursor)) return;
  const hint = 'Name the value first, with "alias name <- …", and put the step after that name.';
  throw cursor.mistake(`A step cannot follow ${what}`, cursor.spanOf(cursor.token), hint);
}

/** Statements need no separator, so `.a <- (x).b <- y` is two wires. */
function atNextTarget(cursor: Cursor): boolean {
  let distance = 0;
  while (atStep(cursor, distance)) {
    if (cursor.peek(distance).text !== "[") distance++;
    const { kind, text } = cursor.peek(distance);
    if (text === "[") distance += 3;
    else if (kind === "name") distance++;
  }
  return ["<-", "=", "{"].includes(cursor.peek(distance).text);
}

/** Target: Name Step* | Step+ | `.` */
export function parseTarget(cursor: Cursor): Path {
  const first = cursor.token;
  if (cursor.at(".") && ["<-", "="].includes(cursor.peek(1).text)) {
    return { kind: "path", steps: [], span: cursor.spanOf(cursor.advance()) };
  }
  const isRelative = cursor.at(".") || (cursor.at("[") && cursor.peek(1).kind === "string");
  const head = isRelative ? undefined : cursor.expectName("a statement");
  const steps = parseTargetSteps(cursor, isRelative ? [parseStep(cursor)] : []);
  return { kind: "path", head, steps, span: cursor.spanFrom(first) };
}

/** ArgumentName: ( Name | Step ) Step* */
export function parseArgumentName(cursor: Cursor): Path {
  const first = cursor.token;
  const steps = parseTargetSteps(cursor, [parseStep(cursor)]);
  return { kind: "path", steps, span: cursor.spanFrom(first) };
}

function parseTargetSteps(cursor: Cursor, first: Step[]): Step[] {
  const steps = parseSteps(cursor, first);
  if (atStep(cursor)) {
    const hint = "To make an object from keys that are data, use std.obj.fromEntries.";
    throw cursor.mistake(
      "The steps of a target must be fixed keys",
      cursor.spanOf(cursor.token),
      hint,
    );
  }
  for (const step of steps) {
    refuseUnsafe(cursor, step, "Unsafe assignment key");
    if (step.safe) cursor.report('A target cannot use "?."', step.span, 'Write ".".');
    if (typeof step.key === "number") {
      cursor.report("A target cannot use an index", step.span, "Wire the whole list.");
    }
  }
  return steps;
}

/** A `[]` is a step only if another follows it. Otherwise it belongs to a loop. */
function atStep(cursor: Cursor, distance = 0): boolean {
  const { text, after } = cursor.peek(distance);
  if (after !== "nothing" || ![".", "?.", "["].includes(text)) return false;
  if (text !== "[" || cursor.peek(distance + 1).text !== "]") return true;
  return distance < 2 * MAX_NESTING && atStep(cursor, distance + 2);
}

/** Whether the step at the cursor is in brackets, and is no lone whole number or quoted key. */
function atOpenStep(cursor: Cursor): boolean {
  const bracket = cursor.at("[") ? 0 : 1;
  if (cursor.peek(bracket).text !== "[") return false;
  const isNegative = cursor.peek(bracket + 1).text === "-";
  const key = bracket + (isNegative ? 2 : 1);
  const { kind, text } = cursor.peek(key);
  const isFixed = /^\d+$/.test(text) || (kind === "string" && !isNegative);
  return !isFixed || cursor.peek(key + 1).text !== "]";
}

function parseSteps(cursor: Cursor, steps: Step[]): Step[] {
  while (atStep(cursor) && !atOpenStep(cursor)) {
    if (steps.length >= MAX_NESTING) throw nestedTooDeeply(cursor.spanOf(cursor.token));
    steps.push(parseStep(cursor));
  }
  return steps;
}

/** Step: ( `.` | `?.` ) Name | ( `.` | `?.` )? `[` ( Integer | String ) `]` */
function parseStep(cursor: Cursor): Step {
  const first = cursor.token;
  const safe = cursor.accept("?.");
  if (!safe) cursor.accept(".");
  if (cursor.accept("[")) {
    const key = parseBracketedKey(cursor);
    cursor.expect("]");
    return { key, safe, bracketed: true, span: cursor.spanFrom(first) };
  }
  // The name of an argument has no dot, and may start a line.
  if (cursor.token !== first && cursor.token.after === "lineBreak") {
    throw cursor.mistake("Expected a field name after the dot", cursor.spanOf(first));
  }
  const hint = 'An index is written [0], and any other key ["like this"].';
  const key = cursor.expectName("a field name", hint).text;
  return { key, safe, bracketed: false, span: cursor.spanFrom(first) };
}

function parseBracketedKey(cursor: Cursor): Key {
  if (cursor.token.kind === "string") return parsePlainString(cursor).value;
  const isNegative = cursor.accept("-");
  if (!/^\d{1,15}$/.test(cursor.token.text)) {
    throw cursor.unexpected("a whole number of at most 15 digits, or a quoted key");
  }
  const index = Number(cursor.advance().text);
  return isNegative ? 0 - index : index;
}

function refuseUnsafe(cursor: Cursor, step: Step, reason: string): void {
  if (!UNSAFE_NAMES.has(step.key)) return;
  const mayBeQuoted = step.key !== "__proto__";
  if (mayBeQuoted && step.bracketed) return;
  const hint = mayBeQuoted ? `For a field of that name, write ["${step.key}"].` : undefined;
  cursor.report(`${reason}: ${step.key}`, step.span, hint);
}
