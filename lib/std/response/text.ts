import { describeType } from "../../base/values.js";

const SCALARS = ["string", "number", "bigint", "boolean"];

/** The error leaves the value out, since it may be a credential. */
export function textOf(subject: string, value: unknown): string {
  if (SCALARS.includes(typeof value)) return String(value);
  throw new Error(`${subject} must be text, a number or a Boolean, but is ${describeType(value)}`);
}
