import { expect } from "chai";
import { BridgeSyntaxError, executeBridge, parseBridge, std } from "../../lib/core.js";
import { recorded, turns } from "./control.js";
import { bridgeText, executors, rejection } from "./engine.js";

/** One rule of the language. A case has exactly one of `data`, `error` and `refused`. */
interface Case {
  /** The statements of `bridge Query.q`, which has input `i` and output `o`. */
  body?: string;
  /** The file's other blocks. */
  blocks?: string;
  /** A whole file, in place of `body` and `blocks`. */
  text?: string;
  input?: unknown;
  context?: unknown;
  parent?: unknown;
  fields?: string[];
  /** The result, compared as JSON. */
  data?: unknown;
  /** The message of a failure at run time. */
  error?: RegExp;
  /** The message of a syntax error. */
  refused?: RegExp;
  /** Every call of every stand-in tool, counted by name. */
  calls?: Record<string, number>;
}

const boom = () => new Error("boom");
const unlessBad = (input) => (input.v === "bad" ? Promise.reject(boom()) : input);

/** The tools that cases may use. Unless it fails, each gives its input back. */
export function standInTools() {
  return {
    echo: recorded(async (input) => input),
    quick: recorded((input) => input, { sync: true }),
    slow: recorded((input) => turns(input.turns ?? 2).then(() => input)),
    cheap: recorded(async (input) => input, { cost: 0 }),
    dear: recorded(async (input) => input, { cost: 9 }),
    fail: recorded(() => Promise.reject(boom())),
    picky: recorded(async (input) => unlessBad(input)),
    many: recorded(async (inputs) => inputs.map((input) => (input.v === "bad" ? boom() : input)), {
      batch: { maxBatchSize: 3 },
    }),
    short: recorded(async (inputs) => inputs.slice(1), { batch: true }),
    link: recorded(async (input) => input, { urlInputs: ["path"] }),
    guarded: recorded(async (input) => input, { protectedInputs: ["host", "headers"] }),
  };
}

/** It has the metadata of `httpCall`, and gives its input back. */
export const httpStandIn = () =>
  recorded(async (input) => input, { ...std.httpCall.bridge, bulk: undefined });

/** A body that maps `i.list`, giving each element `x` to a handle `t` as `v`. */
export const perItem = (handle, rest = ".v <- t.v") =>
  `o <- i.list[] as x {\n  with ${handle}\n  t.v <- x\n  ${rest}\n}`;

/** Cases from rows of `[expression, expected]`, where a RegExp stands for a failure. */
export function expressionCases(input, rows, declarations = ""): Record<string, Case> {
  return Object.fromEntries(
    rows.map(([expression, expected]) => {
      const body = `${declarations}\no.v <- ${expression}`;
      return expected instanceof RegExp
        ? [`${expression} fails`, { body, input, error: expected }]
        : [`${expression} is ${JSON.stringify(expected)}`, { body, input, data: { v: expected } }];
    }),
  );
}

/** Declares a test per case and executor. A refused file never runs, so it is tested once. */
export function describeCases(title: string, cases: Record<string, Case>) {
  describe(title, () => {
    for (const [name, rule] of Object.entries(cases)) {
      const text = rule.text ?? bridgeText(rule.body, rule.blocks);
      if (rule.refused) {
        it(name, () => checkRefusal(text, rule.refused));
        continue;
      }
      for (const executor of executors) {
        it(`${name} (${executor})`, () => checkRun(text, rule, executor));
      }
    }
  });
}

function checkRefusal(text, pattern) {
  expect(() => parseBridge(text)).to.throw(BridgeSyntaxError);
  try {
    parseBridge(text);
  } catch (error) {
    // The message quotes the offending line, which must not be what satisfies the pattern.
    expect(error.message.replace(/^\s*\d+ \|.*$/gm, "")).to.match(pattern);
  }
}

async function checkRun(text, rule: Case, executor) {
  const tools = standInTools();
  const given = { input: rule.input ?? {}, context: rule.context, parent: rule.parent };
  const passed = structuredClone(given);
  const running = executeBridge({
    ...passed,
    document: parseBridge(text),
    operation: "Query.q",
    requestedFields: rule.fields,
    tools,
    executor,
  });

  if (rule.error) expect((await rejection(running)).message).to.match(rule.error);
  else expect(asJson((await running).data)).to.deep.equal(asJson(rule.data));

  if (rule.calls) {
    // A call that starts after the answer counts too.
    await turns();
    expect(callCounts(tools), "calls").to.deep.equal(rule.calls);
  }
  expect(passed, "the caller's values").to.deep.equal(given);
}

const asJson = (value) => (value === undefined ? undefined : JSON.parse(JSON.stringify(value)));

function callCounts(tools) {
  const counts = Object.entries(tools).map(([name, tool]) => [name, tool.inputs.length]);
  return Object.fromEntries(counts.filter(([, count]) => count > 0));
}
