// Puts a run's failures where the GraphQL executor will find them.
import { GraphQLError } from "graphql";
import { BridgePanicError, withoutStack } from "../../base/errors.js";
import { copyFields } from "../../base/instances.js";
import { publicViewOf } from "../../base/public-view.js";
import { describePlace } from "../../base/source.js";
import { setField, type Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import type { Failure, Fault, Run } from "../../scheduler/index.js";
import { kindOfError, logFailure } from "../../telemetry/logger.js";
import type { ResponseShape } from "../selecting/selections.js";

/** What is behind each object that we gave out with errors in it: its failure, or its original. */
const origins = new WeakMap<object, unknown>();

/** A child bridge reads its parent's failed fields as failures, which it can catch. */
export function parentFor(source: unknown): unknown {
  return origins.get(source as object) ?? source;
}

/** A child bridge reads the original, to which the schema's types mean nothing. */
export function noteCopy(copy: object, original: object): void {
  origins.set(copy, parentFor(original));
}

export interface FailedRun {
  run: Run;
  /** Undefined only if the request was halted. */
  failure: Failure | undefined;
  shape: ResponseShape;
  /** graphql-jit reads fields outside any `try`, so there a getter must not throw. */
  isCompiled: boolean;
}

/** The value with an error in place of each failure. If the whole of it failed, this throws. */
export function valueWithErrors(failed: FailedRun): unknown {
  const { run } = failed;
  const value = run.request.halted
    ? haltError(run)
    : new HoleFiller(failed).fill(failed.failure!, failed.shape);
  if (!(value instanceof Error)) return value;
  throw run.writes?.isIncompletelyUndone ? notUndone(value) : value;
}

/** The error that it wraps still decides whether a server shows its message. */
function notUndone(error: Error): GraphQLError {
  const view = publicViewOf(error);
  const own = view?.extensions ?? (error as Partial<GraphQLError>).extensions;
  const extensions = { ...own, undone: false };
  return view
    ? new GraphQLError(view.message, { extensions })
    : new GraphQLError(error.message, { extensions, originalError: error });
}

const reportedPanics = new WeakSet<Error>();

function haltError(run: Run): Error {
  const halted = run.request.halted!;
  if (!(halted instanceof BridgePanicError)) return halted;
  if (!reportedPanics.has(halted)) {
    reportedPanics.add(halted);
    const place = halted.bridgeLoc && describePlace(halted.bridgeFilename, halted.bridgeLoc);
    run.request.logger?.error({ place, err: halted.message }, "[bridge] panic");
  }
  return new PanicError(halted);
}

/** Not the panic's `originalError`, since servers mask an error that has one. */
export class PanicError extends GraphQLError {
  readonly #panic: BridgePanicError;

  constructor(panic: BridgePanicError) {
    super(panic.message, { extensions: { code: "BRIDGE_PANIC" } });
    this.#panic = panic;
  }

  get panicCode(): BridgePanicError["code"] {
    return this.#panic.code;
  }
}

class HoleFiller {
  private readonly errors = new Map<Fault, Error>();

  constructor(private readonly failed: FailedRun) {}

  /** `shape` is undefined where only hand-written resolvers and child bridges will look. */
  fill(failure: Failure, shape: ResponseShape | undefined): unknown {
    const { partial } = failure;
    const isList = Array.isArray(partial);
    const isScalar = shape?.kind === "scalar" && (shape.lists === 0 || !isList);
    if (!failure.holes || isScalar) return this.errorFor(failure.fault);
    const typeFailure = failure.byKey.get("__typename");
    if (typeFailure) return this.errorFor(typeFailure.fault);

    const copy = (isList ? [...partial] : copyFields(partial as Fields)) as Fields;
    for (const [key, inner] of failure.byKey) {
      const innerShape = shapeAt(shape, key);
      const value = this.fill(inner, innerShape);
      // Executors raise an Error that they read. Other readers would take it for data.
      const mustBeValue = innerShape !== undefined && (isList || this.failed.isCompiled);
      if (value instanceof Error && !mustBeValue) throwOnRead(copy, key, value);
      else setField(copy, key, value);
    }
    origins.set(copy, failure);
    return copy;
  }

  private errorFor(fault: Fault): Error {
    if (!this.errors.has(fault)) this.errors.set(fault, reportFault(fault, this.failed.run));
    return this.errors.get(fault)!;
  }
}

/** Logs the fault, and gives its error for the response. */
export function reportFault(fault: Fault, run: Run): Error {
  const level = fault.origin === "throw" ? "warn" : "error";
  const { span = run.plan.span, cause, extensions, message } = fault;
  logFailure(run.request.logger, {
    level,
    message: "[bridge] field failed",
    kind: `${span.source}:${span.start} ${kindOfError(cause ?? { extensions })}`,
    fields: () => ({ place: run.describePlace(span), err: message }),
  });
  return withoutStack(() => clientError(fault));
}

function shapeAt(shape: ResponseShape | undefined, key: Key): ResponseShape | undefined {
  if (shape?.kind === "scalar") return { kind: "scalar", lists: shape.lists - 1 };
  return typeof key === "number" ? shape : shape?.field(key);
}

export function throwOnRead(object: Fields, key: Key, error: Error): void {
  Object.defineProperty(object, key, {
    enumerable: true,
    configurable: true,
    get: () => {
      throw error;
    },
  });
}

/** Servers take these extensions as orders about the HTTP response, and show them to nobody. */
const SERVER_HINTS = ["http", "unexpected"];

/** Servers show a `GraphQLError` to the client, and may mask any other. */
function clientError({ message, cause, extensions }: Fault): Error {
  if (extensions) {
    const shown = Object.entries(extensions).filter(([key]) => !SERVER_HINTS.includes(key));
    return new GraphQLError(message, { extensions: Object.fromEntries(shown) });
  }
  const view = publicViewOf(cause);
  if (view && !view.keepsError) {
    return new GraphQLError(view.message, { extensions: { ...view.extensions } });
  }
  return cause instanceof Error ? cause : new Error(message, { cause });
}
