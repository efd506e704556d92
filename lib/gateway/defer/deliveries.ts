// Takes the result of one part apart, into what it adds to each object of the answer.
import type { GraphQLFormattedError } from "graphql";
import { groupBy } from "../../base/group-by.js";
import { hasFields, setField, type Fields } from "../../base/values.js";
import type { Key } from "../../graph/model.js";
import type { Delivery, Target } from "./formats.js";

/** The paths of the objects at these keys, through any lists. */
export function objectsAt(value: unknown, keys: string[], path: Key[]): Key[][] {
  if (Array.isArray(value)) {
    return value.flatMap((item, index) => objectsAt(item, keys, [...path, index]));
  }
  if (!hasFields(value)) return [];
  const [key, ...rest] = keys;
  if (key === undefined) return [path];
  return Object.hasOwn(value, key) ? objectsAt(value[key], rest, [...path, key]) : [];
}

type Shown = GraphQLFormattedError;
type Path = readonly Key[];

/** A fragment's own error may be among those that `maxErrors` leaves out. */
const UNEXPLAINED: Shown = { message: "A deferred fragment has failed" };

/** Two parts may select the same field. This keeps what the client has been told of its failures. */
export class Deliveries {
  private readonly reported = new Set<string>();
  /** Where an error has left a null. A later part would put half an object back there. */
  private readonly nulled = new Map<string, Path>();

  noteFirst(data: unknown, errors: readonly Pick<Shown, "path">[]): void {
    this.noteErrors(errors, data);
  }

  /** Only for what has been sent. `data` is that of the whole part. */
  noteSent(deliveries: Delivery[], data: unknown): void {
    for (const it of deliveries) this.noteErrors(it.errors, it.data && data);
  }

  of(targets: Target[], data: unknown, errors: Shown[]): Delivery[] {
    for (const path of this.nulled.values()) putNull(data, path);
    const placed = errors.filter(({ path }) => path);
    const within = groupBy(placed, ({ path }) => String(path!.slice(0, targets[0]!.path.length)));
    const isNew = ({ path }: Shown): boolean =>
      !this.reported.has(String(path)) && !this.isNulled(path!);
    // Such as a limit, or the count of those that are not listed.
    const unplaced = errors.filter(({ path }) => !path);
    const untold = new Set([...unplaced, ...placed.filter(isNew)]);
    const tell = (some: Shown[]): Shown[] => some.filter((error) => untold.delete(error));

    return targets.map((target): Delivery => {
      const { path } = target;
      const nullAt = firstNullAlong(data, path);
      if (!nullAt || this.isNulled(path)) {
        const own = nullAt ? [] : (within.get(String(path)) ?? []);
        // It is absent if the fragment is on another type than this object has.
        const found = (valueAt(data, path) ?? {}) as Fields;
        return { ...target, data: found, errors: tell([...own, ...unplaced]) };
      }
      const own = within.get(String(path)) ?? within.get(String(nullAt)) ?? [];
      const causes = [own, unplaced, [UNEXPLAINED]].find(({ length }) => length > 0)!;
      return { ...target, data: null, errors: tell([...own, ...unplaced]), causes };
    });
  }

  private noteErrors(errors: readonly Pick<Shown, "path">[], data: unknown): void {
    for (const { path } of errors) {
      if (!path) continue;
      this.reported.add(String(path));
      const nullAt = data ? firstNullAlong(data, path) : undefined;
      if (nullAt) this.nulled.set(String(nullAt), nullAt);
    }
  }

  private isNulled(path: Path): boolean {
    const { nulled } = this;
    return nulled.size > 0 && path.some((_, at) => nulled.has(String(path.slice(0, at + 1))));
  }
}

function firstNullAlong(data: unknown, path: Path): Path | undefined {
  let value = data;
  let length = 0;
  while (value !== null && length < path.length) value = ownValueAt(value, path[length++]!);
  return value === null ? path.slice(0, length) : undefined;
}

/** An alias may be `constructor`, which every object seems to have. */
function ownValueAt(holder: unknown, key: Key): unknown {
  const isOwn = typeof holder === "object" && holder !== null && Object.hasOwn(holder, key);
  return isOwn ? (holder as Fields)[key] : undefined;
}

function valueAt(data: unknown, path: Path): unknown {
  return path.reduce(ownValueAt, data);
}

function putNull(data: unknown, path: Path): void {
  const holder = valueAt(data, path.slice(0, -1));
  const key = path.at(-1)!;
  if (ownValueAt(holder, key) !== undefined) setField(holder as Fields, key, null);
}
