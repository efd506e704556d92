// What the traces of a run say about each call of a drawing.
import { hideInUrls } from "../../base/credentials.js";
import { countOf, describeDuration, describeWork } from "../../base/display.js";
import { groupBy } from "../../base/group-by.js";
import { originsOf, type ToolTrace } from "../../base/trace-types.js";
import type { BridgeDocument, CallNode } from "../model.js";
import { HIDDEN } from "./credentials.js";
import { boxId, type Activity, type Box, type Drawing } from "./drawing.js";

interface Evidence {
  call: CallNode;
  /** The traces that are known to be this node's. */
  own: ToolTrace[];
  /** Those that have lost their origin, and fit other nodes as well as this one. */
  possible: ToolTrace[];
}

/** By the id of a call's box. */
type Activities = ReadonlyMap<string, Activity>;

export function findActivities(document: BridgeDocument, traces: readonly ToolTrace[]): Activities {
  const evidence = gatherEvidence(document, traces);
  const filledCaches = new Set<string | undefined>();
  for (const { call, own, possible } of evidence.values()) {
    if (call.cache !== undefined && own.length + possible.length > 0) filledCaches.add(call.cache);
  }
  const activities = new Map<string, Activity>();
  for (const [id, known] of evidence) {
    activities.set(id, activityOf(known, filledCaches.has(known.call.cache)));
  }
  return activities;
}

/** Adds each call's activity. A call that left no trace recedes, along with its arrows. */
export function withActivities(drawing: Drawing, activities: Activities): Drawing {
  const isIdle = (id: string): boolean => activities.get(id)?.state === "idle";
  const boxes = drawing.boxes.map((box): Box => {
    const marked = { ...box, activity: activities.get(box.id) };
    if (!isIdle(box.id)) return marked;
    const rows = box.rows.map((row) => ({ ...row, needed: false }));
    return { ...marked, rows, needed: false };
  });
  const arrows = drawing.arrows.map((arrow) => {
    return isIdle(arrow.from.box) || isIdle(arrow.to.box) ? { ...arrow, needed: false } : arrow;
  });
  return { ...drawing, boxes, arrows };
}

function gatherEvidence(
  { operations }: BridgeDocument,
  traces: readonly ToolTrace[],
): Map<string, Evidence> {
  const byBox = new Map<string, Evidence>();
  // Operations that are not drawn count too: one GraphQL query may have run several.
  for (const { operation, nodes } of Object.values(operations)) {
    for (const [id, call] of nodes.entries()) {
      if (call.kind !== "call") continue;
      byBox.set(boxId(operation, id), { call, own: [], possible: [] });
    }
  }
  const byName = groupBy(byBox.values(), ({ call }) => nameOf(call));

  for (const trace of traces) {
    const origins = originsOf(trace);
    for (const { operation, node } of origins ?? []) {
      const evidence = byBox.get(boxId(operation, node));
      // The trace may come from another document, in which the number means something else.
      if (evidence && nameOf(evidence.call) === nameOf(trace)) evidence.own.push(trace);
    }
    if (origins) continue;
    const fitting = byName.get(nameOf(trace)) ?? [];
    if (fitting.length === 1) fitting[0]!.own.push(trace);
    else for (const { possible } of fitting) possible.push(trace);
  }
  return byBox;
}

function nameOf({ tool, fn }: Pick<ToolTrace, "tool" | "fn">): string {
  return `${tool} ${fn}`;
}

function activityOf({ call, own, possible }: Evidence, isCacheFilled: boolean): Activity {
  const shared = possible.length > 0 ? [`all uses of ${call.tool}: ${summarize(possible)}`] : [];
  if (own.length > 0) {
    const lines = [summarize(own), describeWork(own), ...shared].filter(Boolean);
    const error = own.find(hasFailed)?.error;
    if (error === undefined) return { state: "ran", lines };
    return { state: "failed", lines: [...lines, hideInUrls(error, HIDDEN)] };
  }
  if (possible.length > 0) return { state: "uncertain", lines: ["may have run", ...shared] };
  if (isCacheFilled) return { state: "uncertain", lines: ["may have reused a result"] };
  // Not "did not run", since a tool can opt out of traces.
  return { state: "idle", lines: ["no call traced"] };
}

function summarize(traces: ToolTrace[]): string {
  const totalMs = traces.reduce((sum, { durationMs }) => sum + durationMs, 0);
  const failures = traces.filter(hasFailed).length;
  const duration = describeDuration(totalMs) + (traces.length > 1 ? " summed" : "");
  const summary = `${countOf(traces.length, "call")}, ${duration}`;
  return failures > 0 ? `${summary}, ${failures} failed` : summary;
}

function hasFailed({ error }: ToolTrace): boolean {
  return error !== undefined;
}
