const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const TIME = String.raw`(?<time>\d\d:\d\d:\d\d)`;
const MONTH = `(?<month>${MONTHS.join("|")})`;

/** The three forms of RFC 9110, section 5.6.7. */
const FORMS = [
  String.raw`^[a-z]{3}, (?<day>\d\d?) ${MONTH} (?<year>\d{4}) ${TIME} GMT$`,
  String.raw`^[a-z]{6,9}, (?<day>\d\d)-${MONTH}-(?<year>\d\d) ${TIME} GMT$`,
  String.raw`^[a-z]{3} ${MONTH}  ?(?<day>\d\d?) ${TIME} (?<year>\d{4})$`,
].map((form) => new RegExp(form, "i"));

type DateParts = Record<"day" | "month" | "year" | "time", string>;

/** Milliseconds since 1970, or undefined. `Date.parse` would take "3600" for a year. */
export function parseHttpDate(text: string | undefined): number | undefined {
  const match = FORMS.map((form) => form.exec(text?.trim() ?? "")).find(Boolean);
  if (!match) return undefined;
  const { day, month, year, time } = match.groups as DateParts;
  const monthNumber = MONTHS.indexOf(month.toLowerCase()) + 1;
  const date = new Date(`${fullYear(year)}-${twoDigits(monthNumber)}-${twoDigits(day)}T${time}Z`);
  // 31 February would run over into March.
  return date.getUTCDate() === Number(day) ? date.getTime() : undefined;
}

/** Two digits mean the latest such year that is at most 50 years ahead. */
function fullYear(year: string): string {
  if (year.length === 4) return year;
  const latest = new Date().getUTCFullYear() + 50;
  return String(latest - ((latest - Number(year)) % 100));
}

function twoDigits(value: string | number): string {
  return String(value).padStart(2, "0");
}
