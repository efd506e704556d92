import { spanning } from "../base/source.js";
import type { Cursor } from "./cursor.js";
import { NO_METHODS, USE_LOOP } from "./habits.js";
import { atJson, parseConstant, parseValueLiteral } from "./parse-literal.js";
import { parseAccessSteps, parseArgumentName, parsePath, refuseStepAfter } from "./parse-path.js";
import { parseBody } from "./parse-statement.js";
import { parseHandleName, RESERVED_WORDS } from "./parse-with.js";
import type { Call, ChainOperator, Expression, LoopControl, Path, Raise, Wire } from "./syntax.js";

/** `inBranch`: a `?` is waiting for its colon, so a colon need not be a pipe. */
type Rule = (cursor: Cursor, inBranch: boolean) => Expression;

const CONTROL_WORDS: ReadonlySet<string> = new Set(["throw", "panic", "continue", "break"]);

/** A rule for: `first` ( operator `next` )* */
function chainOf(allowed: ChainOperator[], first: Rule, next: Rule = first): Rule {
  return (cursor, inBranch) => {
    const head = first(cursor, inBranch);
    const operands = [head];
    const operators: ChainOperator[] = [];
    while (allowed.includes(cursor.token.text as ChainOperator)) {
      operators.push(cursor.advance().text as ChainOperator);
      operands.push(next(cursor, inBranch));
    }
    if (operators.length === 0) return head;
    return { kind: "chain", operators, operands, span: spanning(head.span, operands.at(-1)!.span) };
  };
}

// The precedence levels, tightest first.
const parseProduct = chainOf(["*", "/", "%"], parseNegation);
const parseSum = chainOf(["+", "-"], parseProduct);
const parseComparison = chainOf(["==", "!=", "<", "<=", ">", ">="], parseSum);
const parseAnd = chainOf(["and"], parseNot);
const parseOr = chainOf(["or"], parseAnd);
const parseGate = chainOf(["||", "??"], parseConditional, parseAlternative);
const parseGateOrControl = chainOf(["||", "??"], parseAlternative);
const parseCatch = chainOf(["catch"], parseGate, parseGateOrControl);
const parseBranch = chainOf(["catch"], parseGateOrControl);

export function parseExpression(cursor: Cursor): Expression {
  return parseCatch(cursor, false);
}

/** Alternative: Control | Conditional */
function parseAlternative(cursor: Cursor, inBranch: boolean): Expression {
  if (CONTROL_WORDS.has(cursor.token.text)) return parseControl(cursor);
  return parseConditional(cursor, inBranch);
}

/** Control: `throw` ( Template | Object | `error` ) | `panic` Template | ( `continue` | `break` ) Integer? */
function parseControl(cursor: Cursor): Raise | LoopControl {
  const first = cursor.advance();
  const kind = first.text as (Raise | LoopControl)["kind"];
  if (kind === "throw" || kind === "panic") {
    const message = kind === "throw" ? parseThrown(cursor) : parseMessage(cursor, kind);
    return { kind, message, span: cursor.spanFrom(first) };
  }
  const levels = cursor.token.kind === "number" ? Number(cursor.advance().text) : 1;
  const span = cursor.spanFrom(first);
  if (!Number.isInteger(levels) || levels < 1) {
    throw cursor.mistake(`"${kind}" counts loops with a whole number from 1`, span);
  }
  return { kind, levels, span };
}

function parseMessage(cursor: Cursor, keyword: string, hint?: string): Expression {
  if (cursor.token.kind === "string") return parseValueLiteral(cursor);
  throw cursor.unexpected(`a message after "${keyword}"`, hint);
}

function parseThrown(cursor: Cursor): Expression {
  const forms = 'Write throw "text", throw { message: "text", code: "CODE" } or throw error.';
  if (!cursor.at("{") && !cursor.at("error")) return parseMessage(cursor, "throw", forms);
  const thrown = cursor.at("{") ? parseValueLiteral(cursor) : parsePath(cursor);
  if (thrown.kind === "path" && thrown.steps.length > 0) {
    throw cursor.mistake('Only the whole "error" can be thrown', thrown.span, forms);
  }
  const keys = thrown.kind === "object" ? thrown.entries.map(([key]) => key) : [];
  if (thrown.kind === "literal") keys.push(...Object.keys(thrown.value!));
  if (thrown.kind !== "path" && !keys.includes("message")) {
    cursor.report('An object that is thrown needs a "message"', thrown.span, forms);
  }
  return thrown;
}

/** Conditional: Or ( `?` Branch `:` Alternative )? */
function parseConditional(cursor: Cursor, inBranch: boolean): Expression {
  const test = parseOr(cursor, inBranch);
  if (!cursor.accept("?")) return test;
  return cursor.nested(() => {
    const whenTrue = parseBranch(cursor, true);
    const hint = "A colon that touches a tool handle is a pipe: put a space before this one.";
    cursor.expect(":", whenTrue.kind === "pipe" ? hint : undefined);
    const whenFalse = parseAlternative(cursor, inBranch);
    const span = spanning(test.span, whenFalse.span);
    return { kind: "conditional", test, whenTrue, whenFalse, span };
  });
}

/** Not: `not` Not | Comparison */
function parseNot(cursor: Cursor, inBranch: boolean): Expression {
  const first = cursor.token;
  if (!cursor.accept("not")) return parseComparison(cursor, inBranch);
  const operand = cursor.nested(() => parseNot(cursor, inBranch));
  return { kind: "unary", operator: "not", operand, span: cursor.spanFrom(first) };
}

