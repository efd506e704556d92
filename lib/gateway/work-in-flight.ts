// What a gateway has yet to finish before it can close. Open connections do not tell: a mutation
// outlives a client that leaves, and a fire-and-forget call outlives its answer.
import type { Logger } from "../base/tool-types.js";
import { conditionsOf, fragmentsOf, Query } from "../graphql/selecting/query.js";
import type { RequestState } from "../scheduler/index.js";
import { RequestLogger } from "../telemetry/logger.js";
import type { Handler } from "./http/exchange.js";
import { rejection } from "./http/replies.js";
import { Subscribers } from "./live/subscribers.js";
import { forRecords } from "./monitoring/observe.js";
import type { Operation } from "./operation.js";

const POLL_MS = 5;

/**
 * An operation that is being waited for. It is emptied when that ends: the collector takes all that
 * a long-lived Set has lately held for alive, and requests then cost twice as much.
 */
export class Running {
  constructor(
    public operation: Operation | undefined,
    /** Makes the operation answer now. */
    public expire: ((message: string) => void) | undefined,
    public timer: ReturnType<typeof setTimeout> | undefined,
  ) {}
}

export class WorkInFlight {
  isClosed = false;
  /** How many writes have ended. An execution that began before one is shared no further. */
  writeCount = 0;
  readonly noteWrite = (): void => void this.writeCount++;

  readonly subscribers = new Subscribers();

  private exchangeCount = 0;
  private readonly running = new Set<Running>();
  /** Answered, but with calls still in flight. The oldest are first. */
  private readonly lingering = new Set<RequestState>();
  private readonly onExchangeEnded = (): void => void this.exchangeCount--;

  tracking(handler: Handler): Handler {
    return (exchange) => {
      if (this.isClosed) return exchange.send(rejection(503, "The gateway has been closed"));
      this.exchangeCount++;
      exchange.onSent(this.onExchangeEnded);
      handler(exchange);
    };
  }

  begin(running: Running): void {
    this.running.add(running);
  }

  end(operation: Operation, running?: Running): void {
    if (running) {
      clearTimeout(running.timer);
      this.running.delete(running);
      running.operation = running.expire = running.timer = undefined;
    }
    flushLog(operation);
    if (operation.isMutation) this.noteWrite();
    const { engine } = operation;
    if (engine?.isBusy) this.keep(engine);
  }

  /** Turns new requests away, and resolves once the others have ended. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.subscribers.close();
    while (this.exchangeCount > 0) await pause();
    do {
      await pause();
      this.forgetFinished();
    } while (this.lingering.size > 0);
  }

  expireQueries(message: string): void {
    for (const { operation, expire } of this.running) {
      if (!operation!.isMutation) expire!(message);
    }
  }

  /** For a process that is about to end: someone has to look at what these have left half done. */
  logCutMutations(logger: Logger): void {
    const operations = [...this.running].map(({ operation }) => operation!);
    for (const mutation of operations.filter(({ isMutation }) => isMutation)) {
      flushLog(mutation);
      const operation = forRecords(mutation.name ?? "(anonymous)");
      logger.error?.({ operation, fields: rootFieldsOf(mutation) }, "[serve] mutation cut short");
    }
  }

  private keep(engine: RequestState): void {
    this.forgetFinished();
    this.lingering.add(engine);
  }

  private forgetFinished(): void {
    for (const engine of this.lingering) {
      if (engine.isBusy) return;
      this.lingering.delete(engine);
    }
  }
}

function pause(): Promise<void> {
  return new Promise((resume) => setTimeout(resume, POLL_MS));
}

function flushLog({ engine }: Operation): void {
  if (engine?.logger instanceof RequestLogger) engine.logger.flush();
}

function rootFieldsOf({ document, definition, params }: Operation): string[] {
  const query = new Query(fragmentsOf(document), conditionsOf(definition!, params.variables));
  // Validation has refused any fragment that does not apply to the root.
  const fields = query.collect([definition!.selectionSet], () => true);
  return [...new Set(fields.map(({ name }) => name.value))];
}
