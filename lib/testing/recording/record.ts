// Only the first run of a recording meets the real upstreams. Later ones have made-up variables and
// answers without secrets, so their requests and their result can be written down as they are.
import { isDeepStrictEqual } from "node:util";
import { stringifyJson } from "../../base/json.js";
import type { Entry, Expectation, StandIn, Test, Texts } from "../files/model.js";
import { isSubscription } from "../running/client.js";
import { differencesBetween, pathOf } from "../running/differences.js";
import { expectationOf, hasExpectation, unmetExpectations } from "../running/expectations.js";
import { ListedUpstream } from "../running/listed.js";
import { noFindings, problemOf, rewritten } from "../running/outcome.js";
import type { Exchange, Findings, Outcome, Problem } from "../running/outcome.js";
import { RepeatedUpstream } from "../running/repeated.js";
import type { Rig } from "../running/rig.js";
import { entriesOf } from "./entries.js";
import { hasMergeKey } from "./fill-in.js";
import { answerWithout, optionalHeaders } from "./real-answers.js";
import { RealUpstream, type RealWorld } from "./real-upstream.js";
import { redact, type Redaction } from "./redact.js";
import type { Replacer } from "./replacer.js";
import { hiderForRecording } from "./secrets.js";

/** What the recordings of one file share. */
export interface Recorder {
  rig: Rig;
  world: RealWorld;
  /** What its tests will have when they are replayed. */
  env: Texts;
  /** By their secrets. */
  standIns: Map<string, string>;
}

export interface Additions {
  upstream: Entry[];
  tools: Record<string, StandIn>;
  expect: Expectation;
}

export interface Recording extends Findings {
  /** Undefined if there are problems. */
  result?: { additions: Additions; redaction: Redaction; wasExpected: boolean };
}

interface Rehearsal {
  upstream: RepeatedUpstream<Exchange>;
  expect: Expectation;
}

type Rehearse = (exchanges: Exchange[], test?: Test) => Promise<Rehearsal>;

const GIVE_THE_VALUE = "If a variable decides that and is no secret, give its value under env.";

/** Undefined for a test that turns out to lack nothing. */
export async function record(recorder: Recorder, test: Test): Promise<Recording | undefined> {
  if (test.upstream) return recordFromList(recorder, test);
  if (!isSubscription(test)) return recordFromUpstreams(recorder, test);
  const message = "--record cannot tell how long to listen to a subscription";
  const hint =
    "List its requests under upstream, or write upstream: [], and --record fills in expect.";
  return { ...noFindings(), problems: [problemOf(test, message, hint)] };
}

async function recordFromUpstreams(recorder: Recorder, test: Test): Promise<Recording | undefined> {
  const { rig, world, env, standIns } = recorder;
  const real = new RealUpstream(world);
  const first = await rig.run(test, { ...world, upstream: real.send, tools: test.tools ?? {} });
  const results = [first.reply.data, first.writes];
  const run = { test, env: world.env, exchanges: real.exchanges, results };
  const hider = hiderForRecording(run, env, standIns);
  const findings = (...problems: Problem[]): Findings =>
    rewritten({ ...first, problems }, (text) => hider.inText(text));
  const refusals = [...real.refusals].map((message) => problemOf(test, message));
  if (first.problems.length + refusals.length > 0) return findings(...first.problems, ...refusals);
  const madeNoCall = real.exchanges.length + Object.keys(first.writes).length === 0;
  if (madeNoCall && hasExpectation(test) && !hasMergeKey(test.written)) return undefined;

  const tools = hider.inValue(first.writes) as Record<string, StandIn>;
  const redaction = await redact(rig, test, hider);
  const rehearse: Rehearse = async (exchanges, version = redaction.test) => {
    const upstream = new RepeatedUpstream(exchanges, hider);
    const surroundings = { env, upstream: upstream.send, tools: { ...tools, ...version.tools } };
    const { reply } = await rig.run(version, { ...surroundings, allowsWrites: false });
    return { upstream, expect: expectationOf(reply) };
  };
  const original = hider.inValue(expectationOf(first.reply));
  const isFaithful = ({ upstream, expect }: Rehearsal): boolean =>
    upstream.hasSameCalls && isDeepStrictEqual(hider.inValue(expect), original);

  const exchanges = real.exchanges.filter(({ settings }) => !settings.loginFor);
  const rehearsed = await rehearse(exchanges);
  const { expect } = rehearsed;
  const isSuspect = redaction.test !== test && !isFaithful(rehearsed);
  if (isSuspect && isFaithful(await rehearse(exchanges, test))) {
    return findings(needsItsSecrets(test, redaction));
  }
  if (!rehearsed.upstream.hasSameCalls) {
    const message = "With made-up values for its variables, the test makes other calls";
    return findings(problemOf(test, message, GIVE_THE_VALUE));
  }
  const leaks = secretsLeftIn(expect, hider, test);
  if (leaks.length > 0) return findings(...leaks);

  const upstream = await leanEntries(exchanges, rehearse, hider);
  const warnings = differencesBetween(original, expect, [])
    .slice(0, 1)
    .map(({ keys }) => {
      const message = `With made-up values and stand-ins, ${pathOf(keys)} is not as it was`;
      return problemOf(test, message, GIVE_THE_VALUE);
    });
  const wasExpected = unmetExpectations(test, first.reply).length === 0;
  const result = { additions: { upstream, tools, expect }, redaction, wasExpected };
  return { ...findings(), warnings, result };
}

