// How the wires to one handle, and the layers under it, become the parts of one object.
import { reference } from "../../graph/edges.js";
import type { Expression, NodeId, Part } from "../../graph/model.js";
import type { Span } from "../../base/source.js";
import type * as Syntax from "../syntax.js";

/** A part, while it is still known whether it was written as plain text or a number. */
export interface LayerPart extends Part {
  scalar?: boolean;
}

export function isScalar(value: Syntax.Expression): boolean {
  return value.kind === "template" || (value.kind === "literal" && typeof value.value !== "object");
}

export interface Entry {
  path: string[];
  isSpread: boolean;
  scalar?: boolean;
  node: NodeId;
  span: Span;
}

const keyOfStep = (step: string): string => `${step.length}:${step}`;
const keyOf = (path: string[]): string => path.map(keyOfStep).join("");

function prefixesOf(path: string[], includeWhole: boolean): string[] {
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
    // The later of a spread and a field wins, so a target that is wired again moves past spreads.
    if (earlier) this.entries.delete(earlier.entry);
    this.entries.add(entry);
    this.byPath.set(keyOf(entry.path), { entry, spreadsBefore: this.spreads });
  }

  /** In written order, except that a whole object comes before the wires that refine it. */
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

/** The input of a tool or define, from its layers: parent block, child block, handle, pipe. */
export function mergeLayers(layers: LayerPart[][]): Part[] {
  return layers.reduce(addLayer, []).map((part) => {
    const merged = { ...part };
    delete merged.scalar;
    return merged;
  });
}

function addLayer(earlier: LayerPart[], layer: LayerPart[]): LayerPart[] {
  const replaced = new Set(layer.filter(isWire).map((part) => keyOf(part.path)));
  const scalars = new Set(
    layer.filter((part) => part.scalar && isWire(part)).map((part) => keyOf(part.path)),
  );
  const refined = containersOf(layer);
  const kept = earlier.filter((part) => {
    const key = keyOf(part.path);
    if (prefixesOf(part.path, true).some((prefix) => scalars.has(prefix))) return false;
    return !(isWire(part) && replaced.has(key)) && !(part.scalar && refined.has(key));
  });

  // An input is always an object, so a wire to the whole of it adds to at least `{}`.
  const objects = containersOf(kept).add(keyOf([]));
  const added = layer.map((part): LayerPart => {
    return isWire(part) && objects.has(keyOf(part.path)) ? { ...part, mode: "overlay" } : part;
  });
  return [...kept, ...added];
}

function isWire(part: Part): boolean {
  return part.mode !== "spread";
}

/** The paths that these parts put fields into. */
function containersOf(parts: Part[]): Set<string> {
  return new Set(parts.flatMap((part) => prefixesOf(part.path, !isWire(part))));
}
