import type { Cursor } from "./cursor.js";
import { parseExpression } from "./parse-expression.js";
import { parseConstant } from "./parse-literal.js";
import { parseArgumentName } from "./parse-path.js";
import type { Call, Expression, Path, Wire } from "./syntax.js";

/** Arguments: `(` ( Expression | Argument )? ( `,` Argument )* `,`? `)` */
export function parseArguments(cursor: Cursor, handle: Path): Omit<Call, "span"> {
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
