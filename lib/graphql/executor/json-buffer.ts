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

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/**
 * JSON as UTF-8, while it is being written. Joining strings would leave a tree of thousands of
 * pieces, which costs more to flatten than `JSON.stringify` does in all.
 * Each method writes at an offset, and gives the offset after what it wrote.
 */
export class JsonBuffer {
  bytes = new Uint8Array(FIRST_SIZE);
  view = new DataView(this.bytes.buffer);

  reserve(end: number): void {
    if (end > this.bytes.length) this.resize(2 * end);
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
    const { bytes } = this;
    for (let index = 0; index < length; index++) {
      const code = value.charCodeAt(index);
      const isPlain = code >= SPACE && code <= TILDE && code !== QUOTE && code !== BACKSLASH;
      if (!isPlain) return this.anything(value, at);
      bytes[at + 1 + index] = code;
    }
    bytes[at] = bytes[at + length + 1] = QUOTE;
    return at + length + 2;
  }

  anything(value: unknown, at: number): number {
    const json = stringifyJson(value);
    this.reserve(at + json.length * MAX_BYTES_PER_CHARACTER);
    return at + encoder.encodeInto(json, this.bytes.subarray(at)).written;
  }

  /** Gives what has been written, and is then ready for the next text. */
  take(end: number): string {
    const json = decoder.decode(this.bytes.subarray(0, end));
    if (this.bytes.length > LARGEST_KEPT_SIZE) this.resize(FIRST_SIZE);
    return json;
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
