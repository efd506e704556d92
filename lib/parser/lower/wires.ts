// How the wires to one handle become the parts of one object.
import type { Span } from "../../base/source.js";
import { reference } from "../../graph/edges.js";
import type { Expression, NodeId, Part } from "../../graph/model.js";
import type * as Syntax from "../syntax.js";

/** A part that says whether it was written as text or a number, which layers.ts overrides by. */
export interface LayerPart extends Part {
  scalar?: boolean;
}

export function isScalar(value: Syntax.Expression): boolean {
  return value.kind === "template" || (value.kind === "literal" && typeof value.value !== "object");
}

interface Entry {
  path: string[];
  isSpread: boolean;
  scalar?: boolean;
  node: NodeId;
  span: Span;
}

const keyOfStep = (step: string): string => `${step.length}:${step}`;
export const keyOf = (path: string[]): string => path.map(keyOfStep).join("");

/** The keys of the paths that lead up to this one, the empty path first. */
export function prefixesOf(path: string[], includeWhole: boolean): string[] {
  const prefixes = [keyOf([])];
  for (const step of path) prefixes.push(prefixes.at(-1) + keyOfStep(step));
  return includeWhole ? prefixes : prefixes.slice(0, -1);
}

/** The wires that one body has to one handle. */
export class Wires {
  private readonly entries = new Set<Entry>();
  private readonly byPath = new Map<string, { entry: Entry; spreadsBefore: number }>();
  private spreads = 0;
  private cachedParts?: LayerPart[];

  constructor(
    readonly label: string,
    readonly role: "output" | "argument",
    /** The scope that may add to them. */
    readonly scope: number,
  ) {}

  nodeAt(path: string[]): NodeId | undefined {
    return this.byPath.get(keyOf(path))?.entry.node;
  }

  add(entry: Entry): void {
    if (entry.isSpread) {
      this.spreads++;
      this.entries.add(entry);
      return;
    }
    const earlier = this.byPath.get(keyOf(entry.path));
    if (earlier?.spreadsBefore === this.spreads) {
      Object.assign(earlier.entry, entry);
      return;
    }
    // The later of a spread and a field wins, so a target that is wired again moves past spreads:
    //
    //     .a <- x
    //     ... <- defaults
    //     .a <- y            # `x` or else `y`, and never `defaults.a`
    if (earlier) this.entries.delete(earlier.entry);
    this.entries.add(entry);
    this.byPath.set(keyOf(entry.path), { entry, spreadsBefore: this.spreads });
  }

  /**
   * In written order, except that a whole object comes before the wires that refine it:
   *
   *     o.user.name <- i.name     # second, so that the next line does not undo it
   *     o.user <- api.user        # first
   */
  get parts(): LayerPart[] {
    if (this.cachedParts) return this.cachedParts;
    const ordered = new Set<Entry>();
    for (const entry of this.entries) {
      for (const prefix of prefixesOf(entry.path, entry.isSpread)) {
        const whole = this.byPath.get(prefix);
        if (whole) ordered.add(whole.entry);
      }
      ordered.add(entry);
    }
    this.cachedParts = [...ordered].map(({ path, isSpread, scalar, node, span }) => {
      const mode = isSpread ? "spread" : "set";
      return { mode, path, value: reference(node), span, ...(scalar && { scalar }) };
    });
    return this.cachedParts;
  }

  /** The object that the wires describe. */
  get value(): Expression {
    const [first, second] = this.parts;
    const isWhole = first?.mode === "set" && first.path.length === 0 && !second;
    return isWhole ? first.value : { kind: "object", parts: this.parts };
  }
}
