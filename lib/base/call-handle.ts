// What passes between the scheduler and our own tools, beyond what every tool gets.
import type { Cancellation } from "./cancellation.js";
import type { ToolContext, ToolMetadata } from "./tool-types.js";
import type { Fields } from "./values.js";

/** What a tool tells of one call, for its trace and its span. */
export interface CallNotes {
  /** How many keys a bulk call asked for. */
  batchSize?: number;
  pages?: number;
  /** Texts that must not be shown, should the result echo them. */
  secrets?: string[];
  /** More of them, which are worked out only for a trace that keeps data. */
  findSecrets?(): string[];
  /** Of an HTTP call. It has no status until an answer has come. */
  http?: { method: string; origin: string; status?: number };
}

/** An upstream's answer, for the log line of the error that it caused. */
export interface ErrorBody {
  body: unknown;
  /** Called only if that line is written. */
  findSecrets(): string[];
}

/** Not on the error, which a user's logger may print whole. */
const errorBodies = new WeakMap<object, ErrorBody>();

export function withErrorBody<T extends object>(error: T, body: ErrorBody): T {
  errorBodies.set(error, body);
  return error;
}

export function errorBodyOf(error: unknown): ErrorBody | undefined {
  return errorBodies.get(error as object);
}

/** What a gateway has told the engine of one operation. */
export interface CallerHooks {
  /** Tells its caller from others. It is worked out only if it is asked for. */
  readonly callerKey?: () => string;
  /** Counts that a limit has refused something. */
  readonly onLimit?: (limit: string) => void;
}

export interface CallHandle {
  readonly request: { readonly host: CallerHooks };
  /** Names its place in the files, and stays the same when its bridge is loaded again. */
  readonly placeKey: string;
  readonly isUndo: boolean;
  /** What is behind the context's `signal`. */
  readonly cancellation: Cancellation;
  /** Undefined if nobody would read them. */
  readonly notes: CallNotes | undefined;
  /** It is a write of a mutation, or of an undo, and so has to be really sent. */
  readonly mustBeSent: boolean;
  /** Tells that an HTTP request is going out. */
  countRequest(): void;
  /** Logs a warning, once for each place in a file. */
  warnOnce(message: string): void;
}

export const CALL_HANDLE = Symbol("call");

/** Undefined for a context that the engine did not make. */
export function handleOf(context: ToolContext | undefined): CallHandle | undefined {
  return (context as { [CALL_HANDLE]?: CallHandle } | undefined)?.[CALL_HANDLE];
}

/** A call that may go out together with others, which differ from it only in their keys. */
export interface BulkMember {
  /** Equal for the calls that may go together. */
  common: Fields;
  /** Calls with the same text get the same result. */
  keyText: string;
  key: unknown;
}

export interface BulkInput {
  /** The tool gives a list for it, with one result for each key. */
  input: unknown;
  count: number;
}

/** Where the data of a tool's `in`, or its `wholeInput`, stands in its result. A function says how it renames keys. */
export type Rearrangement =
  | "wholeInput"
  | "someItems"
  | "someFields"
  | "oneItem"
  | "flattened"
  | "asList"
  | "itemsByKey"
  | "groupsByKey"
  | "values"
  | "entries"
  | "fromEntries"
  | "renamed"
  | ((key: string) => string);

export interface StandardMetadata extends ToolMetadata {
  /** It gives back the data that it was given, so a PATCH can tell the nulls in that apart. */
  rearranges?: Rearrangement;
  /** It only computes from its input, so a loop may call it with no bookkeeping. */
  isPure?: boolean;
  /** Its input is plain text even if its result is a URL, so templates in it are not encoded. */
  takesPlainText?: boolean;
  /** An input that it neither changes nor gives back, so a constant wired to it needs no copy. */
  readOnlyInput?: string | undefined;
  /** Like `urlInputs`, for inputs that hold the host. */
  baseUrlInputs?: readonly string[];
  /** Its `method` and `http.write` say whether a call is a write. */
  isHttp?: boolean;
  /** Whether a write that gave this result, rather than an error, was turned down all the same. */
  wasRefused?(input: unknown, result: unknown): boolean;
  /** Whether a write that failed with this error may have been made. */
  mayHaveWritten?(error: unknown): boolean;
  /** The time limit that an input asks for, if it does. */
  timeoutOf?(input: unknown): number | undefined;
  /** Adds to the error of a call that has timed out. */
  explainTimeout?(error: Error): void;
  bulk?: {
    /** Undefined for a call that has to be made by itself. */
    memberOf(input: unknown): BulkMember | undefined;
    /** The inputs that ask for all these keys between them, in order. */
    inputsFor(common: Fields, keys: unknown[]): BulkInput[];
  };
}
