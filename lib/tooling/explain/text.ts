import { countOf, escapeUnprintable } from "../../base/display.js";
import type { ExplainedCall, Explanation, Stage } from "./index.js";

const FREQUENCIES = { operation: "once", batch: "per batch", element: "per element" };

export function explanationAsText({ eachEvent, eachPoll, ...start }: Explanation): string {
  const each = eachPoll ?? eachEvent;
  if (!each) return stageAsText(start);
  const occasion = eachPoll ? `poll, every ${countOf(eachPoll.seconds, "second")}` : "event";
  const repeated = `For each ${occasion}:\n${stageAsText(each)}`;
  if (start.calls.length === 0) return repeated;
  return `At the start:\n${stageAsText(start)}\n\n${repeated}`;
}

function stageAsText({ rounds, calls }: Stage): string {
  if (calls.length === 0) return "It makes no calls.";
  const rows = calls.map(cellsOf);
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const lines = rows.flatMap((row, index) => {
    const { round } = calls[index]!;
    const line = row.map((cell, column) => cell.padEnd(widths[column]!)).join("  ");
    const heading = round === calls[index - 1]?.round ? [] : [`Round ${round}`];
    return [...heading, `  ${escapeUnprintable(line.trimEnd())}`];
  });
  const total = `${countOf(calls.length, "call")} in ${countOf(rounds, "round")}`;
  return [...lines, "", total].join("\n");
}

function cellsOf({ tool, method, path, per, fields, write, conditional }: ExplainedCall): string[] {
  const marks = [FREQUENCIES[per], write && "writes", conditional && "on a condition"];
  const request = (method ?? path) ? `${method ?? "?"} ${path ?? "?"}` : "";
  return [tool, request, marks.filter(Boolean).join(", "), `for ${fields.join(", ")}`];
}
