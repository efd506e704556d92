// Recording takes two runs. The first meets the real upstreams. The second has made-up variables and
// answers without secrets, so its requests and its result can be written down as they are.
import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../base/values.js";
import { mediaType } from "../../upstream/headers.js";
import { credentialsInBody } from "../../upstream/request-secrets.js";
import type { HttpRequest, SendRequest } from "../../upstream/types.js";
import type { Answer, Entry, Expectation, Test, Texts } from "../files/model.js";
import { nearest } from "../files/values.js";
import { summaryOf } from "../running/expectations.js";
import { inOrder, titleOf } from "../running/listed.js";
import type { Exchange, Outcome, Problem, Reply } from "../running/outcome.js";
import { bodyOf } from "../running/request-lines.js";
import type { Rig } from "../running/rig.js";
import { answerOf, failureOf, shortened, withEssentialHeaders } from "./real-answers.js";
import { hiderOf } from "./secrets.js";

export type Additions = Pick<Test, "upstream" | "tools" | "expect">;

export interface Recording {
  /** Undefined if there are problems. */
  additions?: Additions;
  problems: Problem[];
  log: string[];
}

export interface RealWorld {
  send: SendRequest;
  env: Readonly<Texts>;
  allowsWrites: boolean;
}

/** `env` is what the test will have when it is replayed. */
export async function record(
  rig: Rig,
  test: Test,
  env: Texts,
  world: RealWorld,
): Promise<Recording> {
  const place = nearest(test.written, ["name"]);
  const real = new RealUpstream(world);
  const surroundings = { ...world, upstream: real.send, tools: test.tools ?? {} };
  const first = await rig.run(test, surroundings);
  const answers = real.exchanges.map(({ answer }) => answer ?? {});
  const hider = hiderOf({ real: world.env, madeUp: env }, real.requests, [
    ...answers,
    ...Object.values(first.writes).map(({ result }) => ({ response: result })),
  ]);
  const log = first.log.map((line) => hider.inText(line));
  const refusals = real.refusals.map((message) => ({ message: hider.inText(message), place }));
  const problems = [...first.problems, ...refusals];
  if (problems.length > 0) return { problems, log };

  const tools = hider.inValue(first.writes) as Outcome["writes"];
  const hidden = answers.map((answer) => hider.inAnswer(answer));
  const wanted = hider.inValue(expectationOf(first.reply));
  // Most headers are noise, unless a bridge or the cache has gone by them.
  for (const given of [hidden.map(withEssentialHeaders), hidden]) {
    const exchanges: Exchange[] = [];
    const upstream = inOrder(given, exchanges);
    const standIns = { ...tools, ...test.tools };
    const second = await rig.run(test, { env, upstream, tools: standIns, allowsWrites: false });
    const expect = expectationOf(second.reply);
    if (!isDeepStrictEqual(exchanges.map(placeOf), real.exchanges.map(placeOf))) continue;
    if (given !== hidden && !isDeepStrictEqual(expect, wanted)) continue;
    return { additions: { upstream: entriesOf(exchanges), tools, expect }, problems, log };
  }
  const message = "With made-up values for its variables, the test makes other calls";
  const details = ["If a variable chooses among them and is no secret, give its value under env."];
  return { problems: [{ message, place, details }], log };
}

export function expectationOf({ status, data, errors }: Reply): Expectation {
  return {
    ...(status !== 200 && { status }),
    ...(data !== undefined && { data }),
    ...(errors.length > 0 && { errors: errors.map(summaryOf) }),
  };
}

class RealUpstream {
  readonly exchanges: Exchange[] = [];
  /** With those of logins. */
  readonly requests: HttpRequest[] = [];
  readonly refusals: string[] = [];

  constructor(private readonly world: RealWorld) {}

  readonly send: SendRequest = async (request, settings) => {
    const exchange: Exchange = { request, settings, answer: undefined };
    this.requests.push(request);
    if (settings.write && !this.world.allowsWrites) {
      this.refusals.push(
        `${titleOf(request)} is a write, which only --allow-writes lets a recording make`,
      );
      throw new Error("The write was not sent");
    }
    if (!settings.loginFor) this.exchanges.push(exchange);
    try {
      const response = await this.world.send(request, settings);
      exchange.answer = answerOf(response, settings);
      if (settings.loginFor && response.status >= 400) {
        this.refusals.push(`The login was refused with status ${response.status}`);
      }
      return response;
    } catch (error) {
      exchange.answer = failureOf(error);
      // An upstream that is not running is no behaviour to keep.
      if (exchange.answer?.fail !== "timeout") this.refusals.push(messageOf(error));
      throw error;
    }
  };
}

function placeOf({ request, settings }: Exchange): string {
  return `${request.method} ${settings.source?.place}`;
}

function entriesOf(exchanges: Exchange[]): Entry[] {
  const hasOrigins = new Set(exchanges.map(({ request }) => request.url.origin)).size > 1;
  return exchanges.map(({ request, answer }) => {
    const { method, url, body, headers } = request;
    const isWritable =
      typeof body === "string" &&
      !mediaType(headers).startsWith("multipart/") &&
      credentialsInBody(request).length === 0;
    return {
      request: `${method} ${hasOrigins ? url.origin : ""}${url.pathname}${url.search}`,
      ...(isWritable && { requestBody: bodyOf(request) }),
      ...shortened(answer as Answer),
    };
  });
}
