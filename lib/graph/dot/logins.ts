// All of `http.oauth2` and `http.login.request` is secret, since a password there can have any name.
import { startsWith } from "../../base/values.js";
import { contains, expressionsOf, referencesIn } from "../edges.js";
import type { BridgeDocument, Expression, Graph, NodeId, Part } from "../model.js";

const SECRET_PATHS = [
  ["http", "oauth2"],
  ["http", "login", "request"],
];
const LOGIN_KEY = /^(oauth2|login)$/;
const LOGIN_KEY_IN_JSON = /"(oauth2|login)\\*"\s*:/;

/** Gives a test for the parts of a call's input that hold a login, or a piece of one. */
export function findLogins(document: BridgeDocument, graph: Graph): (part: Part) => boolean {
  const holders = findHolders(document, graph);
  return ({ path, value }) => {
    if (SECRET_PATHS.some((secret) => startsWith(path, secret))) return true;
    if (!SECRET_PATHS.some((secret) => startsWith(secret, path))) return false;
    // A wire to all of `http` may be about retries alone.
    return path.includes("login") || referencesIn(value).some((wire) => holders.has(wire));
  };
}

/** The nodes whose value may have a key that is named like a login, at any depth. */
function findHolders({ constants }: BridgeDocument, graph: Graph): Set<NodeId> {
  const holders = new Set<NodeId>();
  const holdsLogin = (value: Expression): boolean => {
    if (value.kind === "node") return holders.has(value.node);
    if (value.kind === "literal") return hasLoginKey(value.value);
    if (value.kind !== "object") return false;
    return value.parts.some(({ path }) => path.some((key) => LOGIN_KEY.test(key)));
  };
  for (const id of graph.order) {
    const node = graph.nodes[id]!;
    if (node.kind === "constant" && hasLoginKey(constants[node.name])) holders.add(id);
    if (node.kind === "loop" && holders.has(graph.scopes[node.body]!.result)) holders.add(id);
    if (expressionsOf(node).some((value) => contains(value, holdsLogin))) holders.add(id);
  }
  return holders;
}

function hasLoginKey(json: unknown): boolean {
  return LOGIN_KEY_IN_JSON.test(JSON.stringify(json) ?? "");
}
