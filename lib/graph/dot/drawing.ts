// What a picture of a bridge shows, with nothing about how it looks.
import type { Group, NodeId } from "../model.js";

export interface Drawing {
  operation: string;
  requestedFields: readonly string[];
  boxes: Box[];
  arrows: Arrow[];
  /** A box's `group` is an index into these. */
  groups: Group[];
}

export type BoxKind = "request" | "constant" | "call" | "value" | "element" | "output" | "undo";

export interface Box {
  /** Unique in a document, and the same whatever is requested. */
  id: string;
  kind: BoxKind;
  /** The node that it stands for. The output of a define has none. */
  node?: NodeId;
  group?: number;
  title: string;
  /** For a call, what it calls. */
  subtitle?: string;
  /** Such as `memoize` or `force`. */
  marks: string[];
  rows: Row[];
  /** `file:line:column` */
  place: string;
  /** Whether the selection keeps it. */
  needed: boolean;
  /** For a call, when traces are drawn. */
  activity?: Activity;
}

export interface Activity {
  state: "ran" | "failed" | "uncertain" | "idle";
  lines: string[];
}

/** One wire into a box. */
export interface Row {
  /** Its target, unless it is the value of the whole box. */
  name?: string;
  /** Its source, much as it would be written. */
  text: string;
  marks: string[];
  needed: boolean;
}

/** A box, or one row of it. */
export interface Anchor {
  box: string;
  row?: number;
}

/** It points the way that data flows. */
export interface Arrow {
  from: Anchor;
  to: Anchor;
  /** The paths that are read. None means the whole value. */
  paths: string[];
  /** Why the read may not happen, such as `??` or `on error`. An eager read has none. */
  condition?: string;
  needed: boolean;
}

export function boxId(operation: string, node: NodeId): string {
  return `${operation}.n${node}`;
}

export function groupId(operation: string, group: number): string {
  return `${operation}.g${group}`;
}
