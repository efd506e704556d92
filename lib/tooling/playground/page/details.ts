import { describeDuration } from "../../../base/display.js";
import type { Call, PictureNode } from "../protocol.js";
import { byId, element } from "./dom.js";
import { codeBlock } from "./highlight.js";
import { placeLink, type Reveal } from "./problems.js";

const MAX_CALLS = 20;

export function clearDetails(): void {
  byId("details-pane").classList.remove("of-run");
  byId("details-note").replaceChildren();
  byId("details").replaceChildren(
    element("p", "empty", "Click a node or a call to see its input, output and place."),
  );
}

/** `calls` is undefined if the node's graph has not been run. */
export function showDetails(node: PictureNode, calls: Call[] | undefined, reveal: Reveal): void {
  byId("details-pane").classList.toggle("of-run", calls !== undefined);
  byId("details-note").replaceChildren(
    element("strong", "", node.title),
    placeLink(node.place, reveal),
  );
  const parts = calls?.length ? describeCalls(calls) : describeNode(node, calls !== undefined);
  byId("details").replaceChildren(...parts);
  byId("details").scrollTop = 0;
}

function describeCalls(calls: Call[]): HTMLElement[] {
  const parts = calls.slice(0, MAX_CALLS).map((call, index) => {
    const number = calls.length > 1 ? ` of call ${index + 1}` : "";
    const after = `after ${describeDuration(call.durationMs)}`;
    const outcome =
      call.error === undefined
        ? labelled(`Output, ${after}`, codeBlock(call.output ?? ""))
        : labelled(`Failed ${after}`, element("pre", "code failed", call.error));
    if (call.errorBody) outcome.append(element("pre", "code body", call.errorBody));
    return element("div", "exchange", labelled(`Input${number}`, codeBlock(call.input)), outcome);
  });
  if (calls.length <= MAX_CALLS) return parts;
  return [...parts, element("p", "empty", `${calls.length - MAX_CALLS} more are under Calls.`)];
}

function describeNode({ kind, wires, value }: PictureNode, hasRun: boolean): HTMLElement[] {
  const parts = wires.length > 0 ? [labelled("Wires", codeBlock(wires.join("\n")))] : [];
  if (value !== undefined) return [labelled("Value", codeBlock(value)), ...parts];
  if (kind === "constant") return parts;
  return [...parts, element("p", "empty", whyNoValue(kind, hasRun))];
}

function whyNoValue(kind: string, hasRun: boolean): string {
  if (!hasRun) return "Run the bridge to see the values of its calls.";
  if (kind === "call") return "None of the listed calls came from this node.";
  return "A run records only its input, its calls and its result.";
}

function labelled(label: string, content: HTMLElement): HTMLElement {
  return element("div", "labelled", element("h3", "", label), content);
}
