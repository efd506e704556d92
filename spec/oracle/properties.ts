// What must hold of every scenario. Only the first of these asks the oracle.
import { expect } from "chai";
import { expectationOf } from "./expect.js";
import type { Scenario } from "./generate.js";
import { observe, type Observation } from "./observe.js";
import { forcedTools, partsOf, type Body } from "./program.js";
import type { Note } from "./runner.js";
import { calmed, TOOLS } from "./world.js";

const isPanic = (part: object) => part["kind"] === "panic";

/** Unless `isThorough`, only a program with effects is planned again for tools of other timings. */
export async function check(
  document,
  scenario: Scenario,
  note: Note,
  isThorough = true,
): Promise<void> {
  const observed = await observe(document, scenario, "compiled");
  const interpreted = await observe(document, scenario, "interpreted");
  expect(observed.answer, "the answer once every call has finished").to.be.an("object");
  expect(interpreted, "interpreted against compiled").to.deep.equal(observed);
  await checkTiming(document, scenario, observed, note, isThorough);
  if (!scenario.catches) await checkSelection(document, scenario, note);
  checkAgainstOracle(scenario, observed, note);
  checkLimits(observed, note);
}

/** What is left of `keys` after taking one away for each of `others`. */
function without(keys: string[], others: string[]): string[] {
  const left = [...keys];
  for (const key of others) if (left.includes(key)) left.splice(left.indexOf(key), 1);
  return left;
}

function checkAgainstOracle(scenario: Scenario, { answer, calls }: Observation, note: Note): void {
  const expected = expectationOf(scenario, note);
  if (expected.rejections) {
    expect(answer.rejection, "rejection").to.be.oneOf(expected.rejections);
  } else {
    expect(answer.rejection, "unexpected rejection").to.equal(undefined);
    const errors = expected.errors.map(({ path, messages }, index) => {
      const given = answer.errors[index]?.message;
      return { path, message: messages.includes(given) ? given : messages[0] };
    });
    expect(answer.errors, "errors").to.deep.equal(errors);
    expect(answer.data, "data").to.deep.equal(expected.data);
  }
  const keys = calls.flat();
  expect(without(expected.mustCall, keys), "missing calls").to.deep.equal([]);
  expect(without(keys, expected.mayCall), "undemanded or repeated calls").to.deep.equal([]);
  if (expected.mayCall.length > expected.mustCall.length) note("optional call");
}

function checkLimits({ calls, mostOpen }: Observation, note: Note): void {
  for (const batch of calls) {
    const [name] = batch[0].split(" ");
    const { batch: { maxBatchSize = Infinity } = {}, concurrency = Infinity } = TOOLS[name];
    expect(batch.length, "batch size").to.be.at.most(maxBatchSize);
    expect(mostOpen[name] ?? 0, "calls at once").to.be.at.most(concurrency);
    note(name);
    if (batch.length > 1) note("batch of several");
    if (mostOpen[name] === concurrency) note("concurrency reached");
  }
}

/** However fast the tools answer: the same data and forced calls, or a failure all the same. */
async function checkTiming(
  document,
  scenario: Scenario,
  mixed: Observation,
  note: Note,
  isThorough: boolean,
) {
  const parts = partsOf(scenario.program);
  const bodies = parts.filter((part) => "forces" in part) as Body[];
  // Without effects there is one answer, which the oracle knows and which the schedule puts to the test.
  const hasEffects = bodies.some(({ forces }) => forces.length > 0) || parts.some(isPanic);
  if (!hasEffects && !isThorough) return;
  const forced = bodies.flatMap(forcedTools);
  const isForced = (key: string) => {
    const input = JSON.parse(key.slice(key.indexOf(" ")));
    // A pipe through a forced handle is another call.
    return forced.includes(input.site) && !("in" in input);
  };
  const resultOf = ({ answer, calls }: Observation) => {
    if (!answer) return "no answer";
    if ("rejection" in answer) return "a failure";
    return {
      data: answer.data,
      errors: answer.errors,
      forced: calls.flat().filter(isForced).sort(),
    };
  };

  const atOnce = resultOf(await observe(document, scenario, "interpreted", "sync"));
  const others = {
    "in order": await observe(document, { ...scenario, schedule: [] }, "interpreted", "async"),
    "in random order": await observe(document, scenario, "interpreted", "async"),
    "as they are": mixed,
  };
  for (const [name, other] of Object.entries(others)) {
    expect(resultOf(other), `tools ${name} against sync ones`).to.deep.equal(atOnce);
  }
  if (atOnce["forced"]?.length > 0) note("forced calls compared");
}

/** The fields of `value` that `part` has. */
function cutTo(part, value): unknown {
  const isContainer = (it) => typeof it === "object" && it !== null;
  if (!isContainer(part) || !isContainer(value)) return value;
  if (Array.isArray(value)) return value.map((row, index) => cutTo(part[index], row));
  const kept = Object.entries(value).filter(([key]) => key in part);
  return Object.fromEntries(kept.map(([key, inner]) => [key, cutTo(part[key], inner)]));
}

function valuesAt(value, path: string[]): unknown {
  if (path.length === 0 || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((row) => valuesAt(row, path));
  return path[0] in value ? { [path[0]]: valuesAt(value[path[0]], path.slice(1)) } : {};
}

/** In the whole, a failed guard may show in a field that is never read. Without that field, its row fails. */
function failsByUnshownDuty(scenario: Scenario, rejection: string): boolean {
  const events = new Set<string>();
  const { rejections = [] } = expectationOf(scenario, (event) => void events.add(event));
  return events.has("row failed by a duty") && rejections.includes(rejection);
}

/** Where nothing fails, a selection's result is a part of the whole, and has all that was selected. */
async function checkSelection(document, given: Scenario, note: Note): Promise<void> {
  const scenario = { ...given, salt: calmed(given.salt), partialSuccess: false };
  const whole = (await observe(document, { ...scenario, requestedFields: [] }, "interpreted"))
    .answer;
  if ("rejection" in whole || scenario.requestedFields.length === 0) return;
  const part = (await observe(document, scenario, "interpreted")).answer;
  if ("rejection" in part && failsByUnshownDuty(scenario, part.rejection)) return;
  expect(part.rejection, "a selection's rejection").to.equal(undefined);
  expect(part.data, "a selection against the whole").to.deep.equal(cutTo(part.data, whole.data));
  for (const path of scenario.requestedFields.map((it) => it.split("."))) {
    expect(valuesAt(part.data, path), "a selected field").to.deep.equal(valuesAt(whole.data, path));
  }
  note("selection compared");
}
