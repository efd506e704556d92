// Makes a failing scenario smaller by editing its tree, which keeps more of it than fewer choices do.
import type { Scenario } from "./generate.js";
import { partsOf, writtenIn, type Expression } from "./program.js";

const ONE: Expression = { kind: "literal", value: 1 };

/** The changes to try on one part. Each is a key, and what to put there. */
function editsOf(part: object): [string, unknown][] {
  // Only a loop that is written out can have any body.
  if (part["root"]?.startsWith("each") || part["left"]?.root?.startsWith("each")) return [];
  return Object.entries(part).flatMap(([key, it]): [string, unknown][] => {
    if (key === "isProjection") return [[key, undefined]];
    if (key === "value" || key === "steps" || it === undefined) return [];
    if (["spread", "onError", "safeAt"].includes(key)) return [[key, undefined]];
    if (it === true && (key === "memoize" || key === "isSafe")) return [[key, false]];
    if (Array.isArray(it)) {
      const isNeeded = (inner) => inner.name === "site";
      if (it.length === 1 && ["wires", "fields", "targets"].includes(key)) return [];
      return it.flatMap((inner, index) => (isNeeded(inner) ? [] : [[key, it.toSpliced(index, 1)]]));
    }
    return smallerThan(it).map((smaller) => [key, smaller]);
  });
}

function smallerThan(it?: Expression): Expression[] {
  return !it?.kind || it.kind === "literal" ? [] : structuredClone([ONE, ...writtenIn(it)]);
}

/** `stillFails` gets each smaller scenario, which may not be a valid program. */
export async function shrink(given: Scenario, stillFails: (it: Scenario) => Promise<boolean>) {
  const scenario = structuredClone(given);
  const deadline = Date.now() + 30_000;
  const tryEdit = async (part: object, [key, smaller]: [string, unknown]) => {
    const before = part[key];
    part[key] = smaller;
    if (Date.now() < deadline && (await stillFails(structuredClone(scenario)))) return true;
    part[key] = before;
    return false;
  };

  for (let hasShrunk = true; hasShrunk;) {
    hasShrunk = false;
    for (let index = 0, parts = partsOf(scenario); index < parts.length; index++) {
      for (const edit of editsOf(parts[index])) {
        if (!(await tryEdit(parts[index], edit))) continue;
        hasShrunk = true;
        parts = partsOf(scenario);
        index--;
        break;
      }
    }
  }
  return scenario;
}
