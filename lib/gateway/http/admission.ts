// The two limits that a request meets before anything of it is decoded. Each transport puts their
// messages into a reply of its own.
import type { GatewayParts } from "../parts.js";

/** Counts the refusal, and gives its message. */
export function noteBodyTooLarge({ settings, monitors }: GatewayParts): string {
  monitors?.onLimit?.("maxBody");
  return `The request body is larger than ${settings.maxBody} bytes`;
}

/** Calls one of the two, now or when the server has room. */
export function admit(
  parts: GatewayParts,
  bytes: number,
  start: () => void,
  shed: (message: string) => void,
): void {
  if (!parts.admit) return start();
  function refuse(): void {
    parts.monitors?.onLimit?.("maxWait");
    shed(
      `The server is overloaded, and has run nothing of this request (${parts.nameOf("maxWait")})`,
    );
  }
  parts.admit({ bytes, start, refuse });
}
