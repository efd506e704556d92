import type { GraphQLResolveInfo } from "graphql";
import type { Key } from "../../graph/model.js";
import type { ValuePlan } from "./plan.js";
import type { ResultBuilder } from "./result-builder.js";

type Path = GraphQLResolveInfo["path"];

/**
 * An object or a list in the response. A value that has to be waited for leaves a null in it,
 * which is filled in later, so there is no promise for anything above that value.
 */
export class Position {
  /** Set when the object or list has been built, which is before anything is filled in. */
  container: Record<Key, unknown> | undefined = undefined;
  /** How many of its own values are awaited, or have something awaited inside them. */
  open = 0;
  /** A failure that may not be null has taken it out of the response. */
  isNulled = false;
  private path: Path | undefined = undefined;

  /** The root has no parent, key or plan. */
  constructor(
    readonly builder: ResultBuilder,
    readonly parent: Position | undefined,
    readonly key: Key,
    readonly plan: ValuePlan | undefined,
  ) {}

  hold(): void {
    if (this.open++ === 0 && this.isAwaited) this.parent?.hold();
  }

  release(): void {
    if (--this.open === 0 && this.isAwaited) this.parent?.release();
  }

  nullify(): void {
    this.builder.noteFailureOf(this);
    const wasHeld = this.open > 0 && this.isAwaited;
    this.isNulled = this.builder.hasNulls = true;
    if (wasHeld && !this.isAwaited) this.parent?.release();
  }

  /** What has been nulled may still be writing, and the next mutation must not overtake that. */
  private get isAwaited(): boolean {
    return !this.isNulled || this.builder.isMutation;
  }

  get isInResponse(): boolean {
    if (!this.builder.hasNulls) return true;
    return !this.isNulled && (this.parent?.isInResponse ?? true);
  }

  /** The path of one of its values, as resolvers and errors have it. */
  pathTo(key: Key, { field }: ValuePlan): Path {
    const typename = typeof key === "string" ? field.parentType.name : undefined;
    return { prev: this.ownPath(), key, typename };
  }

  /** The same without the indexes of lists, as text. */
  keysTo(key: Key): string {
    const above = this.parent?.keysTo(this.key) ?? "";
    return typeof key === "number" ? above : `${above}.${key}`;
  }

  /** The key of the root field that one of its values belongs to. */
  rootKeyOf(key: Key): Key {
    return this.parent ? this.parent.rootKeyOf(this.key) : key;
  }

  private ownPath(): Path | undefined {
    return (this.path ??= this.parent?.pathTo(this.key, this.plan!));
  }
}

export function positionIn(parent: Position, key: Key, plan: ValuePlan): Position {
  return new Position(parent.builder, parent, key, plan);
}
