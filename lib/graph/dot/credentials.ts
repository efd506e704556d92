// Pictures get pasted into tickets and chats, so they leave out what looks like a credential.
import { isCredentialName } from "../../base/credentials.js";
import { expressionsOf, referencesIn } from "../edges.js";
import type { BridgeDocument, Graph, GraphNode, NodeId } from "../model.js";
import { findLogins } from "./logins.js";

export const HIDDEN = "***";

/** Their result is made of their inputs, as in `std.str.toBase64("user:password")`. */
const RESHAPING_TOOL = /^std\.(arr|json|num|obj|str)\./;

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
        const isSecret = makesCredential || part.path.some(isCredentialName) || isLogin(part);
        for (const wire of referencesIn(part.value)) {
          callInputs.add(wire);
          if (isSecret) found.add(wire);
        }
      }
    } else if (found.has(id) || (!callInputs.has(id) && isCredentialName(ownName(node)))) {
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
