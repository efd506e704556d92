// The gateway's answer, against what a test expects.
import type { Expectation, ExpectedError, Test } from "../files/model.js";
import { nearest, type Located } from "../files/values.js";
import { differencesBetween, shown, type Difference } from "./differences.js";
import type { Problem, Reply } from "./outcome.js";

const MAX_DIFFERENCES = 10;

export function unmetExpectations({ expect, written }: Test, reply: Reply): Problem[] {
  if (!expect || Object.keys(expect).length === 0) {
    const details = ["Write one, or let --record do it."];
    return [{ message: "The test has no expect", place: nearest(written, ["name"]), details }];
  }
  const place = nearest(written, ["expect"]);
  const differences = [
    ...("status" in expect ? differencesBetween(expect.status, reply.status, ["status"]) : []),
    ...Object.entries(expect.headers ?? {}).flatMap(([name, value]) =>
      differencesBetween(value, reply.headers.get(name) ?? undefined, ["headers", name]),
    ),
    ...("data" in expect ? differencesBetween(expect.data, reply.data, ["data"]) : []),
  ];
  return [...errorProblems(expect, reply, place), ...describeDifferences(differences, place)];
}

/** As a test would write it. */
export function summaryOf({ message, path, extensions }: Reply["errors"][number]): ExpectedError {
  const code = extensions?.code;
  return {
    ...(path && { path: path.join(".") }),
    ...(code !== undefined && { code: String(code) }),
    message,
  };
}

export function describeDifferences(differences: Difference[], written: Located): Problem[] {
  if (differences.length === 0) return [];
  const details = differences.slice(0, MAX_DIFFERENCES).flatMap(({ lines }) => lines);
  const rest = differences.length - MAX_DIFFERENCES;
  if (rest > 0) details.push(`and ${rest} more`);
  const place = nearest(written, differences[0]!.keys);
  return [{ message: "The answer is not as expected (- expected, + received)", place, details }];
}

function errorProblems({ errors = [] }: Expectation, reply: Reply, written: Located): Problem[] {
  const left = new Set(reply.errors.map(summaryOf));
  // One that says more is tried first, or a looser one would take its error.
  const inTurn = errors.toSorted((a, b) => Object.keys(b).length - Object.keys(a).length);
  const missing = inTurn.filter((expected) => {
    const found = [...left].find((error) => fits(error, expected));
    return !(found && left.delete(found));
  });
  if (missing.length + left.size === 0) return [];

  const details = [
    ...missing.map((error) => `- ${shown(error)}`),
    ...[...left].slice(0, MAX_DIFFERENCES).map((error) => `+ ${shown(error)}`),
  ];
  const place = nearest(written, missing[0] ? ["errors", errors.indexOf(missing[0])] : ["errors"]);
  return [{ message: "The errors are not as expected (- expected, + received)", place, details }];
}

function fits(error: ExpectedError, { path, code, message }: ExpectedError): boolean {
  const steps =
    path === undefined
      ? undefined
      : [path]
          .flat()
          .join(".")
          .replace(/\[(\d+)\]/g, ".$1");
  return (
    (steps ?? error.path) === error.path &&
    (code ?? error.code) === error.code &&
    (message ?? error.message) === error.message
  );
}
