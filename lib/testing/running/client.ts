// Sends a test's operation as any client would, and reads a subscription as Server-Sent Events.
import { EventSourceParserStream } from "eventsource-parser/stream";
import { getOperationAST, OperationTypeNode, parse } from "graphql";
import { parseJson, stringifyJson } from "../../base/json.js";
import { hasFields } from "../../base/values.js";
import type { Fetch } from "../../gateway/http/fetch.js";
import type { Test } from "../files/model.js";
import { problemOf, type Problem, type Reply, type Result } from "./outcome.js";

/** Only a tool's own stream can go on for ever. These say when to give up on one. */
const PATIENCE_MS = 10_000;
const MAX_SURPLUS = 1_000;

export function isSubscription({ query, operationName, expect }: Test): boolean {
  try {
    return (
      getOperationAST(parse(query), operationName)!.operation === OperationTypeNode.SUBSCRIPTION
    );
  } catch {
    // The gateway will say what is wrong with it.
    return expect?.events !== undefined;
  }
}

export async function ask(fetch: Fetch, test: Test, problems: Problem[]): Promise<Reply> {
  const { query, variables, operationName } = test;
  const headers = new Headers({ "content-type": "application/json" });
  for (const [name, value] of Object.entries(test.headers ?? {})) headers.set(name, value);
  const hasEvents = isSubscription(test);
  if (hasEvents) headers.set("accept", "text/event-stream");
  const body = stringifyJson({ query, variables, operationName });
  const response = await fetch("http://localhost/graphql", { method: "POST", headers, body });

  const head = { status: response.status, headers: response.headers };
  if (!hasEvents) return { ...head, ...resultIn(await response.text()) };

  const { texts, hasEnded } = await readEvents(response, test);
  if (!hasEnded) {
    const hint =
      "Give the tool that makes its stream a stand-in, whose result is a list of events.";
    problems.push(problemOf(test, "The subscription did not end", hint));
  }
  return { ...head, data: undefined, errors: [], events: texts.map(resultIn) };
}

function resultIn(text: string): Result {
  const result = /^\s*\{/.test(text) ? parseJson(text) : undefined;
  const { data, errors = [] } = (hasFields(result) ? result : {}) as Partial<Result>;
  return { data, errors };
}

/** The JSON of each result. A refusal is the only one. */
async function readEvents(
  response: Response,
  { expect }: Test,
): Promise<{ texts: string[]; hasEnded: boolean }> {
  if (!response.headers.get("content-type")?.startsWith("text/event-stream")) {
    return { texts: [await response.text()], hasEnded: true };
  }
  const reader = response
    .body!.pipeThrough(new TextDecoderStream())
    .pipeThrough(new EventSourceParserStream())
    .getReader();
  const texts: string[] = [];
  const most = (expect?.events?.length ?? 0) + MAX_SURPLUS;
  const timer = setTimeout(() => void reader.cancel(), PATIENCE_MS);
  try {
    while (texts.length < most) {
      const { value } = await reader.read();
      if (value?.event !== "next") return { texts, hasEnded: value !== undefined };
      texts.push(value.data);
    }
    return { texts, hasEnded: false };
  } finally {
    clearTimeout(timer);
    await reader.cancel();
  }
}
