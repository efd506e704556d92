// The soak's mix of requests, each with the one answer that is right.
import { FIELDS, type Mood } from "./soak-service.js";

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
  selection: string;
  /** Undefined where the client leaves before there is an answer. */
  expected?: Answer;
}

type Variant = Omit<SoakRequest, "id" | "user">;

/** The same for every run, and the same mix in every hundred. */
export function requestNumber(n: number): SoakRequest {
  const id = `i${n}`;
  const user = `user ${n}`;
  return { id, user, ...variantFor(n, id, user) };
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
  if (percentile < 30) return succeeding("healthy upstream", "fine");
  return { kind: "no call", mood: "status", selection: "id user", expected: answer({ id, user }) };
}

/** An odd multiplier gives every `n` its own bits, and keeps their count from growing with `n`. */
function selectionNumber(n: number): string[] {
  const bits = Math.imul(n, 0x9e3779b1);
  return FIELDS.filter((_, index) => bits & (1 << index));
}
