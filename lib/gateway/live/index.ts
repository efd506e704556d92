// Subscriptions. Streams stay outside the scheduler: each event is one ordinary run.
//
//     subscribers.ts   who is subscribed, and how many may be       polls.ts     `@poll`
//     subscriber.ts    one of them, and the ways in which it ends   streams.ts   `__Subscribe`
//     events.ts        one run, with its access and its limits
//     open-streams.ts  the replies that a shutdown waits for
import {
  GraphQLError,
  locatedError,
  OperationTypeNode,
  type FieldNode,
  type GraphQLField,
} from "graphql";
import type { Cancellation } from "../../base/cancellation.js";
import { denial } from "../../graphql/access/grant.js";
import { prepare } from "../../graphql/execute/prepare.js";
import { readPolls } from "../../graphql/schema/polls.js";
import { responseKeyOf } from "../../graphql/selecting/query.js";
import { openStream } from "../../graphql/subscriptions.js";
import type { RequestState } from "../../scheduler/index.js";
import { answerWithErrors, plainResult, type SerializedResult } from "../answers/answer.js";
import { refusal } from "../answers/refusal.js";
import type { Eventually, Operation, Step } from "../operation.js";
import { Shareables } from "../sharing/shareables.js";
import type { Events } from "./events.js";
import { Poll } from "./polls.js";
import { relay } from "./streams.js";
import type { Subscriber } from "./subscriber.js";

/** The one root field of a subscription. */
interface Root {
  field: GraphQLField<unknown, unknown>;
  node: FieldNode;
  variableValues: object;
}

/** Undefined for a schema that has none. */
export function subscribing(events: Events): Step<Operation> | undefined {
  const { intervals, mistakes } = readPolls(events.parts.schema);
  const errors = mistakes.map(
    ({ message, directive }) => new GraphQLError(message, { nodes: directive }),
  );
  if (errors.length > 0) throw new Error(errors.join("\n\n"));
  const version = events.parts.work.subscribers.newVersion();
  if (!events.parts.schema.getSubscriptionType()) return undefined;
  const starter = new Starter(events, intervals, version);
  return (operation) => {
    return operation.kind === OperationTypeNode.SUBSCRIPTION ? starter.start(operation) : undefined;
  };
}

class Starter {
  private readonly shareables: Shareables<Poll>;

  constructor(
    private readonly events: Events,
    private readonly intervals: Map<string, number>,
    private readonly version: number,
  ) {
    this.shareables = new Shareables(events.parts, events.executor.schema, { sharesAnyRead: true });
  }

  start(operation: Operation): Eventually<SerializedResult> {
    const { executor, parts } = this.events;
    if (operation.isInBatch) throw refusal("A subscription cannot be part of a batch");
    if (!operation.caller.takesEvents) {
      const message =
        "A subscription needs a WebSocket, or an Accept of text/event-stream or multipart/mixed";
      throw refusal(message, { status: 406 });
    }
    const args = executor.argsFor(operation);
    const prepared = prepare(args);
    if (prepared && "errors" in prepared) return executor.serialize(prepared, args);
    const [planned] = prepared?.plan.root.fields ?? [];
    if (!planned) throw refusal("A subscription must select one field");
    const root = { field: planned.definition, node: planned.nodes[0]!, ...prepared! };
    if (planned.kind === "denied") return denialOf(root);

    const subscriber = parts.work.subscribers.add(operation, parts, this.version);
    const result = { ...plainResult(""), later: subscriber.channel };
    if (subscriber.hasEnded) return result;
    if (!this.intervals.has(root.field.name)) {
      return this.stream(subscriber, root).then(() => result);
    }
    this.poll(subscriber, root);
    return result;
  }

  private poll(subscriber: Subscriber, root: Root): void {
    const slot = this.shareables.slotFor(subscriber.operation);
    const poll =
      slot?.get() ??
      new Poll(this.events, {
        milliseconds: 1000 * this.intervals.get(root.field.name)!,
        onEmpty: () => slot?.clear(poll),
        onRegranted: (other) => {
          this.endIfDenied(other, root);
          if (!other.hasEnded) this.poll(other, root);
        },
      });
    slot?.set(poll);
    poll.join(subscriber);
  }

  private async stream(subscriber: Subscriber, root: Root): Promise<void> {
    const { events } = this;
    const { operation, ending } = subscriber;
    // A tool that gives a stream hears through its signal that nobody reads it any more.
    const lasting: Cancellation[] = [];
    const onRequest = (request: RequestState): void => void (request.lastingCalls = lasting);
    ending.listen({ cancelled: (reason) => lasting.forEach((call) => call.cancel(reason)) });
    try {
      const stream = await openStream({
        ...root,
        args: events.executor.argsFor(operation),
        onRequest,
      });
      void relay(stream, subscriber, events, () => this.endIfDenied(subscriber, root));
    } catch (error) {
      // Its channel says why, and a client that got this error instead would not come back.
      if (subscriber.hasEnded) return;
      subscriber.complete();
      throw error;
    }
  }

  private endIfDenied(subscriber: Subscriber, root: Root): void {
    const coordinate = `${this.events.parts.schema.getSubscriptionType()!.name}.${root.field.name}`;
    if (subscriber.operation.grant?.denies(coordinate)) subscriber.complete(denialOf(root).json);
  }
}

function denialOf({ node }: Root): SerializedResult {
  return answerWithErrors([locatedError(denial(), node, [responseKeyOf(node)])]);
}
