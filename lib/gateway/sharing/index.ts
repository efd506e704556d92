// Identical queries that are in flight together share one execution and one written answer, if
//
//   - each call of their plans is pure, or a read that allows sharing already;
//   - they have the same variables, the same grant, and the same values where they read the context;
//   - no write has ended since that execution began;
//   - their deadlines are close, since the first of them ends the execution for all.
import type { GraphQLSchema } from "graphql";
import { Cancellation, type CancelListener } from "../../base/cancellation.js";
import type { SerializedResult } from "../answers/answer.js";
import type { Operation, Step } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { Shareables } from "./shareables.js";

/** To either side of the leader's, so that sharing costs nobody more than a tenth of their time. */
const DEADLINE_SPREAD = 1 / 20;

/** One execution. It is cancelled only when all who wait for it have left. */
class Flight implements CancelListener {
  readonly signal = new Cancellation();
  result!: Promise<SerializedResult | void>;
  private readonly callers: Cancellation[] = [];
  private waiting = 0;

  constructor(
    readonly leader: Operation,
    readonly writeCount: number,
  ) {}

  join({ caller }: Operation): void {
    // A batch may join twice with one signal, which then tells of its end twice.
    this.callers.push(caller.signal);
    this.waiting++;
    caller.signal.listen(this);
  }

  land(): void {
    for (const signal of this.callers) signal.unlisten(this);
  }

  cancelled(reason: unknown): void {
    if (--this.waiting === 0) this.signal.cancel(reason);
  }
}

export function sharing(
  execute: Step<Operation>,
  parts: GatewayParts,
  schema: GraphQLSchema,
  deadline: number | undefined,
): Step<Operation> {
  const shareables = new Shareables<Flight>(parts, schema);
  const { work, monitors } = parts;
  const spreadMs = (deadline ?? Infinity) * DEADLINE_SPREAD;

  function mayJoin({ leader, signal, writeCount }: Flight, { beganAt }: Operation): boolean {
    if (writeCount !== work.writeCount || signal.aborted || leader.engine?.expiry) return false;
    return Math.abs(beganAt - leader.beganAt) <= spreadMs;
  }

  return (operation) => {
    const isWanted = operation.isQuery && !operation.caller.signal.aborted;
    const slot = isWanted && shareables.slotFor(operation);
    if (!slot) return execute(operation);

    const running = slot.get();
    if (running && mayJoin(running, operation)) {
      running.join(operation);
      operation.leader = running.leader;
      return running.result.then((result) => {
        if (running.leader.caller.hasMetBreaker && !operation.expiry) {
          operation.leader = undefined;
          return execute(operation);
        }
        monitors?.onShared?.();
        return result;
      });
    }

    const flight = new Flight(operation, work.writeCount);
    operation.signal = flight.signal;
    const result = execute(operation);
    if (!(result instanceof Promise)) return result;
    flight.join(operation);
    slot.set(flight);
    const land = (): void => {
      flight.land();
      slot.clear(flight);
    };
    result.then(land, land);
    return (flight.result = result);
  };
}
