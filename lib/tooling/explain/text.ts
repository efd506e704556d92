import { countOf, escapeUnprintable } from "../../base/display.js";
import type { ExplainedCall, Explanation } from "./index.js";

const FREQUENCIES = { operation: "once", batch: "per batch", element: "per element" };

export function explanationAsText({ rounds, calls }: Explanation): string {
  if (calls.length === 0) return "It makes no calls.";
  const rows = calls.map(cellsOf);
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const lines = rows.flatMap((row, index) => {
    const { round } = calls[index]!;
    const line = row.map((cell, column) => cell.padEnd(widths[column]!)).join("  ");
    const heading = round === calls[index - 1]?.round ? [] : [`Round ${round}`];
    return [...heading, `  ${escapeUnprintable(line.trimEnd())}`];
  });
  return [...lines, "", `${countOf(calls.length, "call")} in ${countOf(rounds, "round")}`].join(
    "\n",
  );
}

function cellsOf({ tool, method, path, per, fields, write, conditional }: ExplainedCall): string[] {
  const marks = [FREQUENCIES[per], write && "writes", conditional && "on a condition"];
  const request = (method ?? path) ? `${method ?? "?"} ${path ?? "?"}` : "";
  return [tool, request, marks.filter(Boolean).join(", "), `for ${fields.join(", ")}`];
}
