import { MAX_DOCUMENT_NODES, MAX_NODES } from "../../base/limits.js";
import type { Span } from "../../base/source.js";
import type {
  Branch,
  Expression,
  Forced,
  Graph,
  GraphNode,
  Group,
  NodeId,
  Part,
  Scope,
  ValueNode,
} from "../../graph/model.js";
import { LimitExceeded } from "../problems.js";
import type { BridgeBlock, DefineBlock, ToolBlock } from "../syntax.js";
import type { Program } from "./program.js";
import type { ToolLayer } from "./site.js";

/** A copied part or expression counts toward the limits too, as a fraction of a node. */
export const FRAGMENT = 1 / 16;

/** A label repeats the path around it, so a long one counts as a node per so many characters. */
const LABEL_CHARACTERS = 128;

/** A graph while it is being lowered. */
export class GraphBuilder {
  readonly nodes: GraphNode[] = [];
  readonly scopes: Scope[] = [];
  readonly groups: Group[] = [];
  readonly branches: Branch[] = [];
  /** A tool block is lowered once per graph, so what it declares is shared by all its users. */
  readonly toolLayers = new Map<ToolBlock, ToolLayer>();
  /** The fields of a `const` handle that is read whole. */
  constantParts?: Part[];

  /** For each scope but the first, the wire or alias whose expression holds the loop. */
  private readonly holders: (NodeId | undefined)[] = [];
  /** The wires of undos. What is forced in one runs only when it does. */
  readonly undoWires = new Set<NodeId>();
  private readonly guards = new Set<NodeId>();
  /** Each wire that holds a loop with a `force`, and whether all of those are detached. */
  private readonly forcingWires = new Map<NodeId, boolean>();
  /** The nodes of the entries of object literals, each with its part and the wire around it. */
  private readonly entries = new Map<NodeId, { part: Part; wire: NodeId }>();
  private readonly sharedNodes = new Map<string, NodeId>();
  private readonly branchesByPlace = new Map<string, number>();
  private readonly tasks: (() => void)[] = [];
  private size = 0;

  constructor(
    readonly program: Program,
    private readonly block: BridgeBlock | DefineBlock | ToolBlock,
  ) {}

  addNode(node: GraphNode): NodeId {
    this.grow(1 + Math.floor(node.label.length / LABEL_CHARACTERS));
    return this.nodes.push(node) - 1;
  }

  /** Gives a value node its expression. */
  fill(id: NodeId, value: Expression): void {
    (this.nodes[id] as ValueNode).value = value;
  }

  addEntry(id: NodeId, part: Part, wire: NodeId): void {
    this.entries.set(id, { part, wire });
  }

  /** The one node of the graph for `key`, such as the request's input. */
  sharedNode(key: string, node: GraphNode): NodeId {
    if (!this.sharedNodes.has(key)) this.sharedNodes.set(key, this.addNode(node));
    return this.sharedNodes.get(key)!;
  }

  addScope(depth: number, holder?: NodeId): number {
    this.holders.push(holder);
    const alwaysRun = { guards: [], forced: [], forcingWires: [], detachedWires: [] };
    return this.scopes.push({ depth, result: -1, ...alwaysRun }) - 1;
  }

  addGroup(group: Group): number {
    this.grow(1);
    return this.groups.push(group) - 1;
  }

  /** Every copy of an inlined define shares its branches. */
  addBranch(kind: Branch["kind"], span: Span): number {
    const key = `${kind} ${span.source} ${span.start} ${span.end}`;
    if (!this.branchesByPlace.has(key)) {
      this.branchesByPlace.set(key, this.branches.push({ kind, span }) - 1);
    }
    return this.branchesByPlace.get(key)!;
  }

  /**
   * `holder` can drop an element at `depth`, and so can the wires around it, out to there.
   * Here both `.name` and `.tags` become guards:
   *
   *     o <- books[] as book {
   *       .tags <- book.tags[] as tag { .name <- tag.name ?? continue 2 }
   *     }
   */
  markGuard(holder: NodeId, depth: number): void {
    const wire = this.pinUpTo(holder);
    const { scope } = this.nodes[wire]!;
    this.guards.add(wire);
    if (this.scopes[scope]!.depth > depth) this.markGuard(this.holders[scope]!, depth);
  }

  addForced(scope: number, forced: Forced): void {
    this.scopes[scope]!.forced.push(forced);
    for (let holder = this.holders[scope]; holder !== undefined; holder = this.holders[scope]) {
      const wire = this.pinUpTo(holder);
      if (this.undoWires.has(wire)) return;
      this.forcingWires.set(wire, forced.detached && this.forcingWires.get(wire) !== false);
      scope = this.nodes[wire]!.scope;
    }
  }

  /** The wire that holds a node. The entries of literals on the way must run whenever it does. */
  private pinUpTo(id: NodeId): NodeId {
    const entry = this.entries.get(id);
    if (!entry) return id;
    entry.part.pinned = true;
    return this.pinUpTo(entry.wire);
  }

  /** Defines and tool blocks are lowered from a work list, so their depth costs no stack. */
  later(task: () => void): void {
    this.tasks.push(task);
  }

  grow(nodes: number): void {
    this.size += nodes;
    this.program.size += nodes;
    if (this.size > MAX_NODES) throw this.tooLarge(`"${this.block.name.text}"`, MAX_NODES);
    if (this.program.size > MAX_DOCUMENT_NODES) {
      throw this.tooLarge("The document", MAX_DOCUMENT_NODES);
    }
  }

  finish(): Omit<Graph, "order"> {
    while (this.tasks.length > 0) this.tasks.pop()!();
    const startOf = (wire: NodeId): number => this.nodes[wire]!.span.start;
    for (const guard of [...this.guards].sort((a, b) => startOf(a) - startOf(b))) {
      this.scopes[this.nodes[guard]!.scope]!.guards.push(guard);
    }
    for (const [wire, isDetached] of this.forcingWires) {
      const scope = this.scopes[this.nodes[wire]!.scope]!;
      (isDetached ? scope.detachedWires : scope.forcingWires).push(wire);
    }
    const { nodes, scopes, groups, branches } = this;
    const { text: operation, span } = this.block.name;
    return { operation, span, nodes, scopes, groups, branches };
  }

  private tooLarge(subject: string, limit: number): LimitExceeded {
    const nodes = limit.toLocaleString("en-US");
    const message = `${subject} is too large: the limit is ${nodes} nodes after defines are inlined`;
    return new LimitExceeded(message, this.block.name.span);
  }
}
