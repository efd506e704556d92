// Failures as the language sees them: what `throw` makes, and what `error` reads.
import { publicViewOf } from "../../base/public-view.js";
import { hasFields, isPlainObject, type Fields } from "../../base/values.js";
import type { Raise } from "../../graph/model.js";
import { Failure, Interrupt, type Fault, type Outcome } from "../outcome.js";
import type { Run } from "../run.js";
import { toText } from "./templates.js";

/** The failure behind each value of `error`, for `throw error`. */
const failures = new WeakMap<object, Failure>();

/** The value of `error`, given the outcome of what was tried. */
export function caught(outcome: Outcome): Outcome {
  if (!(outcome instanceof Failure)) return outcome instanceof Interrupt ? outcome : undefined;
  const { fault } = outcome;
  const error: Fields = { message: fault.message, code: codeOf(fault) };
  const cause = hasFields(fault.cause) ? fault.cause : {};
  for (const name of ["status", "headers", "body"]) {
    if (cause[name] !== undefined) error[name] = cause[name];
  }
  failures.set(error, outcome.asOperand());
  return error;
}

/** The code that a GraphQL client would see, or else the thrown error's own. */
function codeOf({ extensions, cause }: Fault): unknown {
  if (extensions) return extensions.code;
  if (!hasFields(cause)) return undefined;
  const shown = publicViewOf(cause)?.extensions ?? cause.extensions;
  return (hasFields(shown) ? shown.code : undefined) ?? cause.code;
}

/** `thrown` is a message, an object with one, or the value of `error`. */
export function raise({ kind, span }: Raise, thrown: Outcome, run: Run): Interrupt {
  if (thrown instanceof Interrupt) return thrown.asOperand();
  if (kind === "panic") return run.panic(thrown as string, span);
  const passedOn = failures.get(thrown as object);
  if (passedOn) return passedOn;

  const { message, code, ...rest } = isPlainObject(thrown)
    ? thrown
    : ({ message: thrown } as Fields);
  const text = toText(message, { span });
  if (text instanceof Interrupt) return text;
  const extensions = { code: code ?? "BRIDGE_THROW", ...rest };
  return new Failure({ origin: "throw", message: text, extensions, span });
}
