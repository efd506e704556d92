import { isPlainObject } from "../base/values.js";
import { checkDepth, isMissing } from "./inputs.js";

/**
 * Gives equal values the same text. Scalars are equal as with `==`; lists, plain objects and
 * dates by their content; and anything else only to itself.
 */
export class Fingerprints {
  private readonly identities = new Map<unknown, number>();

  constructor(private readonly tool: string) {}

  of(value: unknown, depth = 0): string {
    if (isMissing(value)) return "null";
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    if (typeof value === "bigint") return `${value}n`;
    if (value instanceof Date) return `@${value.getTime()}`;

    checkDepth(this.tool, depth);
    if (Array.isArray(value)) return `[${value.map((item) => this.of(item, depth + 1)).join()}]`;
    if (isPlainObject(value)) {
      const keys = Object.keys(value).sort();
      const fields = keys.map((key) => `${JSON.stringify(key)}:${this.of(value[key], depth + 1)}`);
      return `{${fields.join()}}`;
    }
    if (!this.identities.has(value)) this.identities.set(value, this.identities.size);
    return `#${this.identities.get(value)}`;
  }
}
