// Identical queries that are in flight together share one execution and one written answer, if
//
//   - each call of their plans is pure, or a read that allows sharing already;
//   - they have the same variables, the same grant, and the same values where they read the context;
//   - no write has ended since that execution began;
//   - their deadlines are close, since the first of them ends the execution for all.
import { OperationTypeNode, type GraphQLSchema } from "graphql";
import { Cancellation, type CancelListener } from "../../base/cancellation.js";
import { isWorkerd } from "../../base/platform.js";
import type { Key } from "../../graph/model.js";
import { wiringOf } from "../../graphql/transform.js";
import type { Wiring } from "../../graphql/wiring.js";
import type { SerializedResult } from "../answers/answer.js";
import { engineOptions } from "../engine.js";
import type { Operation, Step } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { type SelectedField } from "../../graphql/selected-fields.js";
import { BySelection } from "../by-selection.js";
import { contextPathsOf, keyAt, keyOf } from "./inputs.js";

/** To either side of the leader's, so that sharing costs nobody more than a tenth of their time. */
const DEADLINE_SPREAD = 1 / 20;

/** One query, with its conditions and its access decided. */
interface Shareable {
  paths: Key[][];
  /** A slot is emptied when its flight ends, for the reason that `Running` gives. */
  flights: Map<string, { flight: Flight | undefined }>;
}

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
  const wiring = wiringOf(schema);
  const { contextMapper, signalMapper, trace = "off" } = engineOptions(parts);
  // No plan tells what the user's own functions read, and traces are each request's own.
  if (!wiring || contextMapper || signalMapper || trace !== "off") return execute;
  // There, no request may wait for what another has sent.
  if (isWorkerd()) return execute;
  const shareables = new BySelection(schema, (roots) => shareableOf(roots, wiring));
  const { work, env, monitors } = parts;
  const spreadMs = (deadline ?? Infinity) * DEADLINE_SPREAD;

  function mayJoin({ leader, signal, writeCount }: Flight, { beganAt }: Operation): boolean {
    if (writeCount !== work.writeCount || signal.aborted || leader.engine?.expiry) return false;
    return Math.abs(beganAt - leader.beganAt) <= spreadMs;
  }

  function keyFor({ context, params }: Operation, { paths }: Shareable): string | undefined {
    const varying = context.env === env ? paths.filter(([field]) => field !== "env") : paths;
    const [ofContext, ofVariables] = [keyAt(context, varying), keyOf(params.variables ?? {})];
    return ofContext === undefined ? undefined : ofVariables && ofVariables + ofContext;
  }

  return (operation) => {
    const isWanted = operation.kind === OperationTypeNode.QUERY && !operation.caller.signal.aborted;
    const shareable = isWanted && shareables.for(operation, operation.grant);
    const key = shareable && keyFor(operation, shareable);
    if (!key) return execute(operation);

    const { flights } = shareable;
    const running = flights.get(key)?.flight;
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
    const slot: { flight: Flight | undefined } = { flight };
    flights.set(key, slot);
    const land = (): void => {
      flight.land();
      slot.flight = undefined;
      if (flights.get(key) === slot) flights.delete(key);
    };
    result.then(land, land);
    return (flight.result = result);
  };
}

function shareableOf(roots: SelectedField[], wiring: Wiring): Shareable | false {
  try {
    const paths = contextPathsOf(roots, wiring);
    return paths ? { paths, flights: new Map() } : false;
  } catch {
    // A bridge that cannot be planned fails its own field when it runs.
    return false;
  }
}
