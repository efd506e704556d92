// The soak's mix of requests, each with the one answer that is right.
import { FIELDS, SHARED_PREFIX, type Mood } from "./soak-service.js";

export interface Answer {
  data: unknown;
  /** Each error as `path: code`. */
  errors: string[];
}

export interface SoakRequest {
  kind: string;
  id: string;
  user: string;
  mood: Mood;
  query: string;
  /** Undefined where the client leaves before there is an answer. */
  expected?: Answer;
}

/** It asks for `selection` on an item, unless it has a query of its own. */
type Variant = Pick<SoakRequest, "kind" | "mood" | "expected"> &
  ({ selection: string } | { query: string; id?: string });

const VARIABLES = "($id: String!, $mood: String!)";
const ARGUMENTS = "(id: $id, mood: $mood)";
/** Requests this close together ask for the same shared item. */
const SHARING_SPAN = 50;

/** The same for every run, and the same mix in every hundred. */
export function requestNumber(n: number): SoakRequest {
  const id = `i${n}`;
  const user = `user ${n}`;
  const variant = variantFor(n, id, user);
  if ("query" in variant) return { id, user, ...variant };
  const query = `query ${VARIABLES} { item${ARGUMENTS} { ${variant.selection} } }`;
  return { id, user, query, ...variant };
}

function variantFor(n: number, id: string, user: string): Variant {
  const answer = (item: object, errors: string[] = []): Answer => ({ data: { item }, errors });
  const succeeding = (kind: string, mood: Mood): Variant => ({
    kind,
    mood,
    selection: "id user name parts { label }",
    expected: answer({
      id,
      user,
      name: `item ${id}`,
      parts: [{ label: `part ${id}a` }, { label: `part ${id}b` }],
    }),
  });
  const failing = (kind: string, mood: Mood, code: string): Variant => ({
    kind,
    mood,
    selection: "id name nameOrDefault",
    expected: answer({ id, name: null, nameOrDefault: "unknown" }, [`item.name: ${code}`]),
  });

  const percentile = (n * 37) % 100;
  if (percentile < 4) return succeeding("slow upstream", "slow");
  if (percentile < 6) return failing("error status", "status", "UPSTREAM_HTTP_ERROR");
  if (percentile < 7) return failing("connection reset", "reset", "UPSTREAM_REQUEST_FAILED");
  if (percentile < 8) return failing("body cut short", "cut", "UPSTREAM_REQUEST_FAILED");
  if (percentile < 9) return { kind: "client leaves", mood: "held", selection: "id name" };
  if (percentile < 10) {
    const expected = answer({ id, rating: "unrated" });
    return { kind: "tool timeout", mood: "fine", selection: "id rating", expected };
  }
  if (percentile < 12) {
    const fields = selectionNumber(n);
    const values = Object.fromEntries(fields.map((field) => [field, `${field} of ${id}`]));
    const expected = answer({ id, ...values });
    return { kind: "new selection", mood: "fine", selection: `id ${fields.join(" ")}`, expected };
  }
  if (percentile < 17) return newQuery(n, id);
  if (percentile < 25) return sharedCall(n, user);
  if (percentile < 29) return sharedFailure(n);
  if (percentile < 47) return succeeding("healthy upstream", "fine");
  return { kind: "no call", mood: "status", selection: "id user", expected: answer({ id, user }) };
}

/** Its name, aliases, fragment and selection are its own, so no cache has seen any part of it. */
function newQuery(n: number, id: string): Variant {
  const fields = selectionNumber(n);
  const aliased = fields.map((field) => `${field}_${n}: ${field}`).join(" ");
  const query = `query Q${n} ${VARIABLES} { item${n}: item${ARGUMENTS} { ...F${n} } }
    fragment F${n} on Item { ${aliased} parts${n}: parts { label${n}: label } }`;
  const item = {
    ...Object.fromEntries(fields.map((field) => [`${field}_${n}`, `${field} of ${id}`])),
    [`parts${n}`]: ["a", "b"].map((part) => ({ [`label${n}`]: `part ${id}${part}` })),
  };
  const expected = { data: { [`item${n}`]: item }, errors: [] };
  return { kind: "new query", mood: "fine", query, expected };
}

function sharedId(n: number): string {
  return `${SHARED_PREFIX}${Math.floor(n / SHARING_SPAN)}`;
}

/** The call is slow, so that others join it. Each must still get its own user. */
function sharedCall(n: number, user: string): Variant {
  const id = sharedId(n);
  const query = `query ${VARIABLES} { shared${ARGUMENTS} { user name parts { label } } }`;
  const parts = [{ label: `part ${id}a` }, { label: `part ${id}b` }];
  const expected = { data: { shared: { user, name: `item ${id}`, parts } }, errors: [] };
  return { kind: "shared call", id, mood: "slow", query, expected };
}

function sharedFailure(n: number): Variant {
  const query = `query ${VARIABLES} { shared${ARGUMENTS} { name } }`;
  const expected = {
    data: { shared: { name: null } },
    errors: ["shared.name: UPSTREAM_REQUEST_FAILED"],
  };
  return { kind: "shared call fails", id: sharedId(n), mood: "cut", query, expected };
}

/** An odd multiplier gives every `n` its own bits, and keeps their count from growing with `n`. */
function selectionNumber(n: number): string[] {
  const bits = Math.imul(n, 0x9e3779b1);
  return FIELDS.filter((_, index) => bits & (1 << index));
}
