import { countOf, describeDuration, describeWork } from "../../../base/display.js";
import type { Call, RunReport } from "../protocol.js";
import { button, byId, element, scrollWithin } from "./dom.js";

export class Waterfall {
  private rows = new Map<Call, HTMLElement>();

  show({ calls, callCount }: RunReport, onSelect: (call: Call) => void): void {
    const totalMs = Math.max(0, ...calls.map((call) => call.startedAt + call.durationMs));
    this.rows = new Map(calls.map((call) => [call, rowOf(call, totalMs, () => onSelect(call))]));
    const rows = calls.length > 0 ? this.rows.values() : [element("p", "empty", "No calls.")];
    byId("calls").replaceChildren(...rows);

    const count = countOf(callCount, "call");
    const shown = callCount > calls.length ? `the first ${calls.length} of ${count}` : count;
    byId("calls-note").textContent =
      callCount > 0 ? `${shown} in ${describeDuration(totalMs)}` : "";
  }

  highlight(calls: readonly Call[]): void {
    for (const [call, row] of this.rows) row.classList.toggle("selected", calls.includes(call));
    const first = calls[0] && this.rows.get(calls[0]);
    if (first) scrollWithin(byId("calls"), first);
  }
}

function rowOf(call: Call, totalMs: number, onClick: () => void): HTMLElement {
  const percent = (ms: number): string => `${totalMs > 0 ? (100 * ms) / totalMs : 0}%`;
  const bar = element("span", "span");
  bar.style.left = percent(call.startedAt);
  bar.style.width = percent(call.durationMs);

  const hasFailed = call.error !== undefined;
  const tag = hasFailed ? "failed" : call.isBatch ? "batch" : undefined;
  const work = describeWork([call]);
  // The work of a bulk call says that it is a batch.
  const isTagged = tag !== undefined && (hasFailed || !work);
  const name = element("span", "name", call.tool);
  if (isTagged) name.append(element("small", "", tag));
  if (work) name.append(element("small", "work", work));
  const row = button(
    `call ${tag ?? ""}`,
    onClick,
    name,
    element("span", "track", bar),
    element("span", "time", describeDuration(call.durationMs)),
  );
  row.title = hasFailed ? `${call.tool}: ${call.error}` : call.tool;
  return row;
}
