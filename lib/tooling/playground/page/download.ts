import type { File } from "../protocol.js";
import { shortNameOf } from "../short-name.js";
import { element } from "./dom.js";

export function download({ filename, text }: File): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(new Blob([text]));
  link.download = shortNameOf(filename, []);
  link.click();
  URL.revokeObjectURL(link.href);
}
