import type { Attributes } from "@opentelemetry/api";
import type { CallNotes } from "../base/call-handle.js";

/** By OpenTelemetry's conventions. The path and the query are left out: they may hold secrets. */
export function httpAttributes(http: NonNullable<CallNotes["http"]>): Attributes {
  const { protocol, hostname, port } = new URL(http.origin);
  return {
    "http.request.method": http.method,
    "server.address": hostname.replace(/^\[|\]$/g, ""),
    "server.port": Number(port || (protocol === "https:" ? 443 : 80)),
    "http.response.status_code": http.status,
  };
}
