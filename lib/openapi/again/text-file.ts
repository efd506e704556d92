// A file of the folder. Editors and git change its line ends and its encoding, which is no edit.
import { readFile } from "node:fs/promises";
import { cannotRead, decodeText, detectEncoding } from "../../node/read-text.js";

export interface TextFile {
  /** With no byte-order mark, and an LF at the end of each line. */
  text: string;
  bytes: Buffer;
  /** Another text, saved in the way that this one is. */
  encode(text: string): Buffer;
}

const BYTE_ORDER_MARK = /^(efbbbf|fffe|feff)/;

export async function readIfThere(path: string): Promise<TextFile | undefined> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    if (cause.code === "ENOENT" || cause.code === "ENOTDIR") return undefined;
    throw cannotRead(path, cause);
  });
  if (bytes === undefined) return undefined;

  const written = decodeText(bytes, path).text;
  const lineEnd = /\r\n?|\n/.exec(written)?.[0] ?? "\n";
  const mark = BYTE_ORDER_MARK.test(bytes.toString("hex", 0, 3)) ? "\uFEFF" : "";
  const encoding = detectEncoding(bytes);
  function encode(text: string): Buffer {
    const whole = mark + text.replaceAll("\n", lineEnd);
    if (encoding === "UTF-8") return Buffer.from(whole);
    const littleEndian = Buffer.from(whole, "utf16le");
    return encoding === "UTF-16LE" ? littleEndian : littleEndian.swap16();
  }
  return { text: withPlainLineEnds(written), bytes, encode };
}

export function withPlainLineEnds(text: string): string {
  const plain = text.replace(/\r\n?/g, "\n");
  return plain === "" || plain.endsWith("\n") ? plain : `${plain}\n`;
}
