// A test of a subscription reads its results as any client of Server-Sent Events would.
import { EventSourceParserStream } from "eventsource-parser/stream";
import { getOperationAST, OperationTypeNode, parse } from "graphql";
import type { Test } from "../files/model.js";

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

/** The JSON of each result. A refusal is the only one. */
export async function readEvents(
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
