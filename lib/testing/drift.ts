// `--live`: whether the real upstreams still answer in the way that a test lists.
// The gateway gets the listed answers throughout, so it asks for the same things and writes nothing.
import { messageOf } from "../base/values.js";
import type { Check } from "../check/check.js";
import { followAnswer } from "../check/contracts/samples.js";
import { nearestName } from "../check/contracts/wording.js";
import { isRedirect } from "../upstream/redirects.js";
import { parseBody } from "../upstream/response-body.js";
import { isSuccess } from "../upstream/response.js";
import type { HttpResponse, SendRequest } from "../upstream/types.js";
import { callOf } from "./descriptions.js";
import type { Test, Texts } from "./files/model.js";
import { nearest } from "./files/values.js";
import { Outline } from "./outline.js";
import type { RealWorld } from "./recording/record.js";
import { Replacer } from "./recording/replacer.js";
import { respond } from "./running/answers.js";
import { pathOf } from "./running/differences.js";
import { inOrder, type ListedExchange } from "./running/listed.js";
import type { Exchange, Problem } from "./running/outcome.js";
import type { Rig } from "./running/rig.js";

interface Change {
  keys: (string | number)[];
  what: string;
  /** Undefined for the answer as a whole. */
  field: Outline | undefined;
}

export interface Replay {
  test: Test;
  env: Texts;
  exchanges: ListedExchange[];
}

export async function findDrift(
  rig: Rig,
  newCheck: () => Check,
  { test, env, exchanges: listed }: Replay,
  world: RealWorld,
): Promise<Problem[]> {
  const toReal = new Replacer();
  for (const [name, value] of Object.entries(env))
    toReal.addVariable(value, world.env[name] ?? value);
  const exchanges: Exchange[] = [];
  const replay = inOrder(
    listed.map(({ answer }) => toReal.inAnswer(answer!)),
    exchanges,
  );
  const real = new Map<Exchange, Promise<HttpResponse>>();
  const upstream: SendRequest = async (request, settings) => {
    if (settings.loginFor) return world.send(request, settings);
    const answered = replay(request, settings);
    const exchange = exchanges.at(-1)!;
    const { fail, status = 200 } = exchange.answer ?? { fail: true };
    // A failure is staged, and nothing that the upstream promises.
    if (!settings.write && !fail && status < 300) real.set(exchange, world.send(request, settings));
    await Promise.allSettled([answered, real.get(exchange)]);
    return answered;
  };
  const tools = test.tools ?? {};
  const { problems, log } = await rig.run(test, { ...world, upstream, tools });
  if (exchanges.length !== listed.length) {
    const message = "With the real variables, the test makes other calls";
    return [...problems, { message, place: nearest(test.written, ["name"]), details: log }];
  }

  for (const [exchange, response] of real) {
    const { request, answer, written } = listed[exchanges.indexOf(exchange)]!;
    const title = `${request.method} ${request.url.pathname}`;
    try {
      const changes = changesIn(exchange, await response, newCheck(), rig);
      for (const { keys, what } of changes) {
        const place = nearest(written!, ["response", ...keys]);
        problems.push({ message: `${title}: ${pathOf(keys) || "the answer"} ${what}`, place });
      }
    } catch (error) {
      const message = `${title}: ${messageOf(error)}`;
      problems.push({ message, place: nearest(written!, [answer!.status ? "status" : "request"]) });
    }
  }
  return problems;
}

/** Of the answer itself, and of the fields in it that a wire reads. */
function changesIn(exchange: Exchange, response: HttpResponse, check: Check, rig: Rig): Change[] {
  const { request, settings, answer } = exchange;
  if (!isSuccess(response)) {
    const verb = isRedirect(response.status, response.headers) ? "redirects" : "answers";
    throw new Error(`the upstream now ${verb} with status ${response.status}`);
  }
  const [before, after] = [respond(answer!, request, settings), response].map((it) =>
    new Outline().add(parseBody(request, it, settings)),
  ) as [Outline, Outline];
  const changes = changesBetween(before, after, [], undefined);
  const call = changes.length > 0 ? callOf(check, settings) : undefined;
  if (call) followAnswer(check, rig.files.schema, call.node, before.type());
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
