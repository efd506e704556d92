// To GraphQL's executors, text is an object whose fields are all null, so an upstream's HTML page
// would pass for an answer. This puts an error in the place of each such value.
import { GraphQLError } from "graphql";
import { withFields } from "../../base/instances.js";
import { describeType, type Fields } from "../../base/values.js";
import type { Run } from "../../scheduler/index.js";
import { noteCopy, throwOnRead } from "./failures.js";
import { readUnlessFailed, type ObjectPlace } from "./object-places.js";

/** Goes through one result. It visits only objects, and copies only what holds a misfit. */
export class MisfitFinder {
  /** By message, so that a long list of misfits makes one error and one line in the log. */
  private errors: Map<string, Error> | undefined = undefined;

  constructor(
    private readonly run: Run,
    /** graphql-jit reads fields outside any `try`, so there a getter must not throw. */
    private readonly isCompiled: boolean,
  ) {}

  /** If the whole value is a misfit, this throws. */
  inResult(value: unknown, place: ObjectPlace): unknown {
    const checked = this.inValue(value, place, place.lists);
    if (checked !== value && checked instanceof Error) throw checked;
    return checked;
  }

  private inValue(value: unknown, place: ObjectPlace, lists: number): unknown {
    if (value === null || value === undefined || typeof value === "function") return value;
    // The executor itself reports what is no list.
    if (typeof value !== "object") return lists === 0 ? this.errorFor(value, place) : value;
    if (value instanceof Promise) return this.inPromise(value, place, lists);
    if (lists === 0) return this.inObject(value as Fields, place);
    if (Array.isArray(value)) return this.inList(value, place, lists);
    // Any other iterable may not start over.
    return value instanceof Set ? this.inSet(value, place, lists) : value;
  }

  private inList(list: unknown[], place: ObjectPlace, lists: number): unknown[] {
    let copy: unknown[] | undefined;
    for (let index = 0; index < list.length; index++) {
      const item = list[index];
      const checked = this.inValue(item, place, lists - 1);
      if (checked !== item) (copy ??= list.slice())[index] = checked;
    }
    return copy ?? list;
  }

  private inSet(set: Set<unknown>, place: ObjectPlace, lists: number): unknown {
    const items = [...set];
    const checked = this.inList(items, place, lists);
    return checked === items ? set : checked;
  }

  private inPromise(promise: Promise<unknown>, place: ObjectPlace, lists: number): unknown {
    const checked = promise.then((value) => this.inValue(value, place, lists));
    // An executor that has nulled the parent never asks for it.
    checked.catch(() => {});
    return checked;
  }

  private inObject(object: Fields, place: ObjectPlace): unknown {
    let changes: [string, unknown][] | undefined;
    for (const { name, place: inner } of place.placesIn(object)) {
      const value = readUnlessFailed(object, name);
      const checked = this.inValue(value, inner, inner.lists);
      if (!Object.is(checked, value)) (changes ??= []).push([name, checked]);
    }
    if (!changes || object instanceof Error) return object;

    const copy = withFields(object, changes);
    for (const [name, value] of changes) {
      if (value instanceof Error && !this.isCompiled) throwOnRead(copy, name, value);
    }
    noteCopy(copy, object);
    return copy;
  }

  /** It does not quote the value, which may be an upstream's page. */
  private errorFor(value: unknown, { coordinate }: ObjectPlace): Error {
    const message = `Expected an object for ${coordinate}, but got ${describeType(value)}`;
    let error = this.errors?.get(message);
    if (!error) {
      error = new GraphQLError(message, { extensions: { code: "BRIDGE_NOT_AN_OBJECT" } });
      (this.errors ??= new Map()).set(message, error);
      this.run.request.logger?.error({ err: message }, "[bridge] field failed");
    }
    return error;
  }
}
