// Answers a query with `@defer` in parts. They all start at once, as one request to the engine.
import type { GraphQLFormattedError } from "graphql";
import { JsonTooLong, stringifyResult } from "../../graphql/execute/index.js";
import { allPartsOf, type QueryPart } from "../../graphql/selecting/defer.js";
import type { SerializedResult } from "../answers/answer.js";
import { limitPassedIn, maskAll } from "../answers/masking.js";
import { Channel } from "../channel.js";
import type { Executor, Started } from "../execution.js";
import type { Operation, Step } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { answerTooLarge } from "../queries/limits.js";
import { Deliveries, objectsAt } from "./deliveries.js";
import { payloadOf, type DeferSpec, type Delivery, type Target } from "./formats.js";
import { Splits } from "./splits.js";

/** A mutation is answered whole, since a client must learn of all its writes together. */
export function deferring(executor: Executor, parts: GatewayParts): Step<Operation> {
  const splits = new Splits(executor);
  return (operation) => {
    if (!operation.isQuery || operation.isInBatch) return undefined;
    const spec = splits.hasDefer(operation) && operation.caller.deferSpec;
    const first = spec && splits.firstPartOf(operation);
    if (!first || first.inner.length === 0) return undefined;
    return new DeferredAnswer(operation, spec, executor, parts).begin(first);
  };
}

class DeferredAnswer {
  private readonly started = new Map<QueryPart, Started>();
  private readonly deliveries = new Deliveries();
  private readonly later = new Channel();
  private openParts = 0;
  private targetCount = 0;

  constructor(
    private readonly operation: Operation,
    private readonly spec: DeferSpec,
    private readonly executor: Executor,
    private readonly parts: GatewayParts,
  ) {}

  async begin(first: QueryPart): Promise<SerializedResult> {
    const { operation, executor, later } = this;
    const all = allPartsOf(first);
    const documents = all.map(({ document }) => document);
    const started = executor.startParts(operation, documents);
    for (const [index, part] of all.entries()) this.started.set(part, started[index]!);
    operation.rest = Promise.allSettled(started.map(({ result }) => result));

    const { args, result: pending } = started[0]!;
    const result = await pending;
    const targets = this.targetsIn(first, [{ path: [], data: result.data }]);
    if (targets.size === 0) return executor.serialize(result, args);

    const payload = payloadOf(this.spec, [], [...targets.values()].flat(), true);
    const answer = executor.serialize({ ...result, ...payload }, args);
    // These two leave no data to add to.
    if (answer.limit === "maxAnswer" || answer.limit === "maxValues") return answer;
    this.deliveries.noteFirst(result.data, result.errors ?? []);
    this.openParts = targets.size;
    const delivered = this.deliverAll(targets).finally(() => later.end());
    operation.rest = Promise.allSettled([operation.rest, delivered]);
    return { ...answer, later, headers: { ...answer.headers, "cache-control": "no-store" } };
  }

  /** For the parts within this one, among the objects that it has given. */
  private targetsIn(
    { keys, inner }: QueryPart,
    given: { path: Target["path"]; data: unknown }[],
  ): Map<QueryPart, Target[]> {
    const targets = new Map<QueryPart, Target[]>();
    for (const part of inner) {
      const paths = given.flatMap(({ data, path }) =>
        objectsAt(data, part.keys.slice(keys.length), path),
      );
      const own = paths.map((path) => ({
        id: String(this.targetCount++),
        path,
        label: part.label,
      }));
      if (own.length > 0) targets.set(part, own);
    }
    return targets;
  }

  private async deliverAll(targets: Map<QueryPart, Target[]>): Promise<void> {
    await Promise.all([...targets].map(([part, own]) => this.deliver(part, own)));
  }

  private async deliver(part: QueryPart, targets: Target[]): Promise<void> {
    const { args, result } = this.started.get(part)!;
    let inner: Map<QueryPart, Target[]>;
    try {
      const { data = null, errors = [] } = this.executor.finished(await result, args);
      const deliveries = this.deliveries.of(targets, data, this.shown(errors));
      inner = this.targetsIn(part, deliveries);
      this.send(deliveries, inner, this.parts.settings.maxAnswer);
      this.deliveries.noteSent(deliveries, data);
    } catch (error) {
      const isTooLong = error instanceof JsonTooLong;
      const cause = isTooLong ? answerTooLarge("maxAnswer", this.parts, undefined) : error;
      inner = new Map();
      this.send(this.deliveries.of(targets, null, this.shown([cause])), inner, Infinity);
    }
    await this.deliverAll(inner);
  }

  private shown(errors: readonly unknown[]): GraphQLFormattedError[] {
    const masked = maskAll(errors, this.operation.engine?.logger);
    const limit = limitPassedIn(masked);
    if (limit) this.parts.monitors?.onLimit?.(limit);
    return masked.map(({ shown }) => shown);
  }

  /** Ends one part, and opens those within it. If it throws, it has changed nothing. */
  private send(deliveries: Delivery[], inner: Map<QueryPart, Target[]>, maxBytes: number): void {
    const { operation } = this;
    const openParts = this.openParts - 1 + inner.size;
    const payload = payloadOf(this.spec, deliveries, [...inner.values()].flat(), openParts > 0);
    if (openParts === 0 && operation.engine?.traceLog) {
      payload.extensions = { traces: operation.engine.traces };
    }
    if (payload.incremental || payload.completed || openParts === 0) {
      const [{ args }] = [...this.started.values()] as [Started];
      this.later.push(stringifyResult(payload, args, maxBytes));
    }
    this.openParts = openParts;
    for (const { errors } of deliveries) operation.errorCount += errors.length;
  }
}
