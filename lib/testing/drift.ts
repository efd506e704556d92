// `--live`: whether the real upstreams still answer in the way that a test lists.
// The gateway gets the listed answers throughout, so it asks for the same things and writes nothing.
import { messageOf } from "../base/values.js";
import type { Check } from "../check/check.js";
import { followAnswer } from "../check/contracts/index.js";
import { nearestName } from "../check/contracts/wording.js";
import { isRedirect } from "../upstream/redirects.js";
import { SHORTEST_IN_RESULTS } from "../upstream/request-secrets.js";
import { isSuccess } from "../upstream/response.js";
import { parseBody } from "../upstream/response-body.js";
import type { HttpResponse, SendRequest } from "../upstream/types.js";
import { callOf } from "./descriptions.js";
import type { Test, Texts } from "./files/model.js";
import { nearest } from "./files/values.js";
import { Outline } from "./outline.js";
import type { RealWorld } from "./recording/real-upstream.js";
import { Replacer } from "./recording/replacer.js";
import { hasStandIn } from "./recording/secrets.js";
import { respond } from "./running/answers.js";
import { pathOf } from "./running/differences.js";
import type { ListedExchange } from "./running/listed.js";
import { noFindings, problemOf } from "./running/outcome.js";
import type { Exchange, Findings, Problem } from "./running/outcome.js";
import { RepeatedUpstream, type RepeatedExchange } from "./running/repeated.js";
import type { Rig } from "./running/rig.js";

interface Change {
  /** Within its entry. */
  keys: (string | number)[];
  what: string;
  /** Undefined for the answer as a whole. */
  field: Outline | undefined;
}

interface Replay {
  test: Test;
  env: Texts;
  exchanges: ListedExchange[];
}

export async function findDrift(
  rig: Rig,
  newCheck: () => Check,
  { test, env, exchanges: listed }: Replay,
  world: RealWorld,
): Promise<Findings> {
  const toReal = new Replacer();
  for (const [name, value] of Object.entries(env)) {
    if (value.length >= SHORTEST_IN_RESULTS) toReal.addVariable(value, world.env[name] ?? value);
  }
  const repeated = new RepeatedUpstream(listed, toReal);
  const real = new Map<RepeatedExchange<ListedExchange>, Promise<HttpResponse>>();
  const upstream: SendRequest = async (request, settings) => {
    if (settings.loginFor) return world.send(request, settings);
    const answered = repeated.send(request, settings);
    const exchange = repeated.exchanges.at(-1)!;
    if (isLiveRead(exchange) && !hasStandIn(request)) {
      real.set(exchange, world.send(request, settings));
    }
    await Promise.allSettled([answered, real.get(exchange)]);
    return answered;
  };
  // A recording has put the made-up value of a variable in a header that held the real one.
  const headers = toReal.inValue(test.headers) as Texts | undefined;
  const surroundings = { ...world, upstream, tools: test.tools ?? {} };
  const outcome = await rig.run({ ...test, headers }, surroundings);
  if (!repeated.hasSameCalls) {
    const problem = problemOf(test, "With the real variables, the test makes other calls");
    return { ...outcome, problems: [...outcome.problems, problem] };
  }

  const { problems } = outcome;
  const warnings: Problem[] = [];
  for (const exchange of repeated.exchanges.filter(isLiveRead)) {
    const { request, written } = exchange.earlier!;
    const problem = (what: string, keys: Change["keys"]): Problem => {
      const { key: place = written! } = nearest(written!, keys);
      return { message: `${request.method} ${request.url.pathname}: ${what}`, place };
    };
    const response = real.get(exchange);
    if (!response) {
      warnings.push(
        problem("--live did not send it, since it holds the stand-in of a secret", ["request"]),
      );
      continue;
    }
    try {
      for (const { keys, what } of changesIn(exchange, await response, newCheck(), rig)) {
        problems.push(problem(`${subjectAt(keys)} ${what}`, keys));
      }
    } catch (error) {
      problems.push(problem(messageOf(error), ["request"]));
    }
  }
  return { ...noFindings(), problems, warnings };
}

function subjectAt([part, ...keys]: Change["keys"]): string {
  if (part === "responseHeaders") return `the header ${pathOf(keys)}`;
  return pathOf(keys) || "the answer";
}

/** A read that succeeds. A failure is staged, and nothing that the upstream promises. */
function isLiveRead({ settings, answer }: Exchange): boolean {
  return !settings.write && answer !== undefined && !answer.fail && (answer.status ?? 200) < 300;
}

/** Of the answer itself, and of the fields in it that a wire reads. */
function changesIn(exchange: Exchange, response: HttpResponse, check: Check, rig: Rig): Change[] {
  const { request, settings, answer } = exchange;
  if (!isSuccess(response)) {
    const verb = isRedirect(response.status, response.headers) ? "redirects" : "answers";
    throw new Error(`the upstream now ${verb} with status ${response.status}`);
  }
  const outlineOf = (it: HttpResponse): Outline =>
    new Outline().add(parseBody(request, it, settings));
  const listed = respond(answer!, request, settings);
  const body = outlineOf(listed);
  const headers = new Outline().add(listed.headers);
  const changes = [
    ...changesBetween(body, outlineOf(response), ["response"], undefined),
    ...changesBetween(headers, new Outline().add(response.headers), ["responseHeaders"], undefined),
  ];
  const call = changes.length > 0 ? callOf(check, settings) : undefined;
  if (call) {
    followAnswer(check, rig.files.schema, {
      call: call.node,
      body: body.type(),
      headers: headers.type(),
    });
  }
  return changes.filter(({ field }) => field?.isRead ?? true);
}

function changesBetween(
  before: Outline,
  after: Outline,
  keys: Change["keys"],
  field: Outline | undefined,
): Change[] {
  const [was, is] = [[...before.kinds], [...after.kinds]];
  if (was.length === 0 || is.length === 0) return [];
  if (!was.some((kind) => is.includes(kind))) {
    return [{ keys, field, what: `was ${was.join(" or ")}, and is now ${is.join(" or ")}` }];
  }
  const inFields = [...before.fields].flatMap(([key, inner]): Change[] => {
    const now = after.fields.get(key);
    if (now) return changesBetween(inner, now, [...keys, key], inner);
    // Many an API leaves out what is null.
    if (inner.kinds.size === 0 || !after.kinds.has("an object")) return [];
    const added = [...after.fields.keys()].filter((name) => !before.fields.has(name));
    const hint = nearestName(key, added);
    return [{ keys: [...keys, key], field: inner, what: hint ? `has gone. ${hint}` : "has gone" }];
  });
  const { items } = before;
  const inItems =
    items && after.items ? changesBetween(items, after.items, [...keys, 0], field) : [];
  return [...inFields, ...inItems];
}
