// Tells of the variables that bridges lack: at the start, and beside each failure that one may explain.
import { BridgeError } from "../base/errors.js";
import { describePlace, describeSpan } from "../base/source.js";
import type { Logger } from "../base/tool-types.js";
import { hasFields, type Fields } from "../base/values.js";
import { dependenciesOf, expressionsOf, spansIn } from "../graph/edges.js";
import type { BridgeDocument, Graph, NodeId } from "../graph/model.js";
import { findUnsetReads, type UnsetRead } from "./unset-reads.js";

type LogMethod = (...parts: unknown[]) => void;

class UnsetVariables {
  /** Each variable, with the first place that needs it. */
  readonly firstReads = new Map<string, string>();
  private readonly byPlace = new Map<string, string[]>();
  /** Only what every call of the tool lacks, since its log line does not say which call failed. */
  private readonly byTool = new Map<string, string[]>();

  constructor(
    private readonly document: BridgeDocument,
    env: Readonly<Fields>,
  ) {
    for (const graph of Object.values(document.operations)) {
      const reads = findUnsetReads(graph, env);
      for (const { name, span } of reads) {
        if (!this.firstReads.has(name)) {
          this.firstReads.set(name, describeSpan(this.document.sources, span));
        }
      }
      this.index(graph, reads);
    }
  }

  /** For a failure at this place, or of this tool. Undefined if nothing on its way is unset. */
  hintFor({ place, tool }: Fields): string | undefined {
    const names = this.byPlace.get(place as string) ?? this.byTool.get(tool as string) ?? [];
    if (names.length === 0) return undefined;
    return names.map((name) => `context.env.${name} is not set. ${adviceFor(name)}`).join(" ");
  }

  private index(graph: Graph, reads: UnsetRead[]): void {
    const lacking = new Map<NodeId, string[]>();
    for (const id of graph.order) {
      const node = graph.nodes[id]!;
      const own = reads.filter((read) => read.node === id).map((read) => read.name);
      const inherited = dependenciesOf(graph, node).flatMap((it) => lacking.get(it) ?? []);
      const names = union(own, inherited);
      lacking.set(id, names);

      if (node.kind === "call") {
        const shared = this.byTool.get(node.tool)?.filter((name) => names.includes(name));
        this.byTool.set(node.tool, shared ?? names);
      }
      if (names.length === 0) continue;
      for (const span of [node.span, ...expressionsOf(node).flatMap(spansIn)]) {
        const place = describeSpan(this.document.sources, span);
        this.byPlace.set(place, union(this.byPlace.get(place) ?? [], names));
      }
    }
  }
}

/** Warns of each unset variable, and gives the logger for these bridges. */
export function reportUnsetVariables(
  document: BridgeDocument,
  env: Readonly<Fields>,
  logger: Logger,
): Logger {
  const unset = new UnsetVariables(document, env);
  if (unset.firstReads.size === 0) return logger;
  for (const [name, place] of unset.firstReads) {
    logger.warn?.(`${place} reads context.env.${name}, which no flag provides. ${adviceFor(name)}`);
  }

  function withHints(method: LogMethod): LogMethod {
    return (fields, ...rest) => {
      const hint = hasFields(fields) && "err" in fields && unset.hintFor(fields);
      method.call(logger, hint ? { ...fields, hint } : fields, ...rest);
    };
  }
  return {
    ...logger,
    error: logger.error && withHints(logger.error),
    // A worker that repeats another's load has no `warn` until the load ends.
    get warn(): LogMethod | undefined {
      return logger.warn && withHints(logger.warn);
    },
  };
}

/** The same hint, for the error that ended a single run. */
export function hintForError(
  error: unknown,
  document: BridgeDocument,
  env: unknown,
): string | undefined {
  if (!(error instanceof BridgeError) || !error.bridgeLoc) return undefined;
  const place = describePlace(error.bridgeFilename, error.bridgeLoc);
  return new UnsetVariables(document, hasFields(env) ? env : {}).hintFor({ place });
}

function adviceFor(name: string): string {
  return `Set it and pass --env ${name}, or list it in an --env-file.`;
}

function union(first: string[], second: string[]): string[] {
  return [...new Set([...first, ...second])];
}
