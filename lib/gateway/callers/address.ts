import ipaddr from "ipaddr.js";
import type { Caller } from "../operation.js";

/** As some proxies write it: `192.0.2.1:80` or `[2001:db8::1]:80`. */
const WITH_PORT = /^(?:\[(.+)\]|([\d.]+))(?::\d+)?$/;

/** Each trusted proxy has added the address that it saw. What stands before those, anyone can write. */
export function addressOf({ headers, peer }: Caller, trustedHops = 0): string | undefined {
  const forwarded = trustedHops > 0 ? headers["x-forwarded-for"]?.split(",") : undefined;
  const entry = forwarded?.[Math.max(0, forwarded.length - trustedHops)];
  return normalized(entry?.trim()) ?? normalized(peer) ?? peer;
}

function normalized(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  const match = WITH_PORT.exec(text);
  const bare = match?.[1] ?? match?.[2] ?? text;
  return ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : undefined;
}

/** One subscriber has a whole /64 of IPv6 addresses to choose from. */
export function networkOf(address: string): string {
  if (!address.includes(":") || !ipaddr.IPv6.isValid(address)) return address;
  const groups = ipaddr.IPv6.parse(address).parts.slice(0, 4);
  return `${groups.map((group) => group.toString(16)).join(":")}::/64`;
}
