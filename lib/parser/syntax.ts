// The syntax tree: what was written, with its places. Lowering gives it a meaning.
import type { Span } from "../base/source.js";
import type { Json, Key, Operator } from "../graph/model.js";

export interface File {
  /** Its span takes in the word `version`. */
  version?: Name;
  blocks: Block[];
  comments: Comment[];
}

export interface Comment {
  text: string;
  span: Span;
}

/** It may be dotted, as in `api.users`. */
export interface Name {
  text: string;
  span: Span;
}

/** The name of a tool or define, as in `with geo@1.2`. */
export interface ToolName extends Name {
  version?: string;
}

// Blocks

export type Block = ConstBlock | ToolBlock | DefineBlock | BridgeBlock;

export interface ConstBlock {
  kind: "const";
  name: Name;
  value: Literal;
  span: Span;
}

export interface ToolBlock {
  kind: "tool";
  name: Name;
  base: ToolName;
  body?: Body;
  span: Span;
}

export interface DefineBlock {
  kind: "define";
  name: Name;
  body: Body;
  span: Span;
}

/** It has a `body`, or passes its input through to one tool or define. */
export interface BridgeBlock {
  kind: "bridge";
  name: Name;
  body?: Body;
  passthrough?: ToolName;
  span: Span;
}

export interface Body {
  statements: Statement[];
  span: Span;
}

// Statements

export type Statement = With | Wire | ScopeBlock | Spread | Alias | Force | Undo | OnError | Broken;

export const BUILT_IN_HANDLES = ["input", "output", "context", "const", "parent"] as const;
export type BuiltInHandle = (typeof BUILT_IN_HANDLES)[number];

export interface With {
  kind: "with";
  name: ToolName;
  builtIn?: BuiltInHandle;
  as?: Name;
  memoize: boolean;
  span: Span;
}

export interface Wire {
  kind: "wire";
  target: Path;
  operator: "<-" | "=";
  value: Expression;
  span: Span;
}

export interface ScopeBlock {
  kind: "scope";
  target: Path;
  body: Body;
  span: Span;
}

export interface Spread {
  kind: "spread";
  value: Expression;
  span: Span;
}

export interface Alias {
  kind: "alias";
  name: Name;
  value: Expression;
  span: Span;
}

export interface Force {
  kind: "force";
  handle: Path;
  detached: boolean;
  span: Span;
}

export interface Undo {
  kind: "undo";
  handle: Path;
  value: Expression;
  span: Span;
}

export interface OnError {
  kind: "onError";
  operator: "<-" | "=";
  value: Expression;
  span: Span;
}

/** A statement that could not be read, with the handles that it seems to declare. */
export interface Broken {
  kind: "broken";
  declares: Name[];
  span: Span;
}

// Expressions

export type Expression =
  | Literal
  | Template
  | ObjectLiteral
  | ListLiteral
  | Path
  | Access
  | Pipe
  | Call
  | Loop
  | Parenthesized
  | Unary
  | Chain
  | Conditional
  | Raise
  | LoopControl;

export interface Literal {
  kind: "literal";
  value: Json;
  span: Span;
}

export interface Template {
  kind: "template";
  texts: string[];
  placeholders: { value: Expression; reserved: boolean }[];
  span: Span;
}

/** It has an expression somewhere in it. Without one, it is a `Literal`. */
export interface ObjectLiteral {
  kind: "object";
  entries: [string, Expression][];
  span: Span;
}

export interface ListLiteral {
  kind: "list";
  items: Expression[];
  span: Span;
}

/** A target that starts with a dot has no `head`, and a lone dot no steps either. */
export interface Path {
  kind: "path";
  head?: Name;
  steps: Step[];
  span: Span;
}

export interface Step {
  kind?: undefined;
  key: Key;
  /** Written with `?.`. */
  safe: boolean;
  /** Written in brackets. */
  bracketed: boolean;
  span: Span;
}

/** `[expression]` */
export interface ComputedStep {
  kind: "computed";
  key: Expression;
  safe: boolean;
  span: Span;
}

/** `[]`: the steps after it are read from each element. */
export interface EachStep {
  kind: "each";
  safe: boolean;
  span: Span;
}

/** The steps after a call, or those of a path from its first that is not a fixed key. */
export interface Access {
  kind: "access";
  base: Path | Call;
  steps: (Step | ComputedStep | EachStep)[];
  span: Span;
}

/** `handle(source, name <- value)`. The targets of its wires have no `head`. */
export interface Call {
  kind: "call";
  handle: Path;
  source: Expression | undefined;
  wires: Wire[];
  span: Span;
}

export interface Pipe {
  kind: "pipe";
  handle: Path;
  source: Expression;
  span: Span;
}

export interface Loop {
  kind: "loop";
  source: Expression;
  variable: Name;
  index?: Name;
  body: Body;
  span: Span;
}

export interface Parenthesized {
  kind: "parenthesized";
  inner: Expression;
  span: Span;
}

export interface Unary {
  kind: "unary";
  operator: "not" | "-";
  operand: Expression;
  span: Span;
}

export type ChainOperator = Operator | "and" | "or" | "||" | "??" | "catch";

/** Operands joined by operators of one precedence level. */
export interface Chain {
  kind: "chain";
  operators: ChainOperator[];
  operands: Expression[];
  span: Span;
}

export interface Conditional {
  kind: "conditional";
  test: Expression;
  whenTrue: Expression;
  whenFalse: Expression;
  span: Span;
}

export interface Raise {
  kind: "throw" | "panic";
  /** For a `throw`, it may also be an object or `error`. */
  message: Expression;
  span: Span;
}

export interface LoopControl {
  kind: "continue" | "break";
  levels: number;
  span: Span;
}
