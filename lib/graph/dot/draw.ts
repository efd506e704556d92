// In the graph every wire is a node. In a drawing it is a row in the box of its target.
import { describeSpan } from "../../base/source.js";
import { referencesIn, undosOf } from "../edges.js";
import { isPipeScope, isProjected, recoveryIn, servesToolBlock } from "../lowered.js";
import type {
  BridgeDocument,
  CallNode,
  ElementNode,
  Expression,
  Graph,
  NodeId,
  Undo,
  ValueNode,
} from "../model.js";
import { prune } from "../passes/prune.js";
import type { PrunedGraph } from "../passes/pruner.js";
import { selectionOf } from "../selection.js";
import { isBulkCall } from "./bulk.js";
import { findCredentials, isSecretConstant } from "./credentials.js";
import {
  describeExpression,
  describeJson,
  describePath,
  describeTarget,
  isWrittenAsPipe,
} from "./describe.js";
import {
  boxId,
  groupId,
  type Anchor,
  type Arrow,
  type Box,
  type BoxKind,
  type Drawing,
} from "./drawing.js";
import {
  findPassThroughs,
  findPieces,
  fold,
  readsIn,
  type PassThroughs,
  type Read,
} from "./reads.js";
import type { DrawnWrites } from "./writes.js";

/** A read by one row, while its source may not have a box yet. */
interface Link extends Read {
  to: Anchor;
  needed: boolean;
}

interface RowOptions {
  name?: string;
  condition?: string;
}

export function draw(
  document: BridgeDocument,
  graph: Graph,
  requestedFields: readonly string[],
  writes: DrawnWrites = { marks: [], prunable: graph },
): Drawing {
  const pruned = prune(writes.prunable, selectionOf(requestedFields));
  const sketch = new Sketch(document, graph, pruned, findMarks(graph, writes));
  const { operation, groups } = graph;
  return { operation, requestedFields, groups, ...sketch.draw() };
}

class Sketch {
  private readonly boxes = new Map<string, Box>();
  /** Where the arrows from each node start. */
  private readonly anchors = new Map<NodeId, Anchor>();
  private readonly links: Link[] = [];
  private readonly credentials: Set<NodeId>;
  private readonly passThroughs: PassThroughs;
  private readonly prunedPassThroughs: PassThroughs;
  /** For each call that has an `on error` of its own, that wire. */
  private readonly handlers = new Map<NodeId, NodeId>();

  constructor(
    private readonly document: BridgeDocument,
    private readonly graph: Graph,
    private readonly pruned: PrunedGraph,
    private readonly marks: Map<NodeId, string[]>,
  ) {
    this.credentials = findCredentials(document, graph);
    const pieces = findPieces(graph);
    this.passThroughs = findPassThroughs(graph, this.credentials, pieces);
    this.prunedPassThroughs = findPassThroughs(pruned, this.credentials, pieces);
    for (const recovery of graph.nodes.map(recoveryIn)) {
      if (recovery) this.handlers.set(recovery.call, recovery.handler);
    }
  }

  draw(): Pick<Drawing, "boxes" | "arrows"> {
    const hidden = findUnwrittenLoops(this.graph);
    for (const { result } of this.graph.scopes) if (!hidden.has(result)) this.addResult(result);
    for (const id of this.graph.nodes.keys()) if (!hidden.has(id)) this.addNode(id);
    for (const undo of undosOf(this.graph)) this.addUndo(undo);
    // What is still missing is a computed argument of a define. Its links join this same list.
    for (const { node } of this.links) {
      if (!this.anchors.has(node)) this.addRow(this.addBox(node, "value"), node);
    }
    return { boxes: [...this.boxes.values()], arrows: this.arrows() };
  }

  private addNode(id: NodeId): void {
    const node = this.graph.nodes[id]!;
    switch (node.kind) {
      case "call":
        return this.addCall(id, node);
      case "constant":
        return this.addConstant(id, node.name);
      case "element":
        return this.addRow(this.addBox(id, "element"), id, { name: "each of" });
      case "index":
        this.addBox(id, "element").subtitle = "index";
        return;
      case "loop":
        this.anchors.set(id, this.anchors.get(this.graph.scopes[node.body]!.result)!);
        return;
      case "value":
        if (node.role === "alias") this.addRow(this.addBox(id, "value"), id);
        if (node.role === "output") this.addOutput(id, node);
        return;
      default:
        this.addBox(id, "request");
    }
  }

  private addResult(id: NodeId): void {
    const box = this.addBox(id, "output");
    if (this.graph.nodes[id]!.scope === 0) box.title = "output";
  }

  private addCall(id: NodeId, call: CallNode): void {
    const box = this.addBox(id, "call");
    const names = new Set([call.label, call.tool, call.fn]);
    if (names.size > 1) box.subtitle = [...names].slice(1).join(" from ");
    if (isWrittenAsPipe(call, this.document.sources)) box.marks.push("pipe");
    if (isBulkCall(this.document, this.graph, call)) box.marks.push("batch");
    if (call.cache !== undefined) {
      const isShared = call.scope === 0 && servesToolBlock(this.graph, call);
      box.marks.push(isShared ? "once per request" : "memoize");
    }

    for (const part of call.input.kind === "object" ? call.input.parts : []) {
      const name = describeTarget(part);
      for (const wire of referencesIn(part.value)) this.addRow(box, wire, { name });
    }
    const handler = this.handlers.get(id);
    const ownHandlers = handler === undefined ? [] : [handler];
    for (const wire of call.onError ? referencesIn(call.onError) : ownHandlers) {
      this.addRow(box, wire, { name: "on error", condition: "on error" });
    }
  }

