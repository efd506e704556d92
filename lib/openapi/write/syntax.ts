// Makers of syntax trees, as the parser would have given them.
import type { Json } from "../../base/json.js";
import type * as Syntax from "../../parser/syntax.js";
import type { Block, Expression, Path, Statement, Wire } from "../../parser/syntax.js";
import { BUILT_IN_HANDLES } from "../../parser/syntax.js";
import { formatTree } from "../../tooling/format/index.js";
import type { Lead } from "../../tooling/format/writer.js";

const span = { source: 0, start: 0, end: 0 };
const PLAIN_STEP = /^(?!(__proto__|constructor|prototype)$)[a-z_][\w-]*$/i;

/** Comments and empty lines are no part of a tree. The formatter takes them beside it. */
const leads = new WeakMap<object, Lead>();

export function printBlocks(blocks: Block[]): string {
  return formatTree({ version: name("1.5"), blocks }, leads);
}

export function commented<Node extends Block | Statement>(comment: string, node: Node): Node {
  leads.set(node, { ...leads.get(node), comment });
  return node;
}

function name(text: string): Syntax.Name {
  return { text, span };
}

/** An empty line parts each list of statements from the next. */
function body(paragraphs: Statement[][]): Syntax.Body {
  for (const [first] of paragraphs) {
    if (first) leads.set(first, { ...leads.get(first), isParagraph: true });
  }
  return { statements: paragraphs.flat(), span };
}

// Blocks

export function block(kind: "bridge" | "define", text: string, ...lines: Statement[][]): Block {
  return { kind, name: name(text), body: body(lines), span };
}

export function tool(text: string, base: string, ...lines: Statement[][]): Block {
  return { kind: "tool", name: name(text), base: name(base), body: body(lines), span };
}

export function constBlock(text: string, value: Json): Block {
  return { kind: "const", name: name(text), value: literal(value), span };
}

// Statements

export function using(text: string, as = text, memoize = false): Statement {
  const builtIn = BUILT_IN_HANDLES.find((handle) => handle === text);
  const named = as === text ? {} : { as: name(as) };
  return { kind: "with", name: name(text), ...(builtIn && { builtIn }), ...named, memoize, span };
}

export function wire(target: Path, value: Expression): Wire {
  return { kind: "wire", target, operator: "<-", value, span };
}

/** `=` reads best, but there a brace would look like a placeholder that was forgotten. */
export function set(target: Path, value: Json): Wire {
  const hasBrace = JSON.stringify(value).slice(1).includes("{");
  return { ...wire(target, literal(value)), operator: hasBrace ? "<-" : "=" };
}

export function scope(target: Path, statements: Statement[]): Statement {
  return { kind: "scope", target, body: body([statements]), span };
}

export function spread(value: Expression): Statement {
  return { kind: "spread", value, span };
}

export function alias(text: string, value: Expression): Statement {
  return { kind: "alias", name: name(text), value, span };
}

export function force(handle: string): Statement {
  return { kind: "force", handle: path(handle), detached: false, span };
}

// Expressions

export function literal(value: Json): Syntax.Literal {
  return { kind: "literal", value, span };
}

export function path(head: string | undefined, ...keys: string[]): Path {
  const steps = keys.map((key) => ({ key, safe: false, bracketed: !PLAIN_STEP.test(key), span }));
  return { kind: "path", ...(head !== undefined && { head: name(head) }), steps, span };
}

/** `.a.b` */
export function relative(...keys: string[]): Path {
  return path(undefined, ...keys);
}

/** `head.a?.b?.c` */
export function optionalPath(head: string, ...keys: string[]): Path {
  const plain = path(head, ...keys);
  return { ...plain, steps: plain.steps.map((step, index) => ({ ...step, safe: index > 0 })) };
}

export type Placeholder = Syntax.Template["placeholders"][number];

export function template(...pieces: (string | Expression | Placeholder)[]): Expression {
  const texts = [""];
  const placeholders: Placeholder[] = [];
  for (const piece of pieces) {
    if (typeof piece === "string") {
      texts.push(texts.pop() + piece);
    } else {
      placeholders.push("kind" in piece ? { value: piece, reserved: false } : piece);
      texts.push("");
    }
  }
  if (placeholders.length === 0) return literal(texts[0]!);
  return { kind: "template", texts, placeholders, span };
}

export function object(entries: [string, Expression][]): Expression {
  if (entries.some(([, value]) => value.kind !== "literal")) {
    return { kind: "object", entries, span };
  }
  const values = entries.map(([key, value]) => [key, (value as Syntax.Literal).value]);
  return literal(Object.fromEntries(values) as Json);
}

export function list(items: Expression[]): Expression {
  return { kind: "list", items, span };
}

export function call(dotted: string, source: Expression, ...wires: Wire[]): Expression {
  const [head, ...keys] = dotted.split(".");
  return { kind: "call", handle: path(head, ...keys), source, wires, span };
}

/** `source[] as variable { . <- row }` */
export function each(source: Expression, variable: string, row: Expression): Expression {
  return {
    kind: "loop",
    source,
    variable: name(variable),
    body: body([[wire(relative(), row)]]),
    span,
  };
}

/** The operands must bind more tightly than the operator, or be in parentheses. */
export function chain(operator: Syntax.ChainOperator, ...operands: Expression[]): Expression {
  if (operands.length === 1) return operands[0]!;
  return { kind: "chain", operators: operands.slice(1).map(() => operator), operands, span };
}

export function when(test: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  return { kind: "conditional", test, whenTrue, whenFalse, span };
}

export function parenthesized(inner: Expression): Expression {
  return { kind: "parenthesized", inner, span };
}

export function raise(message: Expression): Expression {
  return { kind: "throw", message, span };
}

/** `value ?? continue` */
export function orContinue(value: Expression): Expression {
  return chain("??", value, { kind: "continue", levels: 1, span });
}
