/** Prints a Markdown table, as docs/performance.md has it: a column of names, then figures. */
export function printTable(heading: string[], rows: string[][]): void {
  const widths = heading.map((_, column) =>
    Math.max(...[heading, ...rows].map((row) => row[column]!.length)),
  );
  const rule = widths.map((width, column) => (column === 0 ? "-" : ":").padStart(width, "-"));
  for (const row of [heading, rule, ...rows]) {
    const cells = row.map((cell, column) =>
      column === 0 ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!),
    );
    console.log(`| ${cells.join(" | ")} |`);
  }
}

/** Three significant digits, which is more than a run repeats. */
export function figure(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function ratio(value: number): string {
  return `${value.toFixed(2)}×`;
}
