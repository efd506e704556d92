// What the user is told of a recording, with its places in the file as it has been saved.
import type { Test, Texts } from "../files/model.js";
import { nearest, type Located, type Place } from "../files/values.js";
import type { Problem } from "../running/outcome.js";
import type { Recording } from "./record.js";
import type { Redaction } from "./redact.js";
import { tokensIn } from "./secrets.js";

export function withNotes(recording: Recording, typed: Test, saved: Test): Recording {
  const { problems, warnings, result } = recording;
  // The old text has other line numbers, and its excerpt might show a secret.
  const moved = (problem: Problem): Problem => {
    const place = counterpartOf(problem.place, typed.written, saved.written) ?? saved.written;
    return { ...problem, place };
  };
  const notes = result ? replacedHeaders(result.redaction, typed, saved) : [];
  if (result && !result.wasExpected) notes.push(...unauthorizedRequests(saved));
  return {
    ...recording,
    problems: problems.map(moved),
    warnings: [...warnings.map(moved), ...notes],
  };
}

/** For a test as it has been saved. One that is complete, or has failed, keeps what was typed in it. */
export function tokensLeftIn({ headers = {}, written }: Test, env: Texts): Problem[] {
  const isToken = (text: string): boolean => !Object.values(env).includes(text);
  return Object.entries(headers)
    .filter(([name, value]) => tokensIn(name, value).some(isToken))
    .map(([name]) => ({
      message: `The header ${name} seems to hold a token. This test was not recorded, so it is still there`,
      // An excerpt of the header would print it.
      place: nearest(written, ["name"]),
      details: ["If it is no secret, give the same value under env."],
    }));
}

function counterpartOf(place: Place, before: Located, after: Located): Place | undefined {
  if (place === before) return after;
  if (place === before.key) return after.key;
  for (const [key, member] of before.members ?? []) {
    const found = counterpartOf(place, member, nearest(after, [key]));
    if (found) return found;
  }
  return undefined;
}

function replacedHeaders({ headers, tokens }: Redaction, typed: Test, saved: Test): Problem[] {
  const hasCopies = tokens.some(([token]) => typed.written.source.text.split(token).length > 2);
  const details = [
    ...(hasCopies ? ["Its copies in the file were replaced too."] : []),
    ...(saved.auth && !typed.auth ? ["The token's claims are now under auth."] : []),
    "To record again, put the real one back, and remove upstream and expect.",
  ];
  return headers.map(({ name, hidden }) => ({
    message: `The header ${name} held a secret, and was replaced with "${hidden}"`,
    place: nearest(saved.written, ["headers", name]),
    details,
  }));
}

/** A 401 that a new login has put right is no sign of missing credentials. */
function unauthorizedRequests({ upstream = [], written }: Test): Problem[] {
  const index = upstream.findIndex(({ request, status }, at) => {
    return status === 401 && upstream.findLastIndex((it) => it.request === request) === at;
  });
  if (index < 0) return [];
  const message = `${upstream[index]!.request} was answered with 401, and recorded so`;
  const details = [
    "Its credentials may be missing or wrong. Give them with --env, or under the test's headers.",
    "Then remove what was recorded, and record again.",
  ];
  return [{ message, details, place: nearest(written, ["upstream", index, "status"]) }];
}
