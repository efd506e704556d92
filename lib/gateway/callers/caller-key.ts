import type { Fields } from "../../base/values.js";
import type { Caller } from "../operation.js";
import { addressOf, networkOf } from "./address.js";

/** Tells callers apart: by the subject of their token, or else by their address. */
export function callerKeyOf(caller: Caller, trustedHops: number | undefined): string {
  const { iss, sub }: Fields = caller.claims ?? {};
  if (sub != null && sub !== "") return JSON.stringify([iss, sub]);
  return networkOf(addressOf(caller, trustedHops) ?? "unknown");
}
