import type { File, With } from "../../parser/syntax.js";

/** Whether two syntax trees have the same nodes and comments, wherever in the text they stand. */
export function haveSameMeaning(a: File, b: File): boolean {
  return fingerprint(a) === fingerprint(b);
}

function fingerprint({ version, blocks, comments }: File): string {
  const remarks = comments.map(({ text }) => text.trimEnd());
  return JSON.stringify([version, blocks, remarks], withoutLayout);
}

function withoutLayout(this: unknown, key: string, value: unknown): unknown {
  const holder = this as Partial<With>;
  if (key === "span") return undefined;
  // Written out, because the user's JSON may have a key named "span" too.
  if (key === "value" && (holder.kind as string) === "literal") return JSON.stringify(value);
  if (key === "name" && holder.builtIn && holder.as)
    return { ...holder.name, text: holder.builtIn };
  return value;
}
