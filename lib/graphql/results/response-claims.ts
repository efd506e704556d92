// What `std.response` sets counts only if its field is in the answer, and only the finished answer
// can tell: a Non-Null failure may take a field away long after its bridge has ended.
import { getArgumentValues, responsePathAsArray, type GraphQLResolveInfo } from "graphql";
import { stringifyJson } from "../../base/json.js";
import { mergeResponseParts, type ResponseParts } from "../../base/response-parts.js";
import type { Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import { comparePositions } from "../../graph/order.js";
import type { RequestState, Run } from "../../scheduler/index.js";

interface Claim {
  request: RequestState;
  parts: ResponseParts;
  path: readonly Key[];
  /** The bridge itself gave null, so a null in the answer is no failure. */
  isNull: boolean;
}

/** Claims are kept on a request's variables, which resolvers and the executor both have. */
const CLAIMS = Symbol("response claims");

interface Variables {
  [CLAIMS]?: Claim[];
}

/** For a run that has ended, and whose field stands at `path`. */
export function claimResponse(variables: object, run: Run, path: readonly Key[]): void {
  const parts = run.responseParts();
  if (!parts) return;
  if (!(CLAIMS in variables)) {
    Object.defineProperty(variables, CLAIMS, { value: [], configurable: true });
  }
  const isNull = run.data === null || run.data === undefined;
  (variables as Variables)[CLAIMS]!.push({ request: run.request, parts, path, isNull });
}

/** Gives each request the parts of the fields that have succeeded, in the order of the query. */
export function settleClaims(variables: object, data: Fields | null): void {
  const claims = (variables as Variables)[CLAIMS];
  if (!claims) return;
  const places = new Places(data);
  const standing = claims.flatMap((claim) => {
    const place = places.of(claim);
    return place ? { ...claim, place } : [];
  });
  standing.sort((a, b) => comparePositions(a.place, b.place));
  for (const request of new Set(standing.map((claim) => claim.request))) {
    const own = standing.filter((claim) => claim.request === request);
    request.response = mergeResponseParts(own.map((claim) => claim.parts));
  }
}

/** The keys of an answer are in the order of its query. */
class Places {
  private readonly ranks = new Map<object, Map<Key, number>>();

  constructor(private readonly data: Fields | null) {}

  /** Undefined if a failure has nulled the field, or something around it. */
  of({ path, isNull }: Claim): number[] | undefined {
    const place: number[] = [];
    let value: unknown = this.data;
    for (const key of path) {
      if (typeof value !== "object" || value === null) return undefined;
      place.push(typeof key === "number" ? key : this.rankIn(value, key));
      value = (value as Fields)[key];
    }
    // The last step puts a field before those inside it.
    return value === null && !isNull ? undefined : [...place, -1];
  }

  private rankIn(object: object, key: string): number {
    if (!this.ranks.has(object)) {
      this.ranks.set(object, new Map(Object.keys(object).map((name, rank) => [name, rank])));
    }
    return this.ranks.get(object)!.get(key) ?? 0;
  }
}

/** An entity's resolver gets the `info` of all of `_entities`, which lacks its index. */
export function pathOfEntity(info: GraphQLResolveInfo, representation: unknown): Key[] {
  const path = responsePathAsArray(info.path);
  const field = info.parentType.getFields()[info.fieldName]!;
  const { representations } = getArgumentValues(field, info.fieldNodes[0]!, info.variableValues);
  if (!Array.isArray(representations)) return path;
  let index = representations.indexOf(representation);
  if (index < 0) {
    // One that is written in the query is made anew each time.
    const text = stringifyJson(representation);
    index = representations.findIndex((other) => stringifyJson(other) === text);
  }
  return index < 0 ? path : [...path, index];
}
