// All that a bridge can do with the stream of `http.response = "events"` is to give it whole.
import type { Span } from "../base/source.js";
import { expressionsWithin } from "../graph/edges.js";
import { callBehind } from "../graph/lowered.js";
import type { Expression } from "../graph/model.js";
import { SUBSCRIBE_PREFIX } from "../graphql/schema/special-bridges.js";
import type { Check } from "./check.js";
import type { HttpCall } from "./http-call.js";

export function checkEvents(check: Check, call: HttpCall): void {
  const { operation } = call.graph;
  const response = call.setting("http", "response");
  if (call.constantOf(response) !== "events") return;
  if (operation.startsWith(SUBSCRIBE_PREFIX)) return checkReads(check, call);
  const message = `http.response = "events" gives a stream, which ${operation} cannot read`;
  const hint = 'Make this call in a __Subscribe bridge. For NDJSON that ends, use "lines".';
  check.report("subscription", response!.span, message, hint);
}

/** A field of a stream is undefined, so the subscription would end at once, and with no error. */
function checkReads(check: Check, { graph, node: call }: HttpCall): void {
  function isStream(value: Expression): boolean {
    if (value.kind === "path") return value.keys.length === 0 && isStream(value.base);
    const id = callBehind(graph, value);
    return id !== undefined && graph.nodes[id] === call;
  }
  function report(span: Span, problem: string): void {
    const hint = "Give it whole. The field's own bridge reads each event as parent.";
    check.report("subscription", span, `"${call.label}" is a stream, ${problem}`, hint);
  }

  for (const read of expressionsWithin(graph.nodes)) {
    if (read.kind !== "path" || read.keys.length === 0 || !isStream(read.base)) continue;
    report(read.span, `which has no field "${read.keys[0]}"`);
  }
  for (const node of graph.nodes) {
    if (node.kind === "element" && isStream(node.list)) report(node.span, "which no loop can read");
  }
}
