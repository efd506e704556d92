import type { Fields } from "../../base/values.js";
import type { Frame } from "../frame.js";
import { currentOf, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import { callTool } from "./dispatch.js";

/**
 * Makes one site's calls for the lanes of a column. If they are memoized and differ in one field
 * only, a lane that repeats its value gets the earlier outcome without a look at the cache.
 */
export class ColumnCaller {
  private readonly byValue: Map<unknown, Outcome> | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly site: CallSite,
  ) {
    const isKeyed = site.cache !== undefined && site.varyingKey !== undefined;
    this.byValue = isKeyed ? new Map() : undefined;
  }

  call(input: unknown): Outcome {
    const { frame, site, byValue } = this;
    const value = byValue && (input as Fields)[site.varyingKey!];
    if (!byValue || !isFitForMap(value)) return callTool(frame, site, input);

    let outcome = byValue.get(value);
    if (outcome === undefined) byValue.set(value, (outcome = callTool(frame, site, input)));
    return currentOf(outcome);
  }
}

/** An object may change between two lanes, and a map takes -0 for 0. */
function isFitForMap(value: unknown): boolean {
  return typeof value === "string" || (typeof value === "number" && !Object.is(value, -0));
}