/** Negation: `-` Negation | Loop */
function parseNegation(cursor: Cursor, inBranch: boolean): Expression {
  const first = cursor.token;
  if (cursor.peek(1).kind === "number" || !cursor.accept("-")) return parseLoop(cursor, inBranch);
  const operand = cursor.nested(() => parseNegation(cursor, inBranch));
  return { kind: "unary", operator: "-", operand, span: cursor.spanFrom(first) };
}

/** Loop: Pipe ( `[` `]` `as` Name Body )? */
function parseLoop(cursor: Cursor, inBranch: boolean): Expression {
  const first = cursor.token;
  const source = parsePipe(cursor, inBranch);
  if (!cursor.at("[") || cursor.peek(1).text !== "]") return source;
  cursor.index += 2;
  if (!cursor.acceptKeyword("as")) throw cursor.unexpected('"as"', USE_LOOP);
  const variable = parseHandleName(cursor);
  const index = cursor.accept(",") ? parseHandleName(cursor) : undefined;
  const names = index ? [variable.text, index.text] : [variable.text];
  const body = cursor.nested(() => parseBody(cursor, names));
  return {
    kind: "loop",
    source,
    variable,
    ...(index && { index }),
    body,
    span: cursor.spanFrom(first),
  };
}

/** Pipe: Path `:` Pipe | Primary */
function parsePipe(cursor: Cursor, inBranch: boolean): Expression {
  const first = cursor.token;
  const handle = parsePrimary(cursor);
  if (handle.kind !== "path" || !cursor.touches(":")) return handle;
  if (inBranch && !cursor.state.handles?.canPipeInto(handle)) return handle;
  cursor.advance();
  const source = cursor.nested(() => parsePipe(cursor, inBranch));
  return { kind: "pipe", handle, source, span: cursor.spanFrom(first) };
}

/** Primary: Source | Value | `(` Expression `)` */
function parsePrimary(cursor: Cursor): Expression {
  const first = cursor.token;
  cursor.countOperand();
  if (atJson(cursor)) {
    const literal = parseValueLiteral(cursor);
    refuseStepAfter(cursor, "a literal");
    return literal;
  }
  if (cursor.accept("(")) {
    const inner = cursor.nested(() => parseExpression(cursor));
    cursor.expect(")");
    refuseStepAfter(cursor, "parentheses");
    return { kind: "parenthesized", inner, span: cursor.spanFrom(first) };
  }
  if (CONTROL_WORDS.has(first.text)) {
    const message = `"${first.text}" cannot stand here`;
    const hint = 'It goes after "??", "||" or "catch", or is a branch of "? :".';
    throw cursor.mistake(message, cursor.spanOf(first), hint);
  }
  if (first.kind === "name" && !RESERVED_WORDS.has(first.text)) return parseSource(cursor);
  throw cursor.missing("a value");
}

/** Source: Path Arguments? AccessStep* */
function parseSource(cursor: Cursor): Expression {
  const first = cursor.token;
  let base: Path | Call = parseSourcePath(cursor);
  if (cursor.touches("(")) {
    const handle = base;
    base = { ...cursor.nested(() => parseArguments(cursor, handle)), span: cursor.spanFrom(first) };
  }
  const steps = parseAccessSteps(cursor);
  if (cursor.touches("(")) {
    const message = "Only a tool or a define can be called";
    throw cursor.mistake(message, cursor.spanOf(cursor.token), NO_METHODS);
  }
  return steps.length === 0 ? base : { kind: "access", base, steps, span: cursor.spanFrom(first) };
}

function parseSourcePath(cursor: Cursor): Path {
  const start = cursor.index;
  const startsLine = cursor.token.after === "lineBreak" && start > 0;
  const path = parsePath(cursor);
  if (startsLine && ["<-", "=", "->"].includes(cursor.token.text)) {
    // That was the next statement's target.
    cursor.index = start;
    throw cursor.missing("a value");
  }
  return path;
}

/** Arguments: `(` ( Expression | Argument )? ( `,` Argument )* `,`? `)` */
function parseArguments(cursor: Cursor, handle: Path): Omit<Call, "span"> {
  let source: Expression | undefined;
  const wires: Wire[] = [];
  cursor.expect("(");
  while (!cursor.accept(")")) {
    if (atArgument(cursor)) {
      wires.push(parseArgument(cursor));
    } else if (source || wires.length > 0) {
      const hint =
        'Only the first may go without a name. Write "name <- value" or "name = constant".';
      throw cursor.unexpected("the name of an argument", hint);
    } else {
      source = parseExpression(cursor);
    }
    if (!cursor.at(")") && !cursor.accept(",")) throw cursor.missing('"," or ")"');
  }
  return { kind: "call", handle, source, wires };
}

/** Whether a target and then `<-` or `=` come next. */
function atArgument(cursor: Cursor): boolean {
  let distance = cursor.token.kind === "name" ? 1 : 0;
  for (;;) {
    const [mark, next] = [cursor.peek(distance), cursor.peek(distance + 1)];
    if (mark.text === "." && next.kind === "name") distance += 2;
    else if (mark.text === "[" && next.kind === "string") distance += 3;
    else return distance > 0 && (mark.text === "<-" || mark.text === "=");
  }
}

/** Argument: ArgumentName ( `<-` Expression | `=` Constant ) */
function parseArgument(cursor: Cursor): Wire {
  const first = cursor.token;
  const target = parseArgumentName(cursor);
  const operator = cursor.advance().text as Wire["operator"];
  const value = operator === "<-" ? parseExpression(cursor) : parseConstant(cursor, [",", ")"]);
  return { kind: "wire", target, operator, value, span: cursor.spanFrom(first) };
}
