// The gateway's answer, against what a test expects.
import { countOf } from "../../base/display.js";
import type { Expectation, ExpectedError, ExpectedResult, Test } from "../files/model.js";
import { nearest, type Located } from "../files/values.js";
import { differencesBetween, linesOf, shown, type Difference } from "./differences.js";
import { problemOf, type Problem, type Reply, type Result } from "./outcome.js";

const MAX_SHOWN = 10;

/** What a test expects of its answer, or of one event. */
interface Comparison {
  test: Test;
  expect: ExpectedResult;
  written: Located;
  /** As in "The errors of event 2". */
  subject: string;
}

export function hasExpectation({ expect = {} }: Test): boolean {
  return Object.keys(expect).length > 0;
}

export function unmetExpectations(test: Test, reply: Reply): Problem[] {
  if (!hasExpectation(test)) {
    return [problemOf(test, "The test has no expect", "Write one, or let --record do it.")];
  }
  const expect = test.expect!;
  const written = nearest(test.written, ["expect"]);
  const comparison = { test, expect, written, subject: "" };
  const problems = unmetIn(comparison, reply, differencesInHead(expect, reply));
  return [...problems, ...(reply.events ? unmetEvents(comparison, reply.events) : [])];
}

/** Only the first event that differs is shown, since one too many or too few shifts all the rest. */
function unmetEvents({ test, written }: Comparison, received: Result[]): Problem[] {
  // A test of a refusal may look only at the status.
  const { events: listed, status = 200 } = test.expect!;
  if (!listed && status !== 200) return [];
  // As with a query that lists no data, any will do, but no error.
  const expected = listed ?? received.map((): ExpectedResult => ({}));
  const { length } = expected;
  for (const [index, expect] of expected.slice(0, received.length).entries()) {
    const own = { written: nearest(written, ["events", index]), subject: ` of event ${index + 1}` };
    const problems = unmetIn({ test, expect, ...own }, received[index]!);
    if (problems.length > 0) return problems;
  }
  if (received.length === length) return [];

  const message = `The subscription sent ${countOf(received.length, "event")}, not ${length} (- expected, + received)`;
  const details = [
    ...expected.slice(received.length).map((event) => `- ${shown(event)}`),
    ...received.slice(length).map((event) => `+ ${shown(resultAsWritten(event))}`),
  ];
  const place = nearest(written, ["events", received.length]);
  return [{ message, place, details: details.slice(0, MAX_SHOWN) }];
}

function unmetIn(comparison: Comparison, result: Result, inHead: Difference[] = []): Problem[] {
  const { expect, written, subject } = comparison;
  const { missing, unexpected } = compareErrors(expect.errors ?? [], result.errors.map(summaryOf));
  const inData = "data" in expect ? differencesBetween(expect.data, result.data, ["data"]) : [];
  const differences = [...inHead, ...inData.filter((it) => !followsFrom(unexpected, it))];

  const problems: Problem[] = [];
  if (missing.length + unexpected.length > 0) {
    problems.push(describeErrors(comparison, missing, unexpected));
  }
  if (differences.length > 0) {
    const message = `The answer${subject} is not as expected (- expected, + received)`;
    const place = nearest(written, differences[0]!.keys);
    problems.push({ message, place, details: linesOf(differences) });
  }
  return problems;
}

/** As a test would write it. */
export function expectationOf(reply: Reply): Expectation {
  const { status, events } = reply;
  return {
    ...(status !== 200 && { status }),
    ...(events ? { events: events.map(resultAsWritten) } : resultAsWritten(reply)),
  };
}

function resultAsWritten({ data, errors }: Result): ExpectedResult {
  return {
    ...(data !== undefined && { data }),
    ...(errors.length > 0 && { errors: errors.map(summaryOf) }),
  };
}

function summaryOf({ message, path, extensions }: Reply["errors"][number]): ExpectedError {
  const code = extensions?.code;
  return {
    ...(path && { path: path.join(".") }),
    ...(code !== undefined && { code: String(code) }),
    message,
  };
}

function differencesInHead(expect: Expectation, reply: Reply): Difference[] {
  return [
    ...("status" in expect ? differencesBetween(expect.status, reply.status, ["status"]) : []),
    ...Object.entries(expect.headers ?? {}).flatMap(([name, value]) =>
      differencesBetween(value, reply.headers.get(name) ?? undefined, ["headers", name]),
    ),
  ];
}

/** That an error leaves null in its place tells nothing more. */
function followsFrom(errors: ExpectedError[], { keys, actual }: Difference): boolean {
  if (keys[0] !== "data" || (actual !== null && actual !== undefined)) return false;
  const prefix = `${keys.join(".")}.`;
  return errors.some(({ path = "" }) => `data.${String(path)}.`.startsWith(prefix));
}

function compareErrors(
  expected: ExpectedError[],
  received: ExpectedError[],
): { missing: ExpectedError[]; unexpected: ExpectedError[] } {
  const takers = new Map<ExpectedError, ExpectedError>();
  // One that is loosely written gives its error up to another, if it can take a different one.
  function take(wanted: ExpectedError, tried: Set<ExpectedError>): boolean {
    for (const error of received) {
      if (tried.has(error) || !fits(error, wanted)) continue;
      tried.add(error);
      const rival = takers.get(error);
      if (rival && !take(rival, tried)) continue;
      takers.set(error, wanted);
      return true;
    }
    return false;
  }
  const missing = expected.filter((wanted) => !take(wanted, new Set()));
  return { missing, unexpected: received.filter((error) => !takers.has(error)) };
}

function describeErrors(
  { test, expect, written, subject }: Comparison,
  missing: ExpectedError[],
  unexpected: ExpectedError[],
): Problem {
  const details = [
    ...missing.map((error) => `- ${shown(error)}`),
    ...unexpected.slice(0, MAX_SHOWN).map((error) => `+ ${shown(error)}`),
  ];
  if (!test.auth && unexpected.some(({ code }) => code === "UNAUTHORIZED_FIELD_OR_TYPE")) {
    details.push("To ask with a good token, give its claims under auth.");
  }
  const place = missing[0]
    ? nearest(written, ["errors", expect.errors!.indexOf(missing[0])])
    : (nearest(written, ["errors"]).key ?? written);
  const message = `The errors${subject} are not as expected (- expected, + received)`;
  return { message, place, details };
}

function fits(error: ExpectedError, { path, code, message }: ExpectedError): boolean {
  return (
    (path === undefined || dotted(path) === error.path) &&
    (code === undefined || code === error.code) &&
    (message === undefined || message === error.message)
  );
}

/** A test may also write `lines[0].id`, or a list of steps. */
function dotted(path: unknown): string {
  const text = [path].flat().join(".");
  return text.replace(/\[(\d+)\]/g, ".$1");
}
