import type { Cursor } from "./cursor.js";
import { rejectHabits } from "./habits.js";
import { parseExpression } from "./parse-expression.js";
import { parseConstant } from "./parse-literal.js";
import { parsePath, parseTarget } from "./parse-path.js";
import { parseHandleName, parseWith, startsWire } from "./parse-with.js";
import { PipeHandles } from "./pipe-handles.js";
import { atBlockStart, skipStatement } from "./recovery.js";
import type { Alias, Body, Force, Statement, Undo, Wire } from "./syntax.js";

/** Body: `{` Statement* `}` */
export function parseBody(cursor: Cursor, loopVariables: string[] = []): Body {
  const open = cursor.token;
  cursor.expect("{");
  const { state } = cursor;
  const handles = new PipeHandles(cursor, state.handles, loopVariables);
  const statements: Statement[] = [];

  state.handles = handles;
  while (!cursor.accept("}")) {
    if (cursor.token.kind === "end" || (atBlockStart(cursor) && !state.bracesBalance)) {
      cursor.report('This "{" is never closed', cursor.spanOf(open), 'Add the missing "}".');
      break;
    }
    statements.push(parseStatementOrSkip(cursor));
  }
  state.handles = handles.outer;
  return { statements, span: cursor.spanFrom(open) };
}

function parseStatementOrSkip(cursor: Cursor): Statement {
  const start = cursor.index;
  try {
    return parseStatement(cursor);
  } catch (thrown) {
    cursor.recoverFrom(thrown);
    return skipStatement(cursor, start);
  }
}

/** Statement: With | Alias | Force | Undo | `on error` Value | `...` `<-` Expression | Wire | Scope */
function parseStatement(cursor: Cursor): Statement {
  const first = cursor.token;
  if (atBlockStart(cursor)) {
    const message = `A ${first.text} block cannot stand inside another block`;
    throw cursor.mistake(message, cursor.spanOf(first), "Move it to the top level of the file.");
  }
  if (cursor.accept("...")) {
    cursor.expect("<-", "A spread is written ... <- source");
    return { kind: "spread", value: parseExpression(cursor), span: cursor.spanFrom(first) };
  }
  if (!startsWire(cursor)) {
    if (cursor.atKeyword("with")) return parseWith(cursor);
    if (cursor.atKeyword("alias")) return parseAlias(cursor);
    if (cursor.atKeyword("force")) return parseForce(cursor);
    if (cursor.atKeyword("undo")) return parseUndo(cursor);
    if (cursor.atKeyword("on") && cursor.atKeyword("error", 1)) {
      cursor.index += 2;
      return { kind: "onError", ...parseValue(cursor), span: cursor.spanFrom(first) };
    }
    rejectHabits(cursor);
  }

  const target = parseTarget(cursor);
  if (cursor.at("{")) {
    const body = cursor.nested(() => parseBody(cursor));
    return { kind: "scope", target, body, span: cursor.spanFrom(first) };
  }
  return { kind: "wire", target, ...parseValue(cursor), span: cursor.spanFrom(first) };
}

/** Value: `<-` Expression | `=` Constant */
function parseValue(cursor: Cursor): Pick<Wire, "operator" | "value"> {
  if (cursor.accept("<-")) return { operator: "<-", value: parseExpression(cursor) };
  if (cursor.accept("=")) return { operator: "=", value: parseConstant(cursor) };
  const hint = 'A wire is "target <- source", or "target = constant".';
  if (cursor.token.after !== "lineBreak") throw cursor.unexpected('"<-", "=" or "{"', hint);
  const target = cursor.tokens[cursor.index - 1]!;
  throw cursor.mistake(`Expected "<-" or "=" after "${target.text}"`, cursor.spanOf(target), hint);
}

/** Alias: `alias` Name `<-` Expression | `alias` Expression `as` Name */
function parseAlias(cursor: Cursor): Alias {
  const first = cursor.advance();
  if (cursor.peek(1).text === "<-") {
    const name = parseHandleName(cursor);
    cursor.advance();
    return { kind: "alias", name, value: parseExpression(cursor), span: cursor.spanFrom(first) };
  }
  const value = parseExpression(cursor);
  if (!cursor.acceptKeyword("as")) {
    throw cursor.unexpected('"as"', 'Write "alias name <- source", or "alias source as name".');
  }
  return { kind: "alias", name: parseHandleName(cursor), value, span: cursor.spanFrom(first) };
}

/** Force: `force` Path ( `catch` `null` )? */
function parseForce(cursor: Cursor): Force {
  const first = cursor.advance();
  const handle = parsePath(cursor);
  const detached = cursor.accept("catch");
  if (detached) cursor.expect("null", 'A force can only be followed by "catch null".');
  return { kind: "force", handle, detached, span: cursor.spanFrom(first) };
}

/** Undo: `undo` Path `<-` Expression */
function parseUndo(cursor: Cursor): Undo {
  const first = cursor.advance();
  const handle = parsePath(cursor);
  cursor.expect("<-", 'An undo is written "undo handle <- expression".');
  return { kind: "undo", handle, value: parseExpression(cursor), span: cursor.spanFrom(first) };
}
