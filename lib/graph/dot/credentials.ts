// Pictures get pasted into tickets and chats, so they leave out what looks like a credential.
import { hideInUrls, isCredentialName } from "../../base/credentials.js";
import { startsWith } from "../../base/values.js";
import { contains, expressionsOf, expressionsWithin, referencesIn } from "../edges.js";
import type {
  BridgeDocument,
  Expression,
  Graph,
  GraphNode,
  NodeId,
  Part,
  Template,
} from "../model.js";

export const HIDDEN = "***";

/** Their result is made of their inputs, as in `std.str.toBase64("user:password")`. */
const RESHAPING_TOOL = /^std\.(?!httpCall\b)/;

/** Stands for a placeholder, between two characters of private use. */
const markerOf = (index: number): string => `\uE000${index}\uE001`;
const MARKED_INDEX = /(?<=\uE000)\d+(?=\uE001)/g;

/** All of `http.oauth2` and `http.login.request` is secret, since a password there can have any name. */
const SECRET_PATHS = [
  ["http", "oauth2"],
  ["http", "login", "request"],
];
const LOGIN_KEY = /^(oauth2|login)$/;
const LOGIN_KEY_IN_JSON = /"(oauth2|login)\\*"\s*:/;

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
    } else {
      for (const read of readIntoUrlCredentials(node)) found.add(read);
    }
  }
  return found;
}

/** For each placeholder, whether it stands in a URL's `user:password` or in a credential of its query. */
export function findSecretPlaceholders({ texts, placeholders }: Template): boolean[] {
  const marked = texts.map((text, index) => (index === 0 ? text : markerOf(index - 1) + text));
  const shown = new Set(hideInUrls(marked.join(""), HIDDEN).match(MARKED_INDEX));
  return placeholders.map((_, index) => !shown.has(String(index)));
}

function readIntoUrlCredentials(node: GraphNode): NodeId[] {
  return [...expressionsWithin([node])].flatMap((expression) => {
    if (expression.kind !== "template") return [];
    const isSecret = findSecretPlaceholders(expression);
    const secrets = expression.placeholders.filter((_, index) => isSecret[index]);
    return secrets.flatMap(({ value }) => referencesIn(value));
  });
}

/** The label without the handle that it starts with. */
function ownName(node: GraphNode): string {
  if (node.kind === "constant") return node.name;
  if (node.kind !== "value" || node.role === "result") return "";
  return node.role === "alias" ? node.label : node.label.replace(/^[^.[]*/, "");
}

/** Gives a test for the parts of a call's input that hold a login, or a piece of one. */
function findLogins(document: BridgeDocument, graph: Graph): (part: Part) => boolean {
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
