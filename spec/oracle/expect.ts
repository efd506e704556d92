// Demands a scenario's selection from the evaluator, and says what an engine has to do.
import { Evaluator } from "./evaluate.js";
import type { Scenario } from "./generate.js";
import { buildObject, buildRow, type Row } from "./rows.js";
import { ALL, surveyOf } from "./survey.js";
import { attempt, Failure, holesIn } from "./values.js";
import { inputFor } from "./world.js";

export interface Expectation {
  data?: unknown;
  /** If a prevented `force` has failed the output: the fields, which a mutation with writes keeps. */
  dataOfFields?: unknown;
  errors?: { path: (string | number)[]; messages: string[] }[];
  /** If the request is to reject: the messages that it may reject with. */
  rejections?: string[];
  mustCall: string[];
  /** Also has the calls that may start before a guard drops their element. */
  mayCall: string[];
}

function withNulls(value: unknown): unknown {
  if (value instanceof Failure) return null;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(withNulls);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withNulls(inner)]));
}

/** Runs a row's forces, and gives the messages of those that fail the request. */
function force({ forces }: Row, note: (event: string) => void): string[] {
  return forces.flatMap(({ cell, isDetached }) => {
    note(isDetached ? "detached force" : "force");
    const outcome = attempt(cell.read);
    if (isDetached) return [];
    return outcome instanceof Error ? outcome.message : (holesIn(outcome)[0]?.failure.texts ?? []);
  });
}

/** `listen` hears of each construct and outcome that the answer depends on. */
export function expectationOf(scenario: Scenario, listen: (event: string) => void): Expectation {
  const { program, salt, requestedFields, partialSuccess } = scenario;
  const paths = requestedFields.map((it) => [...it.split("."), ...ALL]);
  const selection = paths.length > 0 ? paths : [ALL];
  let isLookingAhead = false;
  const note = (event) => void (isLookingAhead || listen(event));
  const evaluator = new Evaluator(program, surveyOf(program, selection), salt, note);
  const root = evaluator.bridge(inputFor(salt));
  if (paths.length > 0) note("selection");

  const failedForces = force(root, note);
  const preventing = [];
  const output = attempt(() => buildRow(root, selection, note, false, preventing));
  // The list grows on the way.
  for (const loop of evaluator.loops) {
    if (!loop.isReached()) continue;
    for (const row of loop.kept) {
      if (row.isClosed() && row.forces.length > 0) note("force after a failed guard");
      if (!row.isClosed()) failedForces.push(...force(row, note));
    }
  }
  const mustCall = [...evaluator.calls];
  const panicCount = evaluator.panics.length;

  isLookingAhead = true;
  // A panic leaves it open which elements had been kept by then.
  evaluator.holdsEffects = panicCount === 0;
  for (const loop of evaluator.loops) loop.lookAhead();
  const mayCall = evaluator.calls;

  if (panicCount > 0 || failedForces.length > 0) {
    listen(panicCount > 0 ? "request panicked" : "force failed");
    const late = panicCount > 0 ? [...evaluator.panics, ...failuresAhead(evaluator)] : [];
    return { rejections: [...failedForces, ...late], mustCall: [], mayCall };
  }
  if (evaluator.panics.length > 0) listen("panic of a dropped element");
  const errors = holesIn(output).map(({ path, failure }) => ({ path, messages: failure.texts }));
  if (errors.length === 0) listen("success");
  else listen(partialSuccess ? "partial success" : "rejection");
  if (errors.length > 0 && !partialSuccess) {
    return { rejections: errors[0].messages, mustCall, mayCall };
  }
  const dataOfFields = preventing.includes(output)
    ? withNulls(attempt(() => buildObject(root.fields, selection)))
    : undefined;
  return { data: withNulls(output), dataOfFields, errors, mustCall, mayCall };
}

/** A force may fail before a panic is reached, in a loop that the panic then leaves undecided. */
function failuresAhead({ loops }: Evaluator): string[] {
  return loops.flatMap((loop) => loop.all.flatMap((row) => force(row, () => {})));
}
