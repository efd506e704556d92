import type { Key } from "../graph/model.js";
import { MAX_NESTING } from "../base/limits.js";
import type { Cursor } from "./cursor.js";
import { unescape } from "./parse-string.js";
import { nestedTooDeeply } from "./problems.js";
import type { Path, Step } from "./syntax.js";

const UNSAFE_NAMES: ReadonlySet<Key> = new Set(["__proto__", "constructor", "prototype"]);

/** Path: Name Step* */
export function parsePath(cursor: Cursor): Path {
  const first = cursor.token;
  const head = cursor.expectName("a handle");
  const steps = parseSteps(cursor, []);
  for (const step of steps) refuseUnsafe(cursor, step, "Unsafe property traversal");
  return { kind: "path", head, steps, span: cursor.spanFrom(first) };
}

/** Target: Name Step* | Step+ */
export function parseTarget(cursor: Cursor): Path {
  const first = cursor.token;
  const isRelative = cursor.at(".") || (cursor.at("[") && cursor.peek(1).kind === "string");
  const head = isRelative ? undefined : cursor.expectName("a statement");
  const steps = parseSteps(cursor, isRelative ? [parseStep(cursor)] : []);
  for (const step of steps) {
    refuseUnsafe(cursor, step, "Unsafe assignment key");
    if (step.safe) cursor.report('A target cannot use "?."', step.span, 'Write ".".');
    if (typeof step.key === "number") {
      cursor.report("A target cannot use an index", step.span, "Wire the whole list.");
    }
  }
  return { kind: "path", head, steps, span: cursor.spanFrom(first) };
}

function parseSteps(cursor: Cursor, steps: Step[]): Step[] {
  const atIndex = (): boolean => cursor.touches("[") && cursor.peek(1).text !== "]";
  while (cursor.touches(".") || cursor.touches("?.") || atIndex()) {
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
  if (cursor.token.after === "lineBreak") {
    throw cursor.mistake("Expected a field name after the dot", cursor.spanOf(first));
  }
  const hint = 'An index is written [0], and any other key ["like this"].';
  const key = cursor.expectName("a field name", hint).text;
  return { key, safe, bracketed: false, span: cursor.spanFrom(first) };
}

function parseBracketedKey(cursor: Cursor): Key {
  if (cursor.token.kind === "string") return unescape(cursor.advance().text.slice(1, -1));
  const isNegative = cursor.accept("-");
  if (!/^\d{1,15}$/.test(cursor.token.text)) {
    const hint = "To look up by a value, use std.arr.find.";
    throw cursor.unexpected("a whole number or a quoted key", hint);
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
