import { messageOf } from "../../../base/values.js";
import { byId } from "./dom.js";

export function showStatus(text: string): void {
  Object.assign(byId("status"), { textContent: text, className: "" });
}

export function showFailure(error: unknown): void {
  Object.assign(byId("status"), { textContent: messageOf(error), className: "failed" });
}

export function clearFailure(): void {
  if (byId("status").className === "failed") showStatus("");
}
