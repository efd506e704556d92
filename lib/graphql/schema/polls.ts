// The fields that have `@poll`.
import type { ConstDirectiveNode, GraphQLSchema } from "graphql";
import { argumentsOf, directiveOn, type SchemaElement } from "./directives.js";
import { allFieldsOf } from "./types.js";

const SHORTEST_SECONDS = 0.01;
const LONGEST_SECONDS = 86_400;

export interface Polls {
  /** The seconds between polls, by the name of each field of Subscription whose `@poll` is right. */
  intervals: Map<string, number>;
  mistakes: { message: string; directive: ConstDirectiveNode }[];
}

export function pollOn(field: SchemaElement): ConstDirectiveNode | undefined {
  return directiveOn(field, "poll");
}

export function readPolls(schema: GraphQLSchema): Polls {
  const polls: Polls = { intervals: new Map(), mistakes: [] };
  for (const [type, field] of allFieldsOf(schema)) {
    const directive = pollOn(field);
    if (!directive) continue;
    const { seconds } = argumentsOf(directive);
    if (type !== schema.getSubscriptionType()) {
      polls.mistakes.push({ message: "@poll belongs on a field of Subscription", directive });
    } else if (isInterval(seconds)) {
      polls.intervals.set(field.name, seconds);
    } else {
      const message = `@poll takes seconds from ${SHORTEST_SECONDS} to ${LONGEST_SECONDS}`;
      polls.mistakes.push({ message, directive });
    }
  }
  return polls;
}

function isInterval(seconds: unknown): seconds is number {
  return typeof seconds === "number" && seconds >= SHORTEST_SECONDS && seconds <= LONGEST_SECONDS;
}
