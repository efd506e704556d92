/** The end of a file's path, with as many folders as it takes to tell it from the others. */
export function shortNameOf(filename: string, files: readonly { filename?: string }[]): string {
  const others = files.map((file) => file.filename ?? "").filter((other) => other !== filename);
  for (let count = 1; ; count++) {
    const name = endOf(filename, count);
    const isWhole = name === endOf(filename, count + 1);
    if (isWhole || others.every((other) => endOf(other, count) !== name)) return name;
  }
}

function endOf(path: string, partCount: number): string {
  return path.split(/[\\/]/).slice(-partCount).join("/");
}
