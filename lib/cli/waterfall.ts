// The calls of a run as text: one row each, with a bar from its start to its end.
import {
  countOf,
  describeDuration,
  describeWork,
  escapeUnprintable,
  shortened,
} from "../base/display.js";
import { groupBy } from "../base/group-by.js";
import type { ToolTrace } from "../base/trace-types.js";

const BAR_WIDTH = 32;
const MAX_ROWS = 40;
const MAX_NAME_LENGTH = 40;
const MAX_MESSAGES_PER_ROW = 3;
const MAX_MESSAGE_LENGTH = 300;

/** One call, or in a long run all the calls of one tool. */
interface Row {
  name: string;
  calls: ToolTrace[];
}

export function formatWaterfall(traces: readonly ToolTrace[]): string {
  if (traces.length === 0) return "Trace: no calls\n";

  const calls = traces.toSorted((a, b) => a.startedAt - b.startedAt);
  const totalMs = endOf(calls);
  const failures = calls.filter(({ error }) => error !== undefined).length;
  const isGrouped = calls.length > MAX_ROWS;
  const heading =
    `Trace: ${countOf(calls.length, "call")} in ${describeDuration(totalMs)}` +
    (failures > 0 ? `, ${failures} failed` : "") +
    (isGrouped ? " (a row per tool, from its first start to its last end)" : "");

  const rows = isGrouped
    ? groupByName(calls)
    : calls.map((call) => ({ name: nameOf(call), calls: [call] }));
  const nameWidth = Math.max(...rows.map(({ name }) => name.length));
  const lines = rows.flatMap((row) => [
    `  ${row.name.padEnd(nameWidth)}  |${barOf(row.calls, totalMs)}|  ${timingOf(row.calls)}`,
    ...failuresOf(row.calls).map((failure) => `    ${failure}`),
  ]);
  return `${[heading, ...lines].join("\n")}\n`;
}

function groupByName(calls: ToolTrace[]): Row[] {
  const groups = groupBy(calls, ({ tool, fn, undo }) => `${tool} ${fn} ${undo}`);
  return [...groups.values()].map((group) => ({ name: nameOf(group[0]!), calls: group }));
}

function nameOf({ tool, fn, undo }: ToolTrace): string {
  const name = tool === fn ? tool : `${tool} (${fn})`;
  return harmless(undo ? `undo: ${name}` : name, MAX_NAME_LENGTH);
}

function endOf(calls: ToolTrace[]): number {
  return calls.reduce((end, call) => Math.max(end, call.startedAt + call.durationMs), 0);
}

/** Even the shortest call fills a column. */
function barOf(calls: ToolTrace[], totalMs: number): string {
  const columnsPerMs = totalMs > 0 ? BAR_WIDTH / totalMs : 0;
  const columns = new Array<string>(BAR_WIDTH).fill(" ");
  for (const { startedAt, durationMs } of calls) {
    const start = Math.min(Math.round(startedAt * columnsPerMs), BAR_WIDTH - 1);
    const end = Math.round((startedAt + durationMs) * columnsPerMs);
    columns.fill("█", start, Math.max(end, start + 1));
  }
  return columns.join("");
}

function timingOf(calls: ToolTrace[]): string {
  const duration = describeDuration(endOf(calls) - calls[0]!.startedAt).padStart(8);
  const work = describeWork(calls);
  if (calls.length === 1) return work ? `${duration}  ${work}` : duration;
  const slowestMs = calls.reduce((slowest, call) => Math.max(slowest, call.durationMs), 0);
  const facts = [countOf(calls.length, "call"), `slowest ${describeDuration(slowestMs)}`, work];
  return `${duration}  ${facts.filter(Boolean).join(", ")}`;
}

function failuresOf(calls: ToolTrace[]): string[] {
  const counts = new Map<string, number>();
  for (const { error } of calls) {
    if (error !== undefined) counts.set(error, (counts.get(error) ?? 0) + 1);
  }
  const lines = [...counts].slice(0, MAX_MESSAGES_PER_ROW).map(([message, count]) => {
    const times = count > 1 ? ` ${countOf(count, "time")}` : "";
    return `failed${times}: ${harmless(message, MAX_MESSAGE_LENGTH)}`;
  });
  const omitted = counts.size - lines.length;
  return omitted > 0 ? [...lines, `and ${countOf(omitted, "other message")}`] : lines;
}

function harmless(text: string, maxLength: number): string {
  return escapeUnprintable(shortened(text, maxLength - 1));
}
