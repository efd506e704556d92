// Pictures get pasted into tickets and chats, so they leave out what looks like a credential.
import { hideUrlPassword } from "../../base/credentials.js";
import { expressionsOf, referencesIn } from "../edges.js";
import type { BridgeDocument, Graph, GraphNode, NodeId } from "../model.js";
import { findLogins } from "./logins.js";

export const HIDDEN = "***";

const CREDENTIAL_WORD =
  /^(auth|authorization|bearer|cookie|credentials?|jwt|pass|passphrase|passwd|pwd|session|signature|appid|(api|access|private|secret)?key|.*(token|secret|password))$/;

const URL_PARAMETER = /([?&][\w.-]+=)[^&#\s]+/g;

/** Their result is made of their inputs, as in `std.str.toBase64("user:password")`. */
const RESHAPING_TOOL = /^std\.(arr|json|num|obj|str)\./;

/**
 * `apiKey` and `x-auth-token` are, but `author` and `keyword` are not. A wire may feed a header or
 * data, so neither the rule for headers nor the one for fields fits.
 */
export function isCredentialKey(key: string): boolean {
  const words = key.replace(/([a-z\d])([A-Z])/g, "$1 $2").toLowerCase();
  return words.split(/[^a-z]+/).some((word) => CREDENTIAL_WORD.test(word));
}

/** Hides a URL's user and password, and the values of its credential-like parameters. */
export function hideInUrl(text: string): string {
  return hideUrlPassword(text, HIDDEN).replace(URL_PARAMETER, (parameter, name: string) => {
    return isCredentialKey(name) ? name + HIDDEN : parameter;
  });
}

const secretConstants = new WeakMap<BridgeDocument, Set<string>>();

/** A constant is drawn whole, so one that is a credential in any bridge is hidden in all of them. */
export function isSecretConstant(document: BridgeDocument, name: string): boolean {
  if (!secretConstants.has(document)) {
    const names = Object.values(document.operations)
      .flatMap((graph) => [...findCredentials(document, graph)].map((id) => graph.nodes[id]!))
      .flatMap((node) => (node.kind === "constant" ? [node.name] : []));
    secretConstants.set(document, new Set(names));
  }
  return secretConstants.get(document)!.has(name);
}

/** The wires and constants that are named like a credential, or that flow into one or a login. */
export function findCredentials(document: BridgeDocument, graph: Graph): Set<NodeId> {
  const isLogin = findLogins(document, graph);
  const found = new Set<NodeId>();
  // A call's inputs go by their paths, since a label also holds the name of the tool.
  const callInputs = new Set<NodeId>();

  for (const id of graph.order.toReversed()) {
    const node = graph.nodes[id]!;
    if (node.kind === "call") {
      const makesCredential = found.has(id) && RESHAPING_TOOL.test(node.fn);
      for (const part of node.input.kind === "object" ? node.input.parts : []) {
        const isSecret = makesCredential || part.path.some(isCredentialKey) || isLogin(part);
        for (const wire of referencesIn(part.value)) {
          callInputs.add(wire);
          if (isSecret) found.add(wire);
        }
      }
    } else if (found.has(id) || (!callInputs.has(id) && isCredentialKey(ownName(node)))) {
      found.add(id);
      const reads = expressionsOf(node).flatMap((expression) => referencesIn(expression));
      for (const read of reads) found.add(read);
      if (node.kind === "loop") found.add(graph.scopes[node.body]!.result);
    }
  }
  return found;
}

/** The label without the handle that it starts with. */
function ownName(node: GraphNode): string {
  if (node.kind === "constant") return node.name;
  if (node.kind !== "value" || node.role === "result") return "";
  return node.role === "alias" ? node.label : node.label.replace(/^[^.[]*/, "");
}
