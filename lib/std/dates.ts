import { badInput, expectText, isMissing, isNumeric, quote, wrongType } from "./inputs.js";
import { parseIso } from "./iso-date.js";
import { pureTool } from "./sync-tool.js";

const EXPECTED = "an epoch number or an ISO date";
/** "2024" and "20240501" are more likely dates than moments in 1970. */
const LOOKS_LIKE_A_DATE = /^(\d{4}|\d{8})$/;

export const toIso = pureTool(({ in: value, unit }): string | null => {
  if (isMissing(value)) return null;
  const tool = "std.date.toIso";
  return dateOf(tool, value, millisecondsIn(tool, unit)).toISOString();
});

export const toEpoch = pureTool(({ in: value, unit }): number | null => {
  if (isMissing(value)) return null;
  const tool = "std.date.toEpoch";
  const unitMs = millisecondsIn(tool, unit);
  return Math.floor(dateOf(tool, value, unitMs).getTime() / unitMs);
});

export const now = pureTool((): string => new Date().toISOString());

function millisecondsIn(tool: string, unit: unknown): number {
  const name = expectText(tool, "unit", unit ?? "s");
  if (name === "s") return 1000;
  if (name === "ms") return 1;
  throw badInput(tool, "unit", '"s" or "ms"', quote(name));
}

function dateOf(tool: string, value: unknown, unitMs: number): Date {
  const date = new Date(timeOf(value, unitMs));
  if (!Number.isNaN(date.getTime())) return date;
  if (typeof value === "string") throw badInput(tool, "in", EXPECTED, `the string ${quote(value)}`);
  if (isNumeric(value)) throw badInput(tool, "in", EXPECTED, `${value}, which is out of range`);
  throw wrongType(tool, "in", EXPECTED, value);
}

function timeOf(value: unknown, unitMs: number): number {
  if (value instanceof Date) return value.getTime();
  if (typeof value === "string" && LOOKS_LIKE_A_DATE.test(value)) return NaN;
  if (isNumeric(value)) return Math.round(Number(value) * unitMs);
  return typeof value === "string" ? parseIso(value) : NaN;
}
