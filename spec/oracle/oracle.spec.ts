import { check } from "./properties.js";
import { checkPrograms } from "./runner.js";
import { OPERATORS, STANDARD } from "./values.js";
import { TOOLS } from "./world.js";

const EVENTS = [
  ...[
    "??",
    "||",
    "catch",
    "conditional",
    "and",
    "or",
    "pipe",
    "constant",
    ...Object.keys(OPERATORS),
  ],
  ...["loop", "nested loop", "continue", "break", "exit from an outer loop", "spread"],
  ...["loop over rows", "loop over rows that failed", "loop in a verdict"],
  ...["failed field caught in a loop", "failed field caught in an object"],
  ...["failed field caught for a guard", "object read for its existence"],
  ...["throw", "tool failed", "on error used", "failure forgiven by ?.", "next wire tried"],
  ...["read in a define", "memoized result reused", "force", "detached force", "force failed"],
  ...[
    "force in a define",
    "force of a dropped element",
    "force after a failed guard",
    "forced calls compared",
  ],
  ...["request panicked", "panic of a dropped element", "selection", "selection compared"],
  ...["row failed by a duty", "success", "partial success", "rejection"],
  ...["loop of scalars", "projection", "lookup", "list", "object", "call with arguments", "steps"],
  ...["exit in a list", "exit in an object", "unwanted entry run", "error", "throw error"],
  ...["thrown object", "on error passed the failure on", "tested row with a duty"],
  ...Object.keys(STANDARD).map((tool) => `${tool} in a loop`),
  ...["optional call", "batch of several", "concurrency reached", ...Object.keys(TOOLS)],
];

describe("generated programs", () => checkPrograms(check, { events: EVENTS }));
