import type { Json } from "../base/json.js";
import type { Source, Span } from "../base/source.js";

/** The version of the stored form of a document. Each has only added to the one before. */
export const DOCUMENT_FORMAT = 3;

export type { Json };

/** Parsed .bridge files. Plain JSON, so it can be stored. */
export interface BridgeDocument {
  format: number;
  sources: Source[];
  constants: Record<string, Json>;
  /** One graph per bridge, by `Type.field`. */
  operations: Record<string, Graph>;
}

/** One bridge, with its defines inlined and its tool blocks merged. */
export interface Graph {
  operation: string;
  span: Span;
  /** Indexed by `NodeId`. */
  nodes: GraphNode[];
  /** Every node, each after those that it reads. */
  order: NodeId[];
  /** The bridge's own body comes first, then one scope per loop. */
  scopes: Scope[];
  groups: Group[];
  branches: Branch[];
}

export type NodeId = number;

/** The nodes that share a frame at run time: those of the bridge, or of one loop element. */
export interface Scope {
  /** How many loops enclose it. */
  depth: number;
  /** The node whose value is the bridge's output, or the element's row. */
  result: NodeId;
  /** Wires that can drop the element. They run whatever was requested. */
  guards: NodeId[];
  /** Set by planning: the wires that a verdict has replaced among `guards`. */
  guardWires?: NodeId[];
  forced: Forced[];
  /** Wires that hold a loop with a `force` in it, and so must run too. */
  forcingWires: NodeId[];
  /** The same, where every such `force` has `catch null`. Nothing waits for them. */
  detachedWires: NodeId[];
  undos?: Undo[];
  /** Set by planning. Each settles once the forced handles up to it have: first the checks, then one write. */
  turns?: NodeId[];
  /** Set by planning: the nodes that the run, or a view of the loop, may ask a frame for. */
  viewed?: NodeId[];
}

/** Where something is written: the offsets of the uses of defines that lead to it, then its own. */
export type Position = number[];

export interface Undo {
  call: NodeId;
  wire: NodeId;
}

export interface Forced {
  value: Expression;
  /** `force x catch null`: the answer neither waits for it nor fails with it. */
  detached: boolean;
  /** A handle of `std.response`, which nobody has to force. It is no check, and takes no turn. */
  isResponse?: true;
  position: Position;
}

/** Where nodes came from. It has no meaning at run time, and drawings show it as a cluster. */
export interface Group {
  kind: "loop" | "define" | "tool";
  label: string;
  parent?: number;
  /** Of a define: this copy is that of a pipe or a call, and not of its handle. */
  isInline?: true;
}

/** One way that a run can go. Its index is its bit in `executionTraceId`. */
export interface Branch {
  kind: "primary" | "fallback" | "then" | "else" | "catch" | "empty-loop";
  span: Span;
}

// Nodes: whatever has a name, or must happen at most once in a frame.

export type GraphNode =
  RequestNode | ConstantNode | ValueNode | CallNode | LoopNode | ElementNode | IndexNode | TurnNode;

export interface NodeBase {
  /** As the author would name it: `api`, `o.name`. */
  label: string;
  scope: number;
  group?: number;
  span: Span;
  /** Set by planning: all of it is needed, whatever is selected. */
  isWhole?: true;
}

export interface RequestNode extends NodeBase {
  kind: "input" | "context" | "parent";
}

export interface ConstantNode extends NodeBase {
  kind: "constant";
  name: string;
}

export interface ValueNode extends NodeBase {
  kind: "value";
  /**
   * `output` is a wire to the output of a bridge, define or loop; `argument` one to an input.
   * An `outline` is made by planning: it refers to a loop, and has as many rows, but empty ones.
   */
  role: "alias" | "output" | "argument" | "result" | "outline";
  value: Expression;
  /** Makes an outline a view: each row is this node of the loop's body. */
  view?: { node: NodeId; isTurn: boolean };
}

export interface CallNode extends NodeBase {
  kind: "call";
  /** The name after `with`: a tool block or a host function. */
  tool: string;
  /** The host function, with its `@version` if it has one. */
  fn: string;
  input: Expression;
  /** It is a pipe or a call in an expression, and not the call of its handle. */
  isInline?: true;
  /** For a pipe, the input that its source is wired to. */
  pipedInto?: string[];
  /** For a call, the inputs that it names itself. */
  arguments?: string[][];
  onError?: Expression;
  /** Calls that name the same cache share their results within a request. */
  cache?: string;
  /** Set by planning. The write of an `undo` is made only when that runs. */
  write?: "operation" | "undo";
  /** Set by planning: a `force` in a loop names it. */
  isForced?: true;
}

export interface LoopNode extends NodeBase {
  kind: "loop";
  element: NodeId;
  /** The scope that each element gets a frame of. */
  body: number;
  emptyBranch: number;
  position: Position;
}

/** The loop variable. It lives in the loop's body, and `list` is read outside it. */
export interface ElementNode extends NodeBase {
  kind: "element";
  list: Expression;
}

/** Where the element of its scope stands in the loop's list, from 0. */
export interface IndexNode extends NodeBase {
  kind: "index";
}

/** Made by planning. It gives nothing, once the turn at `index` of its scope is over. */
export interface TurnNode extends NodeBase {
  kind: "turn";
  index: number;
  /** A guard waits for it, so it cannot wait until the element is kept. */
  isEarly: boolean;
}

