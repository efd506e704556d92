// Each generated value is known in both spellings from the start: the tables here say which
// name a key must get, and nothing is read from the importer's own table of shapes.
import fc from "fast-check";

export const RUNS = Number(process.env.OPENAPI_RUNS ?? 60);
export const SEED = Number(process.env.OPENAPI_SEED ?? 20240501);

/** A name, and keys that get it. */
export const SPELLINGS = Object.entries({
  id: ["id", "ID", "_id", "@id"],
  userId: ["userId", "user_id", "user-id", "UserID", "USER_ID", "user.id", "user id"],
  httpUrl: ["http_url", "HTTPUrl"],
  line1: ["line1", "Line1"],
  line2: ["line_2", "line2"],
  _3d: ["3d"],
  cafe: ["café"],
  plus1: ["+1"],
  constructor: ["constructor", "Constructor"],
  toString: ["toString", "to_string"],
  proto: ["__proto__"],
  typename: ["__typename"],
  length: ["length"],
  then: ["then"],
  base64: ["base64"],
  aB: ['a"b', "a\\b", "a{b}", "a\nb"],
});
export const WORDS = Object.entries({
  SOLD: "sold",
  IN_STOCK: "in-stock",
  OK: "OK",
  EMPTY: "",
  TRUE: "true",
  _1: "1",
});
export const NUMBERS = Object.entries({ _0: 0, _7: 7, MINUS_1: -1 });

export const both = (arbitrary) => arbitrary.map((value) => ({ ours: value, theirs: value }));

// A kind has a `schema`, and gives `values(model, depth)` and a `selection(model, depth)`.

export const leaf = (schema, values) => ({ schema, values: () => values, selection: () => "" });

export const enumOf = (type, listed) =>
  leaf(
    { type, enum: listed.map(([, value]) => value) },
    fc.constantFrom(...listed).map(([ours, theirs]) => ({ ours, theirs })),
  );

export const longs = fc
  .bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })
  .map((long) =>
    Number.isSafeInteger(Number(long))
      ? { ours: Number(long), theirs: Number(long) }
      : { ours: String(long), theirs: `<long ${long}>` },
  );
