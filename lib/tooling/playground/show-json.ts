import { countOf } from "../../base/display.js";
import { stringifyJson } from "../../base/json.js";

const MAX_LINE_LENGTH = 56;
/** JSON has no line break inside a string, so only layout is touched. */
const INNERMOST_BLOCK = /[{[]\n[^{}[\]]*\n *[}\]]/g;

/** Roughly the characters that the page lays out without a pause. */
const MAX_SIZE = 100_000;
const SIZE_OF_A_LINE = 12;
const MAX_DEPTH = 64;

/** Indented JSON in which a short object or list takes one line, since the panes are small. */
export function showJson(value: unknown): string {
  return stringifyJson(value, 2).replace(INNERMOST_BLOCK, (block) => {
    const line = block.replace(/\n */g, " ");
    return line.length <= MAX_LINE_LENGTH ? line : block;
  });
}

/** For a value of any size. It is cut before it is written, since its text may not fit in memory. */
export function showStartOf(value: unknown): { json: string; isShortened: boolean } {
  const shortener = new Shortener();
  const json = showJson(shortener.copy(value, 0));
  return { json, isShortened: shortener.hasCut };
}

class Shortener {
  hasCut = false;
  private room = MAX_SIZE;

  copy(value: unknown, depth: number): unknown {
    this.room -= SIZE_OF_A_LINE;
    if (typeof value === "string") return this.copyText(value);
    if (typeof value !== "object" || value === null) return value;
    if (depth === MAX_DEPTH) return this.cut(1, "value");
    if ("toJSON" in value && typeof value.toJSON === "function") {
      return this.copy(value.toJSON(), depth + 1);
    }
    return Array.isArray(value) ? this.copyList(value, depth) : this.copyFields(value, depth);
  }

  private copyText(text: string): string {
    // A short text stays whole, even as the last that is shown.
    const kept = text.slice(0, Math.max(this.room, MAX_LINE_LENGTH));
    this.room -= kept.length;
    return kept === text ? text : kept + this.cut(text.length - kept.length, "character");
  }

  private copyList(list: unknown[], depth: number): unknown[] {
    const copy: unknown[] = [];
    for (const item of list) {
      if (this.room <= 0) return [...copy, this.cut(list.length - copy.length, "item")];
      copy.push(this.copy(item, depth + 1));
    }
    return copy;
  }

  private copyFields(object: object, depth: number): object {
    const fields = Object.entries(object);
    const copy: [string, unknown][] = [];
    for (const [key, value] of fields) {
      if (this.room <= 0) {
        copy.push(["…", this.cut(fields.length - copy.length, "field")]);
        break;
      }
      copy.push([this.copyText(key), this.copy(value, depth + 1)]);
    }
    return Object.fromEntries(copy);
  }

  private cut(count: number, noun: string): string {
    this.hasCut = true;
    return `[cut: ${countOf(count, `more ${noun}`)}]`;
  }
}
