// The three-way merge of one schema or bridge file.
import { diff3Merge, diffIndices } from "node-diff3";
import { isSound } from "./soundness.js";

/** A place where the user's file and the import's differ. */
export interface Difference {
  /** In the user's file. */
  line: number;
  yours: string[];
  imported: string[];
}

interface Merged {
  /** With the import's side of each conflict. */
  text: string;
  conflicts: Difference[];
  /** Whether no merge would load, so that the text is the import's alone. */
  isReplaced?: boolean;
}

const BLOCK_START =
  /^(?:extend )?((?:bridge|tool|define|const|type|input|enum|union|interface|scalar) +[\w.]+)/;
const INSIDE_BLOCK = /^[\s}]/;

export function mergeFile(name: string, yours: string, base: string, imported: string): Merged {
  if (yours === base || yours === imported) return { text: imported, conflicts: [] };
  if (imported === base) return { text: yours, conflicts: [] };

  const yourLines = labelledLines(yours, renamedBlocks(base, yours));
  const regions = diff3Merge(yourLines, labelledLines(base), labelledLines(imported));
  const mustBeSound = isSound(name, yours);
  for (const joinsNeighbours of [true, false]) {
    const conflicts: Difference[] = [];
    const lines = regions.flatMap(({ ok, conflict }) => {
      if (!conflict) return ok;
      const { a, o, b, aIndex } = conflict;
      const joined = joinsNeighbours ? joinNeighbours(a, o, b) : undefined;
      if (!joined) conflicts.push({ line: aIndex + 1, yours: bare(a), imported: bare(b) });
      return joined ?? b;
    });
    const text = `${bare(lines).join("\n")}\n`;
    if (!mustBeSound || isSound(name, text)) return { text, conflicts };
  }
  // The lines do not collide, but their meanings do, as when both sides add one field.
  const edits = diffIndices(yourLines, labelledLines(base));
  return { text: imported, conflicts: clashes(yours, imported, edits), isReplaced: true };
}

export function differences(yours: string, imported: string): Difference[] {
  return diffIndices(labelledLines(yours), labelledLines(imported)).map((hunk) => ({
    line: hunk.buffer1[0] + 1,
    yours: bare(hunk.buffer1Content),
    imported: bare(hunk.buffer2Content),
  }));
}

/** Those differences that an edit is part of. The others are the import's own news. */
function clashes(yours: string, imported: string, edits: { buffer1: number[] }[]): Difference[] {
  const all = differences(yours, imported);
  const edited = all.filter(({ line, yours: { length } }) =>
    edits.some(
      ({ buffer1: [start, size] }) => start! < line + length && line <= start! + size! + 1,
    ),
  );
  return edited.length > 0 ? edited : all;
}

/**
 * diff3 takes changes that only touch for a conflict, such as two new fields at the end of a type.
 * Undefined if they do overlap.
 */
function joinNeighbours(yours: string[], base: string[], imported: string[]): string[] | undefined {
  const hunks = [...diffIndices(base, yours), ...diffIndices(base, imported)];
  hunks.sort((a, b) => a.buffer1[0] - b.buffer1[0] || a.buffer1[1] - b.buffer1[1]);
  const parts: string[][] = [];
  let next = 0;
  for (const { buffer1, buffer2Content } of hunks) {
    const [start, length] = buffer1;
    if (start < next) return undefined;
    parts.push(base.slice(next, start), buffer2Content);
    next = start + length;
  }
  return [...parts.flat(), ...base.slice(next)];
}

/** Bridges look much alike. With its block's name on each line, an edit cannot land in another. */
function labelledLines(text: string, formerNames = new Map<string, string>()): string[] {
  let block = "";
  return linesOf(text).map((line) => {
    block = BLOCK_START.exec(line)?.[1] ?? block;
    const label = INSIDE_BLOCK.test(line) ? (formerNames.get(block) ?? block) : "";
    return `${label}\n${line}`;
  });
}

function bare(labelled: string[]): string[] {
  return labelled.map((line) => line.slice(line.indexOf("\n") + 1));
}

/** The former name of each block that the user has renamed in place. */
function renamedBlocks(base: string, yours: string): Map<string, string> {
  const namesOf = (text: string): string[] =>
    linesOf(text).flatMap((line) => BLOCK_START.exec(line)?.[1] ?? []);
  const pairs = diffIndices(namesOf(base), namesOf(yours)).flatMap(
    ({ buffer1Content: before, buffer2Content: after }) =>
      before.length === after.length ? after.map((name, i) => [name, before[i]!] as const) : [],
  );
  return new Map(pairs);
}

function linesOf(text: string): string[] {
  return text.split("\n").slice(0, -1);
}
