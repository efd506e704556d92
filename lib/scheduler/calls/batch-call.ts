import type { ToolContext } from "../../base/tool-types.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import { describeType, isThenable } from "../../base/values.js";
import { Interrupt, STOPPED, type Outcome } from "../outcome.js";
import type { CallSite } from "../plan/model.js";
import type { Run } from "../run.js";
import { Call, outcomeOfThrown } from "./call.js";
import type { Need } from "./need.js";

/** Whoever waits for some of a batch's results. */
export interface Claim {
  readonly sites: readonly CallSite[];
  readonly count: number;
  readonly need: Need;
  /** Its own outcomes start at `from`. The list may be the tool's, and so change afterwards. */
  deliver(outcomes: readonly Outcome[], from: number): void;
}

/** The inputs for one call. It is reported under the run and the call site of the first. */
export interface Batch {
  run: Run;
  site: CallSite;
  inputs: unknown[];
  /** In the order of `inputs`. */
  claims: Claim[];
}

export class BatchCall extends Call {
  private claims: Claim[];
  private size: number;
  /** No result is an error, so they can be delivered as they are. */
  private isPlain = false;

  constructor({ run, site, claims }: Omit<Batch, "inputs">) {
    super(run, site);
    this.claims = claims;
    this.size = claims.reduce((size, { count }) => size + count, 0);
  }

  /** Leaves out the inputs of elements that have been dropped since they were added. */
  override start(inputs: unknown): void {
    const dropped = this.claims.filter(({ need }) => need.hasLapsed());
    if (dropped.length === 0) return super.start(inputs);

    const lapsed = new Set(dropped);
    const owners = this.claims.flatMap((claim) => new Array<Claim>(claim.count).fill(claim));
    const wanted = (inputs as unknown[]).filter((_, index) => !lapsed.has(owners[index]!));
    this.claims = this.claims.filter((claim) => !lapsed.has(claim));
    this.size = wanted.length;
    for (const claim of lapsed) claim.deliver(new Array<Outcome>(claim.count).fill(STOPPED), 0);
    if (wanted.length > 0) super.start(wanted);
    else this.settle(STOPPED);
  }

  protected override invoke(inputs: unknown, context: ToolContext): unknown {
    const results = super.invoke(inputs, context);
    return isThenable(results) ? results : this.settleEach(results);
  }

  protected override onFulfilled(results: unknown): void {
    let items: unknown;
    try {
      items = this.settleEach(results);
    } catch (thrown) {
      return this.onRejected(thrown);
    }
    if (!(items instanceof Promise)) return super.onFulfilled(items);
    items.then(this.onFulfilled.bind(this), this.onRejected.bind(this));
  }

  /** Waits for the promises in a list of results. This is the first to read them, and may throw. */
  private settleEach(results: unknown): unknown {
    if (!Array.isArray(results)) return results;
    // What one claim sets off could change the tool's list before the next has read it.
    const items = this.claims.length > 1 ? [...(results as unknown[])] : (results as unknown[]);
    this.isPlain = arePlain(items);
    if (this.isPlain || !items.some(isThenable)) return items;
    return Promise.all(Array.from(items, (item) => Promise.resolve(item).catch(asFailedItem)));
  }

  override settle(outcome: Outcome): void {
    super.settle(outcome);
    const outcomes =
      outcome instanceof Interrupt
        ? new Array<Outcome>(this.size).fill(outcome)
        : this.outcomesOf(outcome as unknown[]);
    let from = 0;
    for (const claim of this.claims) {
      claim.deliver(outcomes, from);
      from += claim.count;
    }
  }

  protected override origins(): TraceOrigin[] {
    return [...new Set(this.claims.flatMap(({ sites }) => sites.map(({ origin }) => origin)))];
  }

  protected override succeed(results: unknown): void {
    const { size } = this;
    if (Array.isArray(results) && results.length === size) return super.succeed(results);

    const received = Array.isArray(results) ? `${results.length} results` : describeType(results);
    const contract = `Batch tool "${this.site.tool}" must return an array with one result per input`;
    this.fail(new TypeError(`${contract}, but it returned ${received} for ${size} inputs`));
  }

  private outcomesOf(results: unknown[]): Outcome[] {
    if (this.isPlain) return results;
    return results.map((it) =>
      isError(it) ? outcomeOfThrown(this.run, it instanceof Rejection ? it.cause : it) : it,
    );
  }
}

/** An item's promise may reject with anything, and only an `Error` fails an item. */
class Rejection extends Error {
  constructor(cause: unknown) {
    super("The item's promise was rejected", { cause });
  }
}

function asFailedItem(thrown: unknown): unknown {
  return isError(thrown) ? thrown : new Rejection(thrown);
}

/** Spelled out, since `isThenable` has seen too many kinds of object for V8 to read them quickly. */
function arePlain(items: unknown[]): boolean {
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Partial<PromiseLike<unknown>> | null | undefined;
    if (typeof item?.then === "function" || item instanceof Error) return false;
  }
  return true;
}

function isError(result: unknown): boolean {
  return result instanceof Error;
}
