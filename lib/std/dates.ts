import { badInput, expectText, isMissing, isNumeric, quote, wrongType } from "./inputs.js";
import { pureTool } from "./sync-tool.js";

const EXPECTED = "an epoch number or an ISO date";
/** "2024" and "20240501" are more likely dates than moments in 1970. */
const LOOKS_LIKE_A_DATE = /^(\d{4}|\d{8})$/;

/** As seconds this is the year 5138, and as milliseconds 1973. */
const TOO_MANY_SECONDS = 1e11;

const DATE = /(?<year>\d{4}|[+-]\d{6})-(?<month>\d\d)-(?<day>\d\d)/;
const TIME =
  /(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:[.,](?<fraction>\d+))?)?/;
const OFFSET = /Z|(?<sign>[+-])(?<offsetHours>[01]\d|2[0-3])(?::?(?<offsetMinutes>[0-5]\d))?/;
const ISO = new RegExp(`^${DATE.source}(?:[T ]${TIME.source}(?:${OFFSET.source})?)?$`, "i");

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

export function dateOf(tool: string, value: unknown, unitMs: number): Date {
  if (unitMs === 1000 && isNumeric(value) && Math.abs(Number(value)) >= TOO_MANY_SECONDS) {
    const got = `${Number(value)}, which is too large. For milliseconds, add unit = "ms"`;
    throw badInput(tool, "in", "seconds since 1970", got);
  }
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

/**
 * Milliseconds since 1970, or NaN if the text names no moment. `Date.parse` will not do: it takes
 * February 30, guesses at other formats, and reads a time without an offset in the machine's zone.
 */
function parseIso(text: string): number {
  const parts = ISO.exec(text)?.groups;
  if (!parts) return NaN;
  const part = (name: string): number => Number(parts[name] ?? 0);

  // `Date.UTC` would read the years 0 to 99 as 1900 to 1999.
  const date = new Date(0);
  date.setUTCFullYear(part("year"), part("month") - 1, part("day"));
  if (date.getUTCMonth() !== part("month") - 1) return NaN;

  const offset = (parts.sign === "-" ? -1 : 1) * (part("offsetHours") * 60 + part("offsetMinutes"));
  const milliseconds = Number((parts.fraction ?? "").slice(0, 3).padEnd(3, "0"));
  return date.setUTCHours(part("hour"), part("minute") - offset, part("second"), milliseconds);
}
