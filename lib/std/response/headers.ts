import { setField, type Fields } from "../../base/values.js";
import { headerText } from "../../upstream/headers.js";
import { isMissing } from "../inputs.js";
import { textOf } from "./text.js";

const FRAMING: ReadonlySet<string> = new Set([
  "connection",
  "content-encoding",
  "content-length",
  "content-type",
  "keep-alive",
  "te",
  "trailer",
  "transfer-encoding",
  "upgrade",
]);

/** Why a bridge may not set this header, unless it may. */
export function refusalOfHeader(name: string): { message: string; hint: string } | undefined {
  const lowerName = name.toLowerCase();
  const message = `std.response cannot set the header "${name}"`;
  if (lowerName === "set-cookie") return { message, hint: "Use `cookies` instead." };
  if (FRAMING.has(lowerName)) {
    return { message, hint: "It frames the message, as the server does." };
  }
  if (lowerName.startsWith("access-control-")) {
    return { message, hint: "It belongs to CORS, which is a setting of the server." };
  }
  return undefined;
}

export function headersOf(fields: Fields): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const [name, value] of Object.entries(fields)) {
    const items = [value].flat().filter((item) => !isMissing(item));
    if (items.length === 0) continue;
    const refusal = refusalOfHeader(name);
    if (refusal) throw new Error(`${refusal.message}. ${refusal.hint}`);
    const texts = items.map((item) => textOf(`The header "${name}"`, item));
    setField(headers, name.toLowerCase(), headerText(name, texts));
  }
  return headers;
}
