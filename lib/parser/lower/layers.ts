// How the wires of tool blocks, of a handle and of one call add up to one input.
import type { Part } from "../../graph/model.js";
import { keyOf, prefixesOf, type LayerPart } from "./wires.js";

/** The input of a tool or define, from its layers: parent block, child block, handle, pipe. */
export function mergeLayers(layers: LayerPart[][]): Part[] {
  return layers.reduce(addLayer, []).map((part) => {
    const merged = { ...part };
    delete merged.scalar;
    return merged;
  });
}

function addLayer(earlier: LayerPart[], layer: LayerPart[]): LayerPart[] {
  const kept = withoutOverridden(earlier, layer);
  return [...kept, ...overlaying(kept, layer)];
}

/**
 * An earlier part that a layer overrides is dropped, so its source is never evaluated.
 * There are three ways to override one:
 *
 *                  tool block               bridge
 *     replaced     .key <- vault.key        api.key <- i.key       a wire to the same path
 *     flattened    .page.size <- c.size     api.page = "all"       a scalar at or above it
 *     refined      .page = "all"            api.page.size = 10     a field inside a scalar
 */
function withoutOverridden(earlier: LayerPart[], layer: LayerPart[]): LayerPart[] {
  const wires = layer.filter(isWire);
  const wired = pathsOf(wires);
  const scalars = pathsOf(wires.filter((wire) => wire.scalar));
  const containers = containersOf(layer);

  return earlier.filter((part) => {
    const key = keyOf(part.path);
    const isReplaced = isWire(part) && wired.has(key);
    const isFlattened = prefixesOf(part.path, true).some((prefix) => scalars.has(prefix));
    const isRefined = part.scalar && containers.has(key);
    return !isReplaced && !isFlattened && !isRefined;
  });
}

/**
 * A wire to an object that earlier layers have put fields into adds its keys to theirs:
 *
 *     .headers.accept = "text/csv"     # tool block
 *     api.headers <- i.headers         # bridge: `accept` stays, unless `i.headers` has one
 */
function overlaying(earlier: LayerPart[], layer: LayerPart[]): LayerPart[] {
  // An input is always an object, so a wire to the whole of it adds to at least `{}`.
  const objects = containersOf(earlier).add(keyOf([]));
  return layer.map((part) => {
    return isWire(part) && objects.has(keyOf(part.path)) ? { ...part, mode: "overlay" } : part;
  });
}

function pathsOf(parts: Part[]): Set<string> {
  return new Set(parts.map((part) => keyOf(part.path)));
}

function isWire(part: Part): boolean {
  return part.mode !== "spread";
}

/** The paths that these parts put fields into. */
function containersOf(parts: Part[]): Set<string> {
  return new Set(parts.flatMap((part) => prefixesOf(part.path, !isWire(part))));
}
