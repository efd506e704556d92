import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { getSystemErrorMap } from "node:util";
import { locate, renderExcerpt, type Source } from "../base/source.js";
import { messageOf } from "../base/values.js";

type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE";

const REPLACEMENT_CHARACTER = "\uFFFD";
const SAVE_AS_UTF8 = "Save it as UTF-8.";

/** Reads a file in UTF-8 or UTF-16, with or without a byte-order mark. */
export async function readTextFile(filename: string): Promise<Source> {
  const bytes = await readFile(filename).catch((cause: unknown) => {
    throw cannotRead(filename, cause);
  });
  return decodeText(bytes, filename);
}

/** Reads the text file that a flag names. No error shows any of its content. */
export async function readSecretFile(flag: string, path: string): Promise<string> {
  const { text } = await readTextFile(path).catch((error: unknown) => {
    // An excerpt follows the first line.
    throw new Error(`${flag}: ${messageOf(error).split("\n")[0]}`);
  });
  return text.replace(/\r\n?/g, "\n");
}

export async function readStandardInput(): Promise<Source> {
  return decodeText(await buffer(process.stdin), "<stdin>");
}

/** A file system failure, in the system's own words: "no such file or directory". */
export function cannotRead(path: string, cause: unknown): Error {
  const { code, errno = 0, message } = cause as NodeJS.ErrnoException;
  const reason = code === "EISDIR" ? "it is a folder" : getSystemErrorMap().get(errno)?.[1];
  return new Error(`Cannot read ${path}: ${reason ?? message}`, { cause });
}

/** Never guesses a code page: a wrong guess would change the user's text without a word. */
export function decodeText(bytes: Uint8Array, filename: string): Source {
  if (isUtf32(bytes)) throw new Error(`Cannot read ${filename}: it is UTF-32. ${SAVE_AS_UTF8}`);

  const encoding = detectEncoding(bytes);
  // The decoder drops one byte-order mark, but a file that was converted twice has two.
  const text = new TextDecoder(encoding).decode(bytes).replace(/^\uFEFF+/, "");
  const source = { filename, text };

  const zero = text.indexOf("\0");
  if (zero !== -1) {
    const cause = "has a zero byte, so this is not a text file, or it mixes two encodings";
    throw encodingError(source, zero, cause);
  }
  const replaced = text.indexOf(REPLACEMENT_CHARACTER);
  if (replaced !== -1 && !isValid(bytes, encoding)) {
    const likely = encoding === "UTF-8" ? "a code page such as Windows-1252" : "a damaged file";
    throw encodingError(source, replaced, `is not valid ${encoding}, which suggests ${likely}`);
  }
  return source;
}

/** Without a mark, the first character tells: in JSON and in .bridge files it is ASCII. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if (first === 0xff && second === 0xfe) return "UTF-16LE";
  if (first === 0xfe && second === 0xff) return "UTF-16BE";
  if (first === 0) return "UTF-16BE";
  return second === 0 ? "UTF-16LE" : "UTF-8";
}

function isUtf32(bytes: Uint8Array): boolean {
  const start = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  return /^(fffe0000|0000feff|(?!00)..000000|000000(?!00)..)$/.test(start);
}

function isValid(bytes: Uint8Array, encoding: Encoding): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function encodingError(source: Source, offset: number, cause: string): Error {
  // Control characters from a binary file would upset the terminal.
  const text = source.text.replace(/[^\P{Cc}\t\r\n]/gu, REPLACEMENT_CHARACTER);
  const printable = { ...source, text };
  const location = locate(printable, { source: 0, start: offset, end: offset + 1 });
  return new Error(
    `Cannot tell the encoding of ${source.filename}: line ${location.startLine} ${cause}. ` +
      `${SAVE_AS_UTF8}\n${renderExcerpt(printable, location)}`,
  );
}
