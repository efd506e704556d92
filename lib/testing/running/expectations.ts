// The gateway's answer, against what a test expects.
import type { Expectation, ExpectedError, Test } from "../files/model.js";
import { nearest, type Located } from "../files/values.js";
import { differencesBetween, linesOf, shown, type Difference } from "./differences.js";
import { problemOf, type Problem, type Reply } from "./outcome.js";

const MAX_ERRORS = 10;

export function hasExpectation({ expect = {} }: Test): boolean {
  return Object.keys(expect).length > 0;
}

export function unmetExpectations(test: Test, reply: Reply): Problem[] {
  if (!hasExpectation(test)) {
    return [problemOf(test, "The test has no expect", "Write one, or let --record do it.")];
  }
  const expect = test.expect!;
  const written = nearest(test.written, ["expect"]);
  const { missing, unexpected } = compareErrors(expect.errors ?? [], reply.errors.map(summaryOf));
  const differences = differencesOf(expect, reply).filter((it) => !followsFrom(unexpected, it));

  const problems: Problem[] = [];
  if (missing.length + unexpected.length > 0) {
    problems.push(describeErrors(test, written, missing, unexpected));
  }
  if (differences.length > 0) {
    const message = "The answer is not as expected (- expected, + received)";
    const place = nearest(written, differences[0]!.keys);
    problems.push({ message, place, details: linesOf(differences) });
  }
  return problems;
}

/** As a test would write it. */
export function expectationOf({ status, data, errors }: Reply): Expectation {
  return {
    ...(status !== 200 && { status }),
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

function differencesOf(expect: Expectation, reply: Reply): Difference[] {
  return [
    ...("status" in expect ? differencesBetween(expect.status, reply.status, ["status"]) : []),
    ...Object.entries(expect.headers ?? {}).flatMap(([name, value]) =>
      differencesBetween(value, reply.headers.get(name) ?? undefined, ["headers", name]),
    ),
    ...("data" in expect ? differencesBetween(expect.data, reply.data, ["data"]) : []),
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
  const left = new Set(received);
  const missing: ExpectedError[] = [];
  // One that says more is tried first, or a looser one would take its error.
  for (const wanted of expected.toSorted((a, b) => Object.keys(b).length - Object.keys(a).length)) {
    const found = [...left].find((error) => fits(error, wanted));
    if (found) left.delete(found);
    else missing.push(wanted);
  }
  return { missing, unexpected: [...left] };
}

function describeErrors(
  { expect, auth }: Test,
  written: Located,
  missing: ExpectedError[],
  unexpected: ExpectedError[],
): Problem {
  const details = [
    ...missing.map((error) => `- ${shown(error)}`),
    ...unexpected.slice(0, MAX_ERRORS).map((error) => `+ ${shown(error)}`),
  ];
  if (!auth && unexpected.some(({ code }) => code === "UNAUTHORIZED_FIELD_OR_TYPE")) {
    details.push("To ask with a good token, give its claims under auth.");
  }
  const place = missing[0]
    ? nearest(written, ["errors", expect!.errors!.indexOf(missing[0])])
    : nearest(written, ["errors"]).key!;
  return { message: "The errors are not as expected (- expected, + received)", place, details };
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
