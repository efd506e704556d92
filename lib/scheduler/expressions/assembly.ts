import { copyFields, inheritFrom } from "../../base/instances.js";
import { describeType, hasFields, isPlainObject, setField, startsWith } from "../../base/values.js";
import type { Fields } from "../../base/values.js";
import { describeKeys } from "../../graph/labels.js";
import type { Key, Part } from "../../graph/model.js";
import { fail, Failure, withHoles, type Hole, type Outcome } from "../outcome.js";
import { copyNotes, forgetNote, noteField } from "./nulls.js";

/** Builds an object from parts that overlap. It copies whatever it did not make itself before changing it. */
export class Assembly {
  /** The object is kept in a field of this, so that the empty path is like any other. */
  private readonly top: Fields = { value: undefined };
  private readonly made: Set<unknown> = new Set();
  private holes: Hole[] = [];

  apply(part: Part, outcome: Outcome): void {
    const { mode, path, span } = part;
    if (part.notesNull) return this.note(part, outcome);
    const failure = outcome instanceof Failure ? outcome : undefined;
    if (failure && !failure.holes) return this.failAt(part, path, failure);

    if (mode === "check") return;

    const value = failure ? failure.partial : outcome;
    const isNull = value === null || value === undefined;
    if (mode === "set" || (mode === "overlay" && !isNull && !this.canMerge(path, value))) {
      if (!this.put(part, path, value)) return;
    } else if (isNull || hasFields(value)) {
      if (!this.spread(part, (value ?? {}) as Fields)) return;
    } else {
      const message = `Cannot spread ${describeType(value)}: expected an object`;
      return this.failAt(part, path, fail(message, span));
    }
    for (const hole of failure?.allHoles(path) ?? []) this.holes.push(hole);
  }

  finish(): Outcome {
    const total = this.holes.find((hole) => hole.path.length === 0);
    return total ? total.failure : withHoles(this.top.value ?? {}, this.holes);
  }

  /** A date or an instance is copied only if there are fields for it to join. */
  private canMerge(path: string[], value: unknown): boolean {
    const isAlone = path.length === 0 && this.top.value === undefined;
    return isAlone ? isPlainObject(value) : hasFields(value);
  }

  private note(part: Part, exact: Outcome): void {
    const owner = this.objectAt(part, part.path.slice(0, -1));
    if (owner) noteField(owner, part.path.at(-1)!, exact);
  }

  private failAt(part: Part, path: string[], failure: Failure): void {
    if (this.put(part, path, null)) this.holes.push({ path, failure });
  }

  private put(part: Part, path: string[], value: unknown): boolean {
    const owner = path.length === 0 ? this.top : this.objectAt(part, path.slice(0, -1));
    if (!owner) return false;
    const name = path.at(-1) ?? "value";
    setField(owner, name, value);
    forgetNote(owner, name);
    this.mend(path);
    return true;
  }

  private spread(part: Part, fields: Fields): boolean {
    const target = this.objectAt(part, part.path);
    if (!target) return false;
    // A spread takes own fields, as in JavaScript, but a wire stands for the whole value.
    if (part.mode === "overlay") inheritFrom(fields, target);
    for (const key of Object.keys(fields)) {
      setField(target, key, fields[key]);
      if (this.holes.length > 0) this.mend([...part.path, key]);
    }
    copyNotes(fields, target);
    return true;
  }

  /** A failure that a later part has overridden no longer matters. */
  private mend(path: Key[]): void {
    if (this.holes.length === 0) return;
    this.holes = this.holes.filter((hole) => !startsWith(hole.path, path));
  }

  /** The object at `path`, ready to be changed. Undefined if it is in a hole, or not an object. */
  private objectAt(part: Part, path: string[]): Fields | undefined {
    if (this.holes.some((hole) => startsWith(path, hole.path))) return undefined;
    let owner = this.top;
    for (const [depth, key] of ["value", ...path].entries()) {
      const found = Object.hasOwn(owner, key) ? owner[key] : undefined;
      if (found !== undefined && found !== null && !hasFields(found)) {
        const message = `Cannot add ${describeKeys(part.path) || "fields"} to ${describeType(found)}`;
        this.failAt(part, path.slice(0, depth), fail(message, part.span));
        return undefined;
      }
      const own = this.made.has(found) ? (found as Fields) : this.copy(found ?? {});
      setField(owner, key, own);
      owner = own;
    }
    return owner;
  }

  private copy(original: Fields): Fields {
    const copy = copyFields(original);
    copyNotes(original, copy);
    this.made.add(copy);
    return copy;
  }
}
