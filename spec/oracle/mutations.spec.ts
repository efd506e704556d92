// What must hold of every generated mutation, in whatever order its tools answer.
import { expect } from "chai";
import { BridgePanicError, BridgeRuntimeError } from "../../lib/core.js";
import { expectationOf } from "./expect.js";
import type { Scenario } from "./generate.js";
import { observeMutation, type Call, type Timeline } from "./observe-mutation.js";
import { partsOf, type Body } from "./program.js";
import { checkPrograms, type Note } from "./runner.js";
import { WRITE_TOOLS } from "./world.js";

const EVENTS = [
  ...["refused as unread", "writes compared with the oracle", "unselected write made"],
  ...["check failed", "check in a loop", "write failed", "write undone", "write not undone"],
  ...["guard failed", "continue", "break", "read in a define", "nested loop", "catch"],
];

const keysOf = ({ writes }: Timeline) => writes.map(({ key }) => key).sort();
const hasFailed = ({ result }: Call) => result instanceof Error;

async function check(document, scenario: Scenario, note: Note): Promise<void> {
  const whole = { ...scenario, requestedFields: [], partialSuccess: true };
  const full = await observeMutation(document, whole, "compiled");
  if (full.answer?.error?.message.includes("nothing reads or forces it")) {
    expect(full.calls, "calls of a refused mutation").to.deep.equal([]);
    return note("refused as unread");
  }
  const reordered = { ...scenario, schedule: scenario.schedule.map((it) => it + 1) };
  const selected = await observeMutation(document, reordered, "interpreted");
  for (const timeline of [full, selected]) {
    expect(timeline.answer, "the answer once every call has finished").to.be.an("object");
    const { error } = timeline.answer;
    if (error) {
      expect(error instanceof BridgeRuntimeError || error instanceof BridgePanicError, error.stack)
        .to.be.true;
    }
    checkChecksComeFirst(scenario, timeline, note);
    checkUndos(scenario, timeline, note);
  }
  checkSelection(full, selected, note);
  checkAgainstOracle(whole, full, selected, note);
}

function checkChecksComeFirst(
  { program }: Scenario,
  { calls, writes, answer }: Timeline,
  note: Note,
) {
  const checks = calls.filter(({ key }) => key.startsWith("permit"));
  for (const failed of checks.filter(hasFailed)) {
    note("check failed");
    expect(
      writes.filter(({ start }) => start > failed.end),
      "writes after a failed check",
    ).to.deep.equal([]);
    expect(answer.error, "the error of a failed check").to.be.an("error");
  }

  for (const body of partsOf(program).filter((part) => "forces" in part) as Body[]) {
    const permit = body.handles.find(({ callee }) => callee === "permit")?.name;
    if (!permit) continue;
    const passed = checks.filter((it) => it.input.site === permit && !hasFailed(it));
    const sites = partsOf(body).flatMap((part) => ("callee" in part ? part["name"] : []));
    const isTop = body === program.bridge;
    for (const write of writes.filter(({ input }) => isTop || sites.includes(input.site))) {
      if (!isTop) note("check in a loop");
      expect(
        passed.some(({ end }) => end < write.start),
        `a write before its check: ${write.key}`,
      ).to.be.true;
    }
  }
}

function checkUndos({ program }: Scenario, { writes, undos, answer }: Timeline, note: Note): void {
  if (writes.some(hasFailed)) note("write failed");
  if (!answer.error) return void expect(undos, "undos of a success").to.deep.equal([]);
  const undoable = partsOf(program).flatMap((part) => (part["hasUndo"] ? part["name"] : []));
  const made = writes.filter((it) => !hasFailed(it)).sort((a, b) => b.end - a.end);
  // A pipe through a handle is another call.
  const expected = made.filter(({ input }) => undoable.includes(input.site) && !("in" in input));
  expect(undos.length, "undos").to.equal(expected.length);
  for (const [index, undo] of undos.entries()) {
    note("write undone");
    expect(undo.input.in, "what is undone").to.equal(expected[index].result);
    const before = index > 0 ? [undos[index - 1]] : writes;
    expect(
      before.every(({ end }) => end < undo.start),
      "an undo beside another write",
    ).to.be.true;
    expect(undo.end, "an undo after the answer").to.be.below(answer.at);
  }
  if (undos.length === 0) return;
  const isUndone = made.length === expected.length && !undos.some(hasFailed);
  if (!isUndone) note("write not undone");
  expect(answer.error.extensions?.undone, "undone").to.equal(isUndone ? undefined : false);
}

function checkSelection(full: Timeline, selected: Timeline, note: Note): void {
  // A field that is not selected cannot panic.
  if (full.answer.error instanceof BridgePanicError) return;
  expect("error" in selected.answer, "a selection's failure").to.equal("error" in full.answer);
  if (full.answer.error) return;
  expect(keysOf(selected), "a selection's writes").to.deep.equal(keysOf(full));
  const hasLess = JSON.stringify(selected.answer.data) !== JSON.stringify(full.answer.data);
  if (hasLess && full.writes.length > 0) note("unselected write made");
}

/** Unless something stops the writes, they are those of going through all fields in order. */
function checkAgainstOracle(
  scenario: Scenario,
  full: Timeline,
  selected: Timeline,
  note: Note,
): void {
  const events = new Set<string>();
  const expected = expectationOf(scenario, (event) => void events.add(event));
  events.forEach(note);
  // A guard or a row that fails keeps back writes which the oracle makes.
  if (events.has("guard failed") || events.has("loop over rows that failed")) return;
  if (expected.rejections) return void expect(full.answer.error, "an error").to.be.an("error");

  const drops = events.has("continue") || events.has("break");
  if (full.answer.error) {
    // Whatever keeps a write from being made fails an operation with an undo, and a check may run early.
    const hasUndo = partsOf(scenario.program).some((part) => part["hasUndo"]);
    const mayFail = hasUndo || drops || expected.errors.length > 0 || events.has("catch");
    return void expect(mayFail, `an error: ${full.answer.error.message}`).to.be.true;
  }

  const isWrite = (key: string) =>
    WRITE_TOOLS.includes(key.split(" ")[0]) && !key.includes('"site":"login');
  expect(keysOf(full), "writes").to.deep.equal(expected.mustCall.filter(isWrite).sort());
  // Without a write in its text, a mutation fails whole, as a query does.
  const keepsData =
    expected.dataOfFields !== undefined && (full.writes.length > 0 || full.answer.data !== null);
  expect(full.answer.data, "data").to.deep.equal(keepsData ? expected.dataOfFields : expected.data);
  if (keepsData) expect(full.answer.messages, "the error of a prevented force").not.to.be.empty;
  if (full.writes.length > 0) note("writes compared with the oracle");

  const recovers =
    scenario.catches || drops || events.has("detached force") || events.has("on error used");
  if (recovers || !selected.writes.some(hasFailed) || selected.answer.error) return;
  expect(selected.answer.messages, "the errors of failed writes").not.to.be.empty;
}

describe("generated mutations", () => checkPrograms(check, { events: EVENTS, isMutation: true }));
