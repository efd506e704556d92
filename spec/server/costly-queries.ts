// Queries that fit the default body size, and would keep graphql-js busy for seconds or longer.
export const times = (count, textOf) =>
  Array.from({ length: count }, (_, n) => textOf(n)).join(" ");

const fragments = (count, bodyOf) => times(count, (n) => `fragment F${n} on Query{${bodyOf(n)}}`);
const spreads = (count) => times(count, (n) => `...F${n}`);
const doubling = (levels, last) =>
  `{...F0} ${fragments(levels + 1, (n) => (n < levels ? `...F${n + 1} ...F${n + 1}` : last))}`;

const OVERLAPS = "fields and fragments that overlap";
const OTHER_PARTS = "values, directives and spreads";

/** Each with what its refusal says. */
export const COSTLY_QUERIES = {
  "fragments that double": [doubling(40, "hello"), "the limit is 100000 (--max-fields)"],
  "fragments that double, and hold no field": [doubling(40, "...Missing"), OTHER_PARTS],
  "one field, repeated": [`{${"hello ".repeat(99_000)}}`, OVERLAPS],
  "one field with arguments, repeated": [`{${"text(it:[1,2,3]) ".repeat(1_500)}}`, OVERLAPS],
  "fields that meet one level down": [
    `{${times(300, () => `node{${"name ".repeat(300)}}`)}}`,
    OVERLAPS,
  ],
  "repeats in a fragment that is not used": [
    `{hello} ${fragments(1, () => "hello ".repeat(150_000))}`,
    OVERLAPS,
  ],
  "repeats in nested inline fragments": [
    `{${"...{".repeat(500)}${"hello ".repeat(500)}${"}".repeat(500)}}`,
    OVERLAPS,
  ],
  "many fragments side by side": [
    `{${spreads(15_000)}} ${fragments(15_000, (n) => `a${n}:hello`)}`,
    OVERLAPS,
  ],
  "many unknown fragments": [`{${spreads(50_000)}}`, OVERLAPS],
  "many operations on a chain of fragments": [
    `${times(20_000, (n) => `query Q${n}{...F0}`)} ${fragments(500, (n) => `...F${n + 1}`)}`,
    OTHER_PARTS,
  ],
  "many operations on many uses of a variable": [
    `${times(10_000, (n) => `query Q${n}($v:JSON){...F0}`)}
     ${fragments(1, () => `text(it:[${"$v ".repeat(100_000)}])`)}`,
    OTHER_PARTS,
  ],
  "many operations on a cycle of fragments": [
    `query A{...F0} ${times(20_000, (n) => `query Q${n}{...F1}`)}
     ${fragments(2, (n) => (n === 0 ? `...F1 text(it:[${"$v ".repeat(100_000)}])` : "...F0"))}`,
    'Cannot spread fragment "F0" within itself',
  ],
  "the whole schema, many times": [
    `{${times(10_000, (n) => `a${n}:__schema{types{fields{name}}}`)}}`,
    "30000 introspection fields, and the limit is 2000",
  ],
};
