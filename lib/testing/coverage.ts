// Which bridges and branches the tests have reached, by the engine's own record of each run.
import type { Span } from "../base/source.js";
import { UNDEFINED } from "../graph/edges.js";
import type { Branch, BridgeDocument, Graph, GraphNode, Path } from "../graph/model.js";
import type { Run } from "../scheduler/index.js";
import { placeOf, type Place } from "./files/values.js";

export interface Covered {
  kind: "bridge" | "branch" | "fallback" | "catch";
  place: Place;
  /** Of a bridge. */
  name?: string;
  /** How many runs have reached it. */
  count: number;
}

export interface CoverageReport {
  percent: number;
  items: Covered[];
  /** Those that were made, and gave undefined each time. */
  undefinedReads: Place[];
}

/** An empty loop takes no wire of its own, so there is nothing to cover. */
const KINDS: Partial<Record<Branch["kind"], Covered["kind"]>> = {
  primary: "branch",
  then: "branch",
  else: "branch",
  fallback: "fallback",
  catch: "catch",
};

export class Coverage {
  private isCounting = false;
  private document!: BridgeDocument;
  /** By place, since a define or a tool block is in each graph that uses it. */
  private readonly items = new Map<string, Covered>();
  private readonly byOperation = new Map<
    string,
    { own: Covered; branches: (Covered | undefined)[] }
  >();
  private readonly reads = new Map<string, { span: Span; wasDefined: boolean }>();

  /** Gives the document to run. */
  follow(written: BridgeDocument): BridgeDocument {
    const graphs = Object.values(written.operations).map(withBranchesForHandlers);
    const operations = Object.fromEntries(graphs.map((graph) => [graph.operation, graph]));
    this.document = { ...written, operations };
    for (const { operation, span, branches } of graphs) {
      this.byOperation.set(operation, {
        own: Object.assign(this.itemAt("bridge", span), { name: operation }),
        branches: branches.map(({ kind, span }) => KINDS[kind] && this.itemAt(KINDS[kind], span)),
      });
    }
    return this.document;
  }

  /** Only the runs that decide a test count. */
  async counting<T>(run: () => Promise<T>): Promise<T> {
    this.isCounting = true;
    return run().finally(() => (this.isCounting = false));
  }

  noteRuns(runs: Run[]): void {
    if (!this.isCounting) return;
    for (const { plan, executionTraceId } of runs) {
      const { own, branches } = this.byOperation.get(plan.graph.operation)!;
      own.count++;
      for (const [index, item] of branches.entries()) {
        if (item && (executionTraceId >> BigInt(index)) & 1n) item.count++;
      }
    }
  }

  noteRead({ span }: Path, value: unknown): void {
    const key = keyOf(span);
    if (!this.isCounting || this.reads.get(key)?.wasDefined) return;
    this.reads.set(key, { span, wasDefined: value !== undefined });
  }

  report(): CoverageReport {
    const inOrder = (a: Place, b: Place): number =>
      a.source.filename!.localeCompare(b.source.filename!) || a.start - b.start;
    const items = [...this.items.values()].sort((a, b) => inOrder(a.place, b.place));
    const reached = items.filter(({ count }) => count > 0).length;
    const reads = [...this.reads.values()].filter(({ wasDefined }) => !wasDefined);
    return {
      // Rounded down, so that only all is 100.
      percent: items.length > 0 ? Math.floor((1000 * reached) / items.length) / 10 : 100,
      items,
      undefinedReads: reads.map(({ span }) => placeOf(span, this.document.sources)).sort(inOrder),
    };
  }

  private itemAt(kind: Covered["kind"], span: Span): Covered {
    const key = `${kind} ${keyOf(span)}`;
    if (!this.items.has(key)) {
      this.items.set(key, { kind, place: placeOf(span, this.document.sources), count: 0 });
    }
    return this.items.get(key)!;
  }
}

function keyOf({ source, start, end }: Span): string {
  return `${source} ${start} ${end}`;
}

/** `on error` has no bit in `executionTraceId`, so here it gets a branch that is always taken. */
function withBranchesForHandlers(graph: Graph): Graph {
  const branches = [...graph.branches];
  const nodes = graph.nodes.map((node): GraphNode => {
    if (node.kind !== "value" || node.label !== "on error") return node;
    const operands = [{ kind: "literal", value: true } as const, node.value, UNDEFINED];
    const branch = branches.push({ kind: "catch", span: node.span }) - 1;
    return { ...node, value: { kind: "conditional", operands, branches: [branch] } };
  });
  return { ...graph, nodes, branches };
}