  private addUndo({ call, wire }: Undo): void {
    const box = this.addBox(wire, "undo");
    this.addRow(box, wire);
    const to = { box: box.id };
    this.links.push({ node: call, keys: [], condition: "undo", to, needed: box.needed });
  }

  private addConstant(id: NodeId, name: string): void {
    const { constants } = this.document;
    const text = Object.hasOwn(constants, name)
      ? describeJson(constants[name], isSecretConstant(this.document, name))
      : "not defined";
    const box = this.addBox(id, "constant");
    box.rows.push({ text, marks: [], needed: box.needed });
  }

  private addOutput(id: NodeId, node: ValueNode): void {
    const box = this.outputBox(node);
    if (this.pruned.needed.has(id)) box.needed = true;
    // Every wire in a loop starts with the loop's label, which is the title already.
    const repeatsTitle = node.scope > 0 && box.node !== undefined;
    const name = repeatsTitle ? node.label.slice(box.title.length).trim() || "." : node.label;
    this.anchors.set(id, { box: box.id, row: box.rows.length });
    this.addRow(box, id, { name });
    box.rows.at(-1)!.marks = this.marks.get(id) ?? [];
  }

  /** The box for the output of the bridge, loop or define that the wire is written in. */
  private outputBox({ scope, group, span }: ValueNode): Box {
    const { operation, groups, scopes } = this.graph;
    if (group === undefined || groups[group]!.kind !== "define") {
      return this.boxes.get(boxId(operation, scopes[scope]!.result))!;
    }
    const id = `${groupId(operation, group)}.output`;
    const box = this.boxes.get(id) ?? {
      id,
      kind: "output",
      group,
      title: "output",
      marks: [],
      rows: [],
      place: describeSpan(this.document.sources, span),
      needed: false,
    };
    this.boxes.set(id, box);
    return box;
  }

  private addBox(node: NodeId, kind: BoxKind): Box {
    const { label, group, span } = this.graph.nodes[node]!;
    const box: Box = {
      id: boxId(this.graph.operation, node),
      kind,
      node,
      group,
      title: label,
      marks: this.marks.get(node) ?? [],
      rows: [],
      place: describeSpan(this.document.sources, span),
      needed: this.pruned.needed.has(node),
    };
    this.boxes.set(box.id, box);
    this.anchors.set(node, { box: box.id });
    return box;
  }

  private addRow(box: Box, wire: NodeId, { name, condition }: RowOptions = {}): void {
    const value = valueOf(this.graph, wire, this.passThroughs);
    const secret = this.credentials.has(wire);
    const text = describeExpression(value, {
      graph: this.graph,
      sources: this.document.sources,
      secret,
    });
    // A tool block's wire is shared, so another call may need it when this one does not.
    const needed = box.needed && this.pruned.needed.has(wire);
    const to = { box: box.id, row: box.rows.length };
    box.rows.push({ name, text, marks: [], needed });

    const pruned = valueOf(this.pruned, wire, this.prunedPassThroughs);
    const stillRead = new Set(needed ? referencesIn(pruned) : []);
    for (const read of readsIn(value, condition)) {
      this.links.push({
        ...read,
        to,
        needed: stillRead.has(read.node) && this.pruned.needed.has(read.node),
      });
    }
  }

  /** Reads that join the same two anchors on the same condition share an arrow. */
  private arrows(): Arrow[] {
    const merged = new Map<string, Omit<Arrow, "paths"> & { paths: Set<string> }>();
    for (const { node, keys, to, condition, needed } of this.links) {
      const from = this.anchors.get(node)!;
      // One output that reads another says so in its row.
      if (from.box === to.box) continue;
      const key = JSON.stringify([from, to, condition]);
      if (!merged.has(key)) merged.set(key, { from, to, condition, needed, paths: new Set() });
      if (keys.length > 0) merged.get(key)!.paths.add(describePath(keys));
    }
    return [...merged.values()].map((arrow) => ({ ...arrow, paths: [...arrow.paths] }));
  }
}

function valueOf({ nodes }: Graph, wire: NodeId, passThroughs: PassThroughs): Expression {
  const node = nodes[wire] as ValueNode | ElementNode;
  return fold(node.kind === "value" ? node.value : node.list, passThroughs);
}

function findUnwrittenLoops(graph: Graph): Set<NodeId> {
  const parts = graph.nodes.flatMap((node, id) => {
    if (node.kind !== "loop") return [];
    if (!isPipeScope(graph, node) && !isProjected(graph, graph.nodes[node.element]!)) return [];
    return [id, node.element, graph.scopes[node.body]!.result];
  });
  return new Set(parts);
}

/** Marks the nodes that run whatever was requested, and the writes with their order. */
function findMarks({ nodes, scopes }: Graph, writes: DrawnWrites): Map<NodeId, string[]> {
  const marks = new Map<NodeId, string[]>();
  const mark = (node: NodeId, text: string): void => {
    marks.set(node, [...new Set(marks.get(node)).add(text)]);
  };
  for (const { guards, forced } of scopes) {
    for (const guard of guards) mark(guard, "guard");
    for (const { value, detached, isResponse } of forced) {
      const force = detached ? "detached force" : "force";
      for (const id of referencesIn(value)) {
        mark(recoveryIn(nodes[id]!)?.call ?? id, isResponse ? "always" : force);
      }
    }
  }
  for (const [id, text] of writes.marks) mark(recoveryIn(nodes[id]!)?.call ?? id, text);
  return marks;
}
