// The handles of `std.response` in a run. They start as forced handles do, but are no checks: a
// failure stops nothing, and takes the place of the result once that is there.
import { parseSetCookie } from "cookie";
import { mergeResponseParts, partsCarriedBy, type ResponseParts } from "../base/response-parts.js";
import { comparePositions } from "../graph/order.js";
import type { TraceLog } from "../telemetry/trace-log.js";
import { demand } from "./cells.js";
import type { Frame } from "./frame.js";
import { currentOf, Failure, hasNoResult, Pending, type Outcome } from "./outcome.js";
import type { ResponseCell } from "./plan/model.js";

interface Started {
  handle: ResponseCell;
  /** Those of its element in each loop, outermost first. */
  indexes: number[];
  outcome: Outcome;
}

export class Responses {
  private readonly started: Started[] = [];
  /** How many of those, from the first, are known to have settled. */
  private settled = 0;

  start(frame: Frame, handles: readonly ResponseCell[]): void {
    const indexes = indexesOf(frame);
    for (const handle of handles) {
      const outcome = demand(frame, handle.cell);
      this.started.push({ handle, indexes, outcome });
    }
  }

  /** The result of the bridge, once all the handles have settled. */
  after(result: Outcome): Outcome {
    if (hasNoResult(result)) return result;
    for (; this.settled < this.started.length; this.settled++) {
      const outcome = currentOf(this.started[this.settled]!.outcome);
      if (outcome instanceof Pending) return outcome;
    }
    if (result instanceof Failure && !result.holes) return result;
    for (const { handle, outcome } of this.inOrder()) {
      const current = currentOf(outcome);
      if (current instanceof Failure) return current.wholeAt(handle.span);
    }
    return result;
  }

  parts(): ResponseParts | undefined {
    const results = this.inOrder().map(({ outcome }) => currentOf(outcome));
    return mergeResponseParts(results.flatMap((result) => partsCarriedBy(result) ?? []));
  }

  /** The call that a cookie's value came from would show it. */
  hideCookiesIn(traceLog: TraceLog): void {
    for (const cookie of this.parts()?.cookies ?? []) traceLog.hide(parseSetCookie(cookie).value!);
  }

  /** As they are written, and then by element, so that timing has no say. */
  private inOrder(): Started[] {
    return this.started.toSorted((a, b) => {
      const written = comparePositions(a.handle.position, b.handle.position);
      return written || comparePositions(a.indexes, b.indexes);
    });
  }
}

function indexesOf({ parent, index }: Frame): number[] {
  return parent ? [...indexesOf(parent), index] : [];
}
