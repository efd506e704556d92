import { closestMatch } from "leven";

// A hint is not worth a long search, and a file can ask for a thousand of them.
const MAX_NAME_LENGTH = 100;
const MAX_CANDIDATES = 2000;

/** A "did you mean" sentence for the closest known name, if one is close enough to be a slip. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined;
  const candidates: string[] = [];
  for (const candidate of known) {
    if (candidates.length === MAX_CANDIDATES) break;
    candidates.push(candidate.slice(0, 2 * MAX_NAME_LENGTH));
  }
  const maxDistance = Math.min(3, Math.floor((name.length + 1) / 3) + (name.length > 3 ? 1 : 0));
  const match =
    candidates.find((candidate) => candidate.toLowerCase() === name.toLowerCase()) ??
    closestMatch(name, candidates, { maxDistance });
  return match === undefined ? undefined : `Did you mean "${match}"?`;
}