// Expressions: the edges. They call nothing themselves, so evaluating one twice is harmless.

export type Expression =
  | Literal
  | Reference
  | Path
  | Lookup
  | ObjectExpression
  | List
  | Template
  | Unary
  | Operation
  | Logical
  | Conditional
  | Gate
  | Catch
  | Caught
  | FirstOf
  | WriteGroup
  | NullFilter
  | Raise
  | LoopControl;

/** Without a `value`, it is undefined. */
export interface Literal {
  kind: "literal";
  value?: Json;
  /** Set by planning: only a tool that leaves it alone sees it, so it is not copied. */
  isLent?: true;
}

export interface Reference {
  kind: "node";
  node: NodeId;
}

/** A field name, or an index that counts from the end when it is negative. */
export type Key = string | number;

export interface Path {
  kind: "path";
  base: Expression;
  keys: Key[];
  /** Missing data gives undefined. */
  lenient?: boolean;
  /** A failure of `base` gives undefined. */
  forgiving?: boolean;
  span: Span;
}

/** A computed step. */
export interface Lookup {
  kind: "lookup";
  /** What is read, then the key. */
  operands: Expression[];
  lenient: boolean;
  span: Span;
}

/** An object that is built by applying its parts in order. */
export interface ObjectExpression {
  kind: "object";
  parts: Part[];
  /** Set by planning, on a row that only computes: no part after an exit is evaluated. */
  stopsAtExit?: true;
}

export interface Part {
  /**
   * `set` replaces what is at the path. `spread` adds an object's keys to it.
   * `overlay` is a spread that lets any other kind of value replace it. Both skip null.
   * `check` is what pruning leaves of a pinned part: it is evaluated, and its value is dropped.
   */
  mode: "set" | "spread" | "overlay" | "check";
  path: string[];
  value: Expression;
  /** An entry of a literal that holds a guard or a `force`, and so runs even if it is not wanted. */
  pinned?: boolean;
  /** A bridge passes this object whole into a tool block, or a `bare` tool, so `protectedInputs` apply. */
  untrusted?: "block" | "bare";
  /** Set by planning: the keys that such an object may not have. */
  refusedKeys?: readonly string[];
  /** Set by planning, on a `check`: its value is what a null at its path exactly is. */
  notesNull?: true;
  span: Span;
}

export interface List {
  kind: "list";
  items: Expression[];
}

/** `texts` has one more entry than `placeholders`, which stand between them. */
export interface Template {
  kind: "template";
  texts: string[];
  placeholders: Placeholder[];
  /** Set by planning: it is a whole URL, so a placeholder may stand in its host. */
  isBaseUrl?: boolean;
  span: Span;
}

export interface Placeholder {
  value: Expression;
  /** Written `{+x}`. */
  reserved?: boolean;
  /** Set by planning, where the template flows into a URL. */
  encoded?: boolean;
}

export interface Unary {
  kind: "unary";
  operator: "not" | "-";
  operand: Expression;
}

export type Operator = "+" | "-" | "*" | "/" | "%" | "==" | "!=" | "<" | "<=" | ">" | ">=";

// Chains are flat lists, so that a sum of a thousand terms is not a thousand levels deep.

/** Applied left to right, with `operators` standing between the operands. */
export interface Operation {
  kind: "operation";
  operators: Operator[];
  operands: Expression[];
  span: Span;
}

export interface Logical {
  kind: "logical";
  operator: "and" | "or";
  operands: Expression[];
}

export interface Conditional {
  kind: "conditional";
  /** The test, then the two branches. */
  operands: Expression[];
  branches: number[];
}

export interface Gate {
  kind: "gate";
  operators: ("||" | "??")[];
  operands: Expression[];
  /** One per operand. */
  branches: number[];
}

export interface Catch {
  kind: "catch";
  operands: Expression[];
  /** One per handler. */
  branches: number[];
  /** For `on error`, which takes only the called function's own failure. */
  onError?: boolean;
}

/** `error`: the failure of its one operand, as an object. */
export interface Caught {
  kind: "caught";
  operands: Expression[];
}

/** Several wires to one target. */
export interface FirstOf {
  kind: "first";
  operands: Expression[];
}

/** Made by planning. It evaluates its operands for their writes, and gives nothing but their failures. */
export interface WriteGroup {
  kind: "writes";
  operands: Expression[];
  /** Where each operand stands in the value that the group is made from, or null if nowhere. */
  paths: (string[] | null)[];
  /** Its failure stops the run at once. */
  stopsRun?: true;
}

/** Made by planning, for the data of a PATCH. */
export interface NullFilter {
  kind: "nulls";
  /**
   * `test` is null if an operand is null and none is missing, and else undefined.
   * `filter` is its operand, with undefined for the made nulls at the places in `drops`.
   * `note` is its first operand, whose objects it gives notes from the second, which is exact.
   */
  job: "test" | "filter" | "note";
  operands: Expression[];
  drops?: MadeNulls;
}

/** The places in a value whose null may have been made of a missing value. */
export interface MadeNulls {
  isHere?: boolean;
  items?: MadeNulls;
  fields?: ReadonlyMap<string, MadeNulls>;
  /** For the fields that `fields` does not name. */
  otherFields?: MadeNulls;
}

export interface Raise {
  kind: "throw" | "panic";
  message: Expression;
  span: Span;
}

export interface LoopControl {
  kind: "continue" | "break";
  /** The depth of the scope whose element is dropped. */
  depth: number;
}
