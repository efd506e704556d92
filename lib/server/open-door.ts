// Warns of a gateway through which anyone on the network acts with its own credentials.
import ipaddr from "ipaddr.js";
import { isCredentialName } from "../base/credentials.js";
import { rulesOf } from "../gateway/access/index.js";
import type { GatewayParts } from "../gateway/parts.js";
import { contextReads } from "../graph/context-reads.js";
import type { BridgeDocument } from "../graph/model.js";

type Served = Pick<GatewayParts, "schema" | "settings" | "env"> & { document: BridgeDocument };

export function describeOpenDoor(served: Served): string | undefined {
  const { settings, document, env } = served;
  if (isLoopback(settings.host) || settings.jwtIssuer?.length) return undefined;
  const secrets = Object.values(document.operations)
    .flatMap((graph) => contextReads(graph))
    .flatMap(([field, name]) => (field === "env" && typeof name === "string" ? name : []))
    .filter((name) => isCredentialName(name) && !/_UR[LI]$/.test(name) && Object.hasOwn(env, name));
  if (secrets.length === 0 || rulesOf(served).size > 0) return undefined;
  return (
    `Anyone who can reach ${settings.host} calls the upstreams with the gateway's own credentials ` +
    `(${[...new Set(secrets)].join(", ")}). Ask for a token with --jwt-issuer, or add access rules`
  );
}

function isLoopback(host: string): boolean {
  return (
    host === "localhost" || (ipaddr.isValid(host) && ipaddr.process(host).range() === "loopback")
  );
}
