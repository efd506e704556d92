import { closestMatch } from "leven";

/** A "did you mean" sentence for the closest known name, if one is close enough to be a slip. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  const candidates = [...known];
  const maxDistance = Math.min(3, Math.floor((name.length + 1) / 3) + (name.length > 3 ? 1 : 0));
  const match =
    candidates.find((candidate) => candidate.toLowerCase() === name.toLowerCase()) ??
    closestMatch(name, candidates, { maxDistance });
  return match === undefined ? undefined : `Did you mean "${match}"?`;
}
