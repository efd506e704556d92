import { entryFor, newEntry, type Entry } from "./input-cache.js";

/**
 * The parts of a deferred query each run the bridges that lead to their fields. The nth call that one
 * part makes from a place, with an input, is the nth of any other part. So none is made twice, and
 * two that would have been made stay two.
 */
export class CallTally {
  private readonly counts = new Map<Entry, number>();

  /** The entry of the next call with this input. */
  next(ofInput: Entry): Entry {
    const count = this.counts.get(ofInput) ?? 0;
    this.counts.set(ofInput, count + 1);
    return entryFor((ofInput.value ??= newEntry()) as Entry, count);
  }
}
