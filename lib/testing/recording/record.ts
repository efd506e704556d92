// Only the first run of a recording meets the real upstreams. Later ones have made-up variables and
// answers without secrets, so their requests and their result can be written down as they are.
import { isDeepStrictEqual } from "node:util";
import { stringifyJson } from "../../base/json.js";
import type { Entry, Expectation, StandIn, Test, Texts } from "../files/model.js";
import { differencesBetween, pathOf } from "../running/differences.js";
import { expectationOf } from "../running/expectations.js";
import { ListedUpstream } from "../running/listed.js";
import { noFindings, problemOf, rewritten } from "../running/outcome.js";
import type { Exchange, Findings, Problem } from "../running/outcome.js";
import { RepeatedUpstream } from "../running/repeated.js";
import type { Rig } from "../running/rig.js";
import { isSubscription } from "../running/client.js";
import { entriesOf } from "./entries.js";
import { answerWithout, optionalHeaders } from "./real-answers.js";
import { RealUpstream, type RealWorld } from "./real-upstream.js";
import type { Replacer } from "./replacer.js";
import { hiderForRecording } from "./secrets.js";

export interface Additions {
  upstream: Entry[];
  tools: Record<string, StandIn>;
  expect: Expectation;
}

export interface Recording extends Findings {
  /** Undefined if there are problems. */
  additions?: Additions;
}

interface Rehearsal {
  upstream: RepeatedUpstream<Exchange>;
  expect: Expectation;
}

type Rehearse = (exchanges: Exchange[]) => Promise<Rehearsal>;

const GIVE_THE_VALUE = "If a variable decides that and is no secret, give its value under env.";

/** `env` is what the test will have when it is replayed. */
export async function record(
  rig: Rig,
  test: Test,
  env: Texts,
  world: RealWorld,
): Promise<Recording> {
  if (test.upstream) return recordFromList(rig, test, env, world);
  if (isSubscription(test)) {
    const message = "--record cannot tell how long to listen to a subscription";
    const hint =
      "List its requests under upstream, or write upstream: [], and --record fills in expect.";
    return { ...noFindings(), problems: [problemOf(test, message, hint)] };
  }
  const real = new RealUpstream(world);
  const first = await rig.run(test, { ...world, upstream: real.send, tools: test.tools ?? {} });
  const results = [first.reply.data, first.writes];
  const hider = hiderForRecording(
    { test, env: world.env, exchanges: real.exchanges, results },
    env,
  );
  const findings = (...problems: Problem[]): Findings =>
    rewritten({ ...first, problems }, (text) => hider.inText(text));
  const refusals = [...real.refusals].map((message) => problemOf(test, message));
  if (first.problems.length + refusals.length > 0) return findings(...first.problems, ...refusals);

  const tools = hider.inValue(first.writes) as Record<string, StandIn>;
  const rehearse: Rehearse = async (exchanges) => {
    const upstream = new RepeatedUpstream(exchanges, hider);
    const surroundings = { env, upstream: upstream.send, tools: { ...tools, ...test.tools } };
    const { reply } = await rig.run(test, { ...surroundings, allowsWrites: false });
    return { upstream, expect: expectationOf(reply) };
  };
  const exchanges = real.exchanges.filter(({ settings }) => !settings.loginFor);
  const rehearsed = await rehearse(exchanges);
  const { expect } = rehearsed;
  if (!rehearsed.upstream.hasSameCalls) {
    const message = "With made-up values for its variables, the test makes other calls";
    return findings(problemOf(test, message, GIVE_THE_VALUE));
  }
  const leaks = secretsLeftIn(expect, hider, test);
  if (leaks.length > 0) return findings(...leaks);

  const upstream = await leanEntries(exchanges, rehearse, hider);
  const [change] = differencesBetween(hider.inValue(expectationOf(first.reply)), expect, []);
  const message =
    change && `With made-up values and stand-ins, ${pathOf(change.keys)} is not as it was`;
  const warnings = message ? [problemOf(test, message, GIVE_THE_VALUE)] : [];
  warnings.push(...secretsTypedIn(test, hider));
  return { ...findings(), warnings, additions: { upstream, tools, expect } };
}

/** The test lists its upstream already. */
async function recordFromList(
  rig: Rig,
  test: Test,
  env: Texts,
  world: RealWorld,
): Promise<Recording> {
  const listed = new ListedUpstream(test);
  const { send: upstream, pollsAgain } = listed;
  const surroundings = { ...world, env, upstream, pollsAgain, tools: test.tools ?? {} };
  const outcome = await rig.run(test, surroundings);
  const { exchanges } = listed;
  const hider = hiderForRecording(
    { test, env: world.env, exchanges: [], results: [outcome.writes] },
    env,
  );
  const { strays, leftOver } = listed.problems();
  const problems = [...outcome.problems, ...strays, ...leftOver];
  if (problems.length > 0) return { ...outcome, problems };

  // A stand-in would leave the entries of its tool unused.
  const writes = Object.entries(outcome.writes).filter(([name]) => {
    return !exchanges.some(({ writingTool }) => writingTool === name);
  });
  const found = {
    upstream: [],
    tools: Object.fromEntries(writes),
    expect: expectationOf(outcome.reply),
  };
  return { ...outcome, additions: hider.inValue(found) as Additions };
}

/** No replay could give the stand-in of a secret that a tool or the context function has made. */
function secretsLeftIn(expect: Expectation, hider: Replacer, test: Test): Problem[] {
  const hint = "Leave that field out of the query, or give its tool a stand-in under tools.";
  return differencesBetween(expect, hider.inValue(expect), []).map(({ keys }) =>
    problemOf(test, `${pathOf(keys)} holds a secret, which a recording may not write`, hint),
  );
}

/** What the user has typed is theirs to change. */
function secretsTypedIn(test: Test, hider: Replacer): Problem[] {
  return Object.entries(test.headers ?? {}).flatMap(([name, value]) => {
    const hidden = hider.inText(value);
    if (hidden === value) return [];
    const hint = `Replace it with "${hidden}" before you commit the file.`;
    return problemOf(test, `Its header ${name} holds a secret`, hint);
  });
}

/** Most headers are noise. One stays only if the test goes otherwise without it. */
async function leanEntries(
  exchanges: Exchange[],
  rehearse: Rehearse,
  hider: Replacer,
): Promise<Entry[]> {
  async function entriesWithout(
    names: string[],
  ): Promise<{ entries: Entry[]; behaviour: unknown }> {
    const lean = exchanges.map((it) => ({ ...it, answer: answerWithout(it.answer!, names) }));
    const [one, other] = [await rehearse(lean), await rehearse(lean)];
    if (!one.upstream.hasSameCalls) return { entries: [], behaviour: undefined };
    const entries = entriesOf(one.upstream.exchanges, other.upstream.exchanges, hider);
    const requests = entries.map(({ request, requestBody }) =>
      stringifyJson([request, requestBody]),
    );
    return { entries, behaviour: [requests.sort(), one.expect] };
  }

  let best = await entriesWithout([]);
  const groups = optionalHeaders(exchanges.map(({ answer }) => answer!));
  const dropped: string[] = [];
  // Usually all can go at once.
  for (const names of [groups.flat(), ...groups]) {
    if (names.every((name) => dropped.includes(name))) continue;
    const tried = await entriesWithout([...dropped, ...names]);
    if (!isDeepStrictEqual(tried.behaviour, best.behaviour)) continue;
    best = tried;
    dropped.push(...names);
  }
  return best.entries;
}
