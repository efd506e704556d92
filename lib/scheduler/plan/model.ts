import type { Span } from "../../base/source.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import type {
  BridgeDocument,
  CallNode,
  Expression,
  Key,
  NodeId,
  Position,
} from "../../graph/model.js";
import type { PrunedGraph } from "../../graph/passes/pruner.js";
import type { Traits } from "../../graph/passes/traits.js";
import type { Step } from "../frame.js";
import type { RowFiller } from "../loops.js";
import type { RunWatcher } from "../watching.js";

/**
 * The objects and lists in a whole result that a run has made itself, and has shown to nobody.
 * Whoever gets the result may keep them as its own, rather than copy them.
 *
 *     o <- shop.items[] as p {     an owned list, or null, of owned objects
 *       .tags <- p.tags            not owned: this list is the tool's
 *     }
 */
export type Owned =
  | { kind: "object"; fields: Map<string, Owned | undefined> }
  | { kind: "list"; item: Owned | undefined };

/** An operation, ready to run for one selection and one set of tool metadata. */
export interface Plan {
  body: Body;
  /** As it was written, for errors and telemetry. */
  document: BridgeDocument;
  span: Span;
  writes: WritePlan | undefined;
  /** What is left of the bridge for this selection. */
  graph: PrunedGraph;
  watcher: RunWatcher | undefined;
  readsInput: boolean;
  readsContext: boolean;
  /** What it reads of the context. */
  contextPaths: Key[][];
  /** It reads more of the context than `env`, so its result may differ from caller to caller. */
  readsCaller: boolean;
  readsParent: boolean;
  owned: Owned | undefined;
  /** Set if runs whose parents agree at these paths make the same calls and give the same result. */
  parentKeys: Key[][] | undefined;
}

export interface WritePlan {
  isMutation: boolean;
  hasUndo: boolean;
  /** Makes the writes of all fields, selected or not. */
  all: Cell | undefined;
}

/** One cell of a loop's body, in each element. */
export interface View {
  cell: Cell;
  isTurn: boolean;
}

/** The end of one turn of a scope. */
export interface Turn {
  kind: "turn";
  depth: number;
  /** All those of the scope. The list is filled when its body is planned. */
  turns: Cell[];
  index: number;
  isEarly: boolean;
}

/** Something that is evaluated at most once per frame, and kept in a slot. */
export interface Cell {
  span: Span;
  /** That of its scope. */
  depth: number;
  slot: number;
  /** A call's input, a loop's list, or else the cell's own value. */
  expression: Expression;
  /** `expression`, as an executor has made it runnable. */
  step: Step;
  /**
   * The cells that the step demands whatever happens, if it can do nothing else before they have
   * settled. They are waited for first, which saves running the step once only to find that out.
   */
  awaits: Cell[];
  call: CallSite | undefined;
  loop: Loop | undefined;
  /** What it takes of a loop with an outline. */
  view: "rows" | "outline" | View | undefined;
  /**
   * It has one reader, so an executor may write it into that reader's step and leave its slot empty.
   * It is the call of a pure tool in a step that runs once, or a loop that only computes.
   */
  isInline: boolean;
  /** It starts on a fresh stack, because it is a turn or the chain under it is very long. */
  deferred: boolean;
}

export interface CallSite {
  tool: string;
  fn: string;
  /** Where the function is in a run's `tools`. */
  toolIndex: number;
  traits: Traits;
  cache: string | undefined;
  /** The keys of its input, sorted, if it is always an object of just those. */
  inputKeys: string[] | undefined;
  write: CallNode["write"];
  /** `isOneCall`: its expression is nothing but a call. */
  undo: { cell: Cell; isOneCall: boolean } | undefined;
  /** A `force` in a loop names it. */
  isForced: boolean;
  origin: TraceOrigin;
  span: Span;
}

export interface Loop {
  body: Body;
  /** Nothing in the body waits. */
  isImmediate: boolean;
  /** An executor may give an immediate loop code of its own. */
  fillRows: RowFiller | undefined;
  /** A guard asks which rows it will have, without waiting for what is in them. */
  hasOutline: boolean;
  /** Its elements have effects, or force something, and so depend on the element around them. */
  tracksElements: boolean;
  /** What the guards of the element around it need of it. */
  neededByGuards: "nothing" | "outline" | "rows";
  emptyBranch: number;
  span: Span;
}

export interface Guard {
  cell: Cell;
  /** It needs an effect, and so starts only when it is reached. */
  isHeld: boolean;
  /** It can drop an element of an outer loop. */
  escapes: boolean;
}

export interface ForcedCell {
  cell: Cell;
  /** The place of the `force`, for a failure that has none yet. */
  span: Span;
  mayWait: boolean;
}

/** A handle of `std.response`. */
export interface ResponseCell {
  cell: Cell;
  span: Span;
  position: Position;
}

/** What each frame of a scope evaluates. */
export interface Body {
  depth: number;
  slotCount: number;
  /** Those that make no call come first, then those that can exit before they make one. */
  guards: Guard[];
  /** The wires behind those guards that are only verdicts. */
  guardWires: Cell[];
  /** Those that cannot wait come first. */
  forced: ForcedCell[];
  /** Forced with `catch null`, so nothing waits for them. */
  detached: Cell[];
  responses: ResponseCell[];
  /** One of those three lists has something in it. */
  hasForces: boolean;
  /** The wires that hold a loop with a `force`, and so run whatever is selected. */
  forcingWires: Cell[];
  /** For each loop with a `force` that is written here: its cell, then those that hold it, outwards. */
  forcingLoops: Cell[][];
  result: Cell;
  /** The result must go on by itself while the frame waits for a guard or a forced handle. */
  resultHasSlot: boolean;
  hasOnlyResult: boolean;
  mayBreak: boolean;
  /** A guard can drop an element of an outer loop. */
  mayEscape: boolean;
}

/** What a reference in a cell's expression stands for. */
export type Referent =
  | { kind: "input" | "context" | "parent" }
  /** Undefined once the frame's element may have effects, and until then a `Pending`. */
  | { kind: "barrier" }
  | Turn
  | { kind: "index"; depth: number }
  /** `mayFail`: its list can have holes, and then it may be a failure. */
  | { kind: "element"; depth: number; mayFail: boolean }
  | { kind: "cell"; cell: Cell };

export type Referents = ReadonlyMap<NodeId, Referent>;

/** Gives each cell its step. */
export type Executor = (cells: readonly Cell[], referents: Referents) => void;
