// Answers a query with `@defer` in parts. They all start at once, as one request to the engine.
import { OperationTypeNode, type ExecutionResult, type OperationDefinitionNode } from "graphql";
import { LRUCache } from "lru-cache";
import type { Fields } from "../../base/values.js";
import { deferVariablesOf, splitQuery, type QueryPart } from "../../graphql/defer.js";
import { JsonTooLong } from "../../graphql/execute/budget.js";
import { stringifyResult } from "../../graphql/execute/index.js";
import { defaultConditionsOf } from "../../graphql/query.js";
import type { SerializedResult } from "../answers/answer.js";
import { restoreLocations } from "../answers/locations.js";
import { mask } from "../answers/masking.js";
import { Channel } from "../channel.js";
import type { Executor, Started } from "../execution.js";
import type { Operation, Step } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { answerTooLarge } from "../queries/limits.js";
import { Deliveries, objectsAt } from "./deliveries.js";
import { payloadOf, type DeferSpec, type Delivery, type Target } from "./formats.js";

const MAX_SPLITS = 8;

interface Splits {
  variables: string[];
  byValues: LRUCache<string, QueryPart>;
}

/** A mutation is answered whole, since a client must learn of all its writes together. */
export function deferring(executor: Executor, parts: GatewayParts): Step<Operation> {
  const known = new WeakMap<OperationDefinitionNode, Splits | null>();

  function firstPartOf({ document, definition, params }: Operation, splits: Splits): QueryPart {
    const variables = { ...defaultConditionsOf(definition!), ...params.variables };
    const key = JSON.stringify(splits.variables.map((name) => variables[name]));
    if (!splits.byValues.has(key))
      splits.byValues.set(key, splitQuery(document, definition!, variables));
    return splits.byValues.get(key)!;
  }

  return (operation) => {
    const { definition, document, caller } = operation;
    let splits = known.get(definition!);
    if (splits === undefined) {
      const variables = operation.kind === OperationTypeNode.QUERY && deferVariablesOf(document);
      splits = variables ? { variables, byValues: new LRUCache({ max: MAX_SPLITS }) } : null;
      known.set(definition!, splits);
    }
    const spec = splits && !operation.isInBatch && caller.deferSpec;
    const first = spec && firstPartOf(operation, splits!);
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
    const all = new Set([first]);
    for (const part of all) for (const inner of part.inner) all.add(inner);
    const documents = [...all].map(({ document }) => document);
    const started = executor.startParts(operation, documents);
    for (const [index, part] of [...all].entries()) this.started.set(part, started[index]!);
    operation.rest = Promise.allSettled(started.map(({ result }) => result));

    const { args, result: pending } = started[0]!;
    const result = await pending;
    const targets = this.targetsIn(first, [{ path: [], data: result.data }]);
    if (targets.size === 0) return executor.serialize(result, args);

    const payload = payloadOf(this.spec, [], [...targets.values()].flat(), true);
    const answer = executor.serialize({ ...result, ...payload }, args);
    if (answer.limit) return answer;
    this.deliveries.noteReported(result.errors ?? []);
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
    this.openParts += targets.size;
    return targets;
  }

  private async deliverAll(targets: Map<QueryPart, Target[]>): Promise<void> {
    await Promise.all([...targets].map(([part, own]) => this.deliver(part, own)));
  }

  private async deliver(part: QueryPart, targets: Target[]): Promise<void> {
    const started = this.started.get(part)!;
    const result = this.executor.finished(await started.result, started.args);
    const deliveries = this.deliveriesOf(targets, result);
    const inner = this.targetsIn(part, deliveries);
    this.openParts--;
    try {
      this.send(deliveries, [...inner.values()].flat(), started);
    } catch (error) {
      this.openParts -= inner.size;
      const cause =
        error instanceof JsonTooLong ? answerTooLarge("maxAnswer", this.parts, undefined) : error;
      const errors = [mask(cause, this.operation.engine?.logger).shown];
      const failed = targets.map((target) => ({ ...target, data: null, errors }));
      return this.later.push(JSON.stringify(this.payloadFor(failed, [])));
    }
    await this.deliverAll(inner);
  }

  private deliveriesOf(targets: Target[], { data, errors = [] }: ExecutionResult): Delivery[] {
    const { operation } = this;
    const shown = errors.map(
      (error) => mask(restoreLocations(error), operation.engine?.logger).shown,
    );
    const deliveries = this.deliveries.of(targets, data ?? null, shown);
    // Such as the count of those that are not listed.
    const unplaced = shown.filter(({ path }) => !path);
    if (data) deliveries[0]!.errors.push(...unplaced);
    operation.errorCount += deliveries.reduce((sum, it) => sum + it.errors.length, 0);
    return deliveries;
  }

  private send(deliveries: Delivery[], pending: Target[], { args }: Started): void {
    const payload = this.payloadFor(deliveries, pending);
    if (!payload.incremental && !payload.completed && payload.hasNext) return;
    this.later.push(stringifyResult(payload, args, this.parts.settings.maxAnswer));
  }

  private payloadFor(deliveries: Delivery[], pending: Target[]): Fields {
    return payloadOf(this.spec, deliveries, pending, this.openParts > 0);
  }
}
