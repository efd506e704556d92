// `Date.parse` will not do: it takes February 30, guesses at other formats, and reads a time
// without an offset in the zone of the machine.

const DATE = /(?<year>\d{4}|[+-]\d{6})-(?<month>\d\d)-(?<day>\d\d)/;
const TIME =
  /(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d)(?:[.,](?<fraction>\d+))?)?/;
const OFFSET = /Z|(?<sign>[+-])(?<offsetHours>[01]\d|2[0-3])(?::?(?<offsetMinutes>[0-5]\d))?/;
const ISO = new RegExp(`^${DATE.source}(?:[T ]${TIME.source}(?:${OFFSET.source})?)?$`, "i");

/** Milliseconds since 1970, or NaN if the text names no moment. */
export function parseIso(text: string): number {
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
