// What it means to agree with graphql-js.
import { expect } from "chai";
import { GraphQLError } from "graphql";
import { spell, type Path } from "./journal.js";
import { isBeneath, nulledPlaces, risesTo } from "./nulls.js";
import type { Observation } from "./observe.js";

export function expectSameResult(actual, expected, args): void {
  expect(Object.keys(actual).sort(), "keys of the result").to.deep.equal(
    Object.keys(expected).sort(),
  );
  expect(spell(actual.data), "data").to.equal(spell(expected.data));

  const nulled = nulledPlaces(expected, args);
  const firmErrors = ({ errors = [] }) => outside(nulled, errors).map(spellError).sort();
  expect(firmErrors(actual), "errors").to.deep.equal(firmErrors(expected));
  for (const place of nulled) {
    const isExplained = actual.errors.some(({ path }) => risesTo(place, path, args));
    expect(isExplained, `an error explains the null at [${place}]`).to.equal(true);
  }
}

export function expectSameJson(json: string, ours: Observation, theirs: Observation): void {
  // A lone surrogate that is not escaped would be lost on the way to the client.
  const received = JSON.parse(Buffer.from(json).toString());
  expectSameResult(received, JSON.parse(JSON.stringify(theirs.result)), theirs.args);
  expect(received.errors?.length, "errors in the JSON").to.equal(ours.result.errors?.length);
}

export function expectSameBehaviour(ours: Observation, theirs: Observation): void {
  // Some requests are handed to graphql-js, which leaves rejections of its own unhandled.
  const unhandled = ({ unhandledRejections }) => unhandledRejections.map(String);
  expect(unhandled(theirs), "unhandled rejections").to.include.members(unhandled(ours));
  for (const error of ours.result.errors ?? []) expect(error).to.be.instanceOf(GraphQLError);
  expect(ours.journal.writes, "order of writes").to.deep.equal(theirs.journal.writes);

  const nulled = nulledPlaces(theirs.result, theirs.args);
  // A list that was nulled by an element may have asked for the types of more or fewer others.
  const firmCalls = ({ journal }) =>
    outside(nulled, journal.calls)
      .filter(({ path, text }) => !(isTypeQuestion(text) && holdsAny(path, nulled)))
      .map(({ text }) => text)
      .sort();
  expect(firmCalls(ours), "calls of hand-written code").to.deep.equal(firmCalls(theirs));
  if (nulled.length > 0) return;

  const toolCalls = ({ journal }) => journal.toolCalls.toSorted();
  expect(toolCalls(ours), "calls of tools").to.deep.equal(toolCalls(theirs));
  if (theirs.journal.writes.length > 0) {
    const roots = ({ journal }) => journal.calls.map(({ path }) => path[0]);
    expect(roots(ours), "each write ends before the next").to.deep.equal(roots(theirs));
  }
}

function outside(places: Path[], items) {
  return items.filter(({ path }) => !places.some((place) => isBeneath(path, place)));
}

function isTypeQuestion(call: string): boolean {
  return /^{"what":"(resolveType|isTypeOf)/.test(call);
}

/** Whether the value of the field at `path`, or a list within it, is one of `places`. */
function holdsAny(path: Path, places: Path[]): boolean {
  const isIndex = (key) => typeof key === "number";
  return places.some(
    (place) => isBeneath([...place, 0], path) && place.slice(path.length).every(isIndex),
  );
}

function spellError({ message, locations, path, extensions }): string {
  return spell({ message, locations, path, extensions });
}