/** The test lists its upstream already. */
async function recordFromList(recorder: Recorder, test: Test): Promise<Recording> {
  const { rig, world, env, standIns } = recorder;
  async function replay(version: Test): Promise<Outcome & { exchanges: Exchange[] }> {
    const listed = new ListedUpstream(version);
    const { send: upstream, pollsAgain, exchanges } = listed;
    const tools = version.tools ?? {};
    const outcome = await rig.run(version, { ...world, env, upstream, pollsAgain, tools });
    const { strays, leftOver } = listed.problems();
    return { ...outcome, problems: [...outcome.problems, ...strays, ...leftOver], exchanges };
  }
  const first = await replay(test);
  if (first.problems.length > 0) return first;

  const run = { test, env: world.env, exchanges: [], results: [first.writes] };
  const hider = hiderForRecording(run, env, standIns);
  // A stand-in would leave the entries of its tool unused.
  const writes = Object.entries(first.writes).filter(([name]) => {
    return !first.exchanges.some(({ writingTool }) => writingTool === name);
  });
  const found = {
    upstream: [],
    tools: Object.fromEntries(writes),
    expect: expectationOf(first.reply),
  };
  const additions = hider.inValue(found) as Additions;

  const redaction = await redact(rig, test, hider);
  if (redaction.test !== test) {
    const tools = { ...additions.tools, ...redaction.test.tools };
    const { problems, reply } = await replay({ ...redaction.test, tools });
    const isFaithful =
      problems.length === 0 && isDeepStrictEqual(expectationOf(reply), additions.expect);
    if (!isFaithful) return { ...first, problems: [needsItsSecrets(test, redaction)] };
  }
  return { ...first, result: { additions, redaction, wasExpected: true } };
}

/** Recorded as it is, it would keep a secret, and without that it would test something else. */
function needsItsSecrets(test: Test, { headers }: Redaction): Problem {
  const names = headers.map(({ name }) => name).join(" and ");
  return problemOf(
    test,
    `The test goes otherwise with a stand-in for the secret in its header ${names}`,
    "Give a token's claims under auth, or the tool that checks it a stand-in under tools.",
    "If it is no secret, give the same value under env.",
  );
}

/** No replay could give the stand-in of a secret that a tool or the context function has made. */
function secretsLeftIn(expect: Expectation, hider: Replacer, test: Test): Problem[] {
  const hint = "Leave that field out of the query, or give its tool a stand-in under tools.";
  return differencesBetween(expect, hider.inValue(expect), []).map(({ keys }) =>
    problemOf(test, `${pathOf(keys)} holds a secret, which a recording may not write`, hint),
  );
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
