// Headers and cookie attributes that `std.response` is sure to refuse.
import type { Span } from "../base/source.js";
import { isPlainObject } from "../base/values.js";
import type { Expression, Graph } from "../graph/model.js";
import { constantAt, type Known } from "../graph/passes/known-values.js";
import { std } from "../std/index.js";
import { refusalOfAttribute } from "../std/response/cookies.js";
import { refusalOfHeader } from "../std/response/headers.js";
import type { Check } from "./check.js";

/** As in `cookies.sid.maxAge`. */
const LONGEST_PATH = 3;

interface Written {
  path: string[];
  span: Span;
}

export function checkResponses(check: Check): void {
  for (const graph of check.graphs) checkGraph(check, graph);
}

function checkGraph(check: Check, graph: Graph): void {
  const known = { graph, constants: check.document.constants };
  for (const node of graph.nodes) {
    if (node.kind !== "call" || check.findTool(node.fn) !== std.response) continue;
    for (const written of pathsIn(known, node.input, { path: [], span: node.span })) {
      checkPath(check, written);
    }
  }
}

function checkPath(check: Check, { path: [input, name, attribute], span }: Written): void {
  if (name === undefined) return;
  let refusal = input === "headers" ? refusalOfHeader(name) : undefined;
  if (input === "cookies" && attribute !== undefined) refusal = refusalOfAttribute(name, attribute);
  if (refusal) check.report("unknown-input", span, refusal.message, refusal.hint, "error");
}

/** The paths that the file spells out, through wires, object literals and constants. */
function pathsIn(known: Known, value: Expression, at: Written): Written[] {
  if (at.path.length >= LONGEST_PATH) return [at];
  if (value.kind === "object") {
    return value.parts.flatMap(({ mode, path, span, value: inner }) => {
      return mode === "check" ? [] : pathsIn(known, inner, { path: [...at.path, ...path], span });
    });
  }
  const node = value.kind === "node" ? known.graph.nodes[value.node] : undefined;
  if (node?.kind === "value") return pathsIn(known, node.value, at);
  return pathsInConstant(constantAt(known, value, []), at);
}

function pathsInConstant(value: unknown, at: Written): Written[] {
  if (!isPlainObject(value) || at.path.length >= LONGEST_PATH) return [at];
  return Object.entries(value).flatMap(([key, inner]) => {
    return pathsInConstant(inner, { ...at, path: [...at.path, key] });
  });
}
