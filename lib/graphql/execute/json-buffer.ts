import { stringifyJson } from "../../base/json.js";

const FIRST_SIZE = 64 * 1024;
const LARGEST_KEPT_SIZE = 4 * 1024 * 1024;
/** Longer text is copied faster by the platform than by a loop. */
const LONGEST_COPIED_TEXT = 200;
const MAX_BYTES_PER_CHARACTER = 3;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
const TILDE = 0x7e;

/** By UTF-16 code unit: 1 for those that stand for themselves in JSON, as one byte. */
const IS_PLAIN = new Uint8Array(2 ** 16).fill(1, SPACE, TILDE + 1);
IS_PLAIN[QUOTE] = IS_PLAIN[BACKSLASH] = 0;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export class JsonTooLong extends Error {}

/**
 * JSON as UTF-8, while it is being written. Joining strings would leave a tree of thousands of
 * pieces, which costs more to flatten than `JSON.stringify` does in all.
 * Each method writes at an offset, and gives the offset after what it wrote.
 */
export class JsonBuffer {
  bytes = new Uint8Array(FIRST_SIZE);
  view = new DataView(this.bytes.buffer);

  maxBytes = Infinity;

  reserve(end: number): void {
    if (end <= this.bytes.length) return;
    // Room is reserved for the worst, so only the end tells the exact length.
    if (end > FIRST_SIZE + MAX_BYTES_PER_CHARACTER * this.maxBytes) throw new JsonTooLong();
    this.resize(2 * end);
  }

  byte(code: number, at: number): number {
    this.reserve(at + 1);
    this.bytes[at] = code;
    return at + 1;
  }

  /** A number, a Boolean or null, for which JavaScript's own text is JSON. */
  bare(value: unknown, at: number): number {
    const text = "" + (value as number);
    this.reserve(at + text.length);
    const { bytes } = this;
    for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
    return at + text.length;
  }

  /** A string or null. */
  text(value: unknown, at: number): number {
    if (typeof value !== "string") return this.bare(value, at);
    const { length } = value;
    if (length > LONGEST_COPIED_TEXT) return this.anything(value, at);
    this.reserve(at + length + 2);
    const { bytes, view } = this;
    let isPlain = 1;
    let index = 0;
    // Four at a time, and with one test at the end, takes 40% less than a plain loop.
    for (; index + 4 <= length; index += 4) {
      const a = value.charCodeAt(index);
      const b = value.charCodeAt(index + 1);
      const c = value.charCodeAt(index + 2);
      const d = value.charCodeAt(index + 3);
      isPlain &= IS_PLAIN[a]! & IS_PLAIN[b]! & IS_PLAIN[c]! & IS_PLAIN[d]!;
      view.setInt32(at + 1 + index, a | (b << 8) | (c << 16) | (d << 24), true);
    }
    for (; index < length; index++) {
      const code = value.charCodeAt(index);
      isPlain &= IS_PLAIN[code]!;
      bytes[at + 1 + index] = code;
    }
    if (!isPlain) return this.anything(value, at);
    bytes[at] = bytes[at + length + 1] = QUOTE;
    return at + length + 2;
  }

  anything(value: unknown, at: number): number {
    checkJsonLength(value, this.maxBytes - at);
    const json = stringifyJson(value);
    this.reserve(at + json.length * MAX_BYTES_PER_CHARACTER);
    return at + encoder.encodeInto(json, this.bytes.subarray(at)).written;
  }

  /** Gives what has been written, and is then ready for the next text. */
  take(end: number): string {
    if (end > this.maxBytes) throw new JsonTooLong();
    return decoder.decode(this.bytes.subarray(0, end));
  }

  shrink(): void {
    if (this.bytes.length > LARGEST_KEPT_SIZE) this.resize(FIRST_SIZE);
  }

  private resize(size: number): void {
    const bytes = new Uint8Array(size);
    bytes.set(this.bytes.subarray(0, size));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/** Statements that write a constant into `out` at `at`, four bytes at a time, and move `at` on. */
export function constantCode(text: string): string {
  const bytes = encoder.encode(text);
  const padded = new DataView(Uint8Array.of(...bytes, 0, 0, 0).buffer);
  const lines = [`out.reserve(at + ${padded.byteLength});`];
  for (let offset = 0; offset < bytes.length; offset += 4) {
    lines.push(`out.view.setInt32(at + ${offset}, ${padded.getInt32(offset, true)}, true);`);
  }
  return `${lines.join("\n")}\nat += ${bytes.length};`;
}

/** Throws if the JSON of the value is sure to be longer. One text may stand in it a million times. */
function checkJsonLength(value: unknown, maxBytes: number): void {
  if (maxBytes === Infinity) return;
  let left = maxBytes;
  function measure(part: unknown): void {
    left -= typeof part === "string" ? part.length + 2 : 1;
    if (left < 0) throw new JsonTooLong();
    if (typeof part !== "object" || part === null || "toJSON" in part) return;
    if (Array.isArray(part)) return part.forEach(measure);
    for (const key of Object.keys(part)) {
      const member = (part as Record<string, unknown>)[key];
      if (member === undefined) continue;
      left -= key.length + 3;
      measure(member);
    }
  }
  try {
    measure(value);
  } catch (error) {
    // Writing it will say better what is wrong with a cycle.
    if (!(error instanceof RangeError)) throw error;
  }
}
