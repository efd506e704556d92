// What telemetry learns of the place in a file that makes a call.
import type { Span } from "../../base/source.js";
import type { TraceOrigin } from "../../base/trace-types.js";
import { hasFields } from "../../base/values.js";
import type { BridgeDocument, CallNode, Expression, Graph, NodeId } from "../../graph/model.js";
import { constantAt } from "../../graph/passes/known-values.js";
import { asWritten } from "../../graph/written.js";
import type { CallPlace, ShownFault } from "../../telemetry/trace-log.js";
import { findRescuers, isRecovered } from "./recovery.js";

/** In a `path` that is a whole URL, this may hold a password. */
const SCHEME_AND_HOST = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i;
const PLAIN_PATH = /^[\p{L}\p{N}_.[\]-]+$/u;

const places = new WeakMap<CallNode, Place>();

export function placeOf(document: BridgeDocument, { operation, node }: TraceOrigin): CallPlace {
  const graph = document.operations[operation]!;
  const call = graph.nodes[node] as CallNode;
  if (!places.has(call)) places.set(call, new Place(document, graph, node));
  return places.get(call)!;
}

class Place implements CallPlace {
  readonly bridge: string;
  readonly handle: string;
  readonly urlTemplate: string | undefined;
  private foundRescuers: Span[] | undefined = undefined;

  constructor(
    document: BridgeDocument,
    private readonly graph: Graph,
    private readonly node: NodeId,
  ) {
    const call = graph.nodes[node] as CallNode;
    this.bridge = graph.operation;
    this.handle = call.label;
    this.urlTemplate = urlTemplateOf(document, graph, call);
  }

  get mayRecover(): boolean {
    return this.rescuers.length > 0;
  }

  hasRecovered(thrown: unknown, faults: ShownFault[]): boolean {
    return isRecovered(thrown, this.rescuers, faults);
  }

  /** Found on first use, since most calls never fail. */
  private get rescuers(): Span[] {
    return (this.foundRescuers ??= findRescuers(this.graph, this.node));
  }
}

/** The query and the path of `baseUrl` are left out: they may hold secrets. */
function urlTemplateOf(document: BridgeDocument, graph: Graph, call: CallNode): string | undefined {
  const path: Expression = { kind: "path", base: call.input, keys: ["path"], span: call.span };
  const [beforeQuery] = writtenText(document, graph, path)?.split(/[?#]/, 1) ?? [];
  if (!beforeQuery || !SCHEME_AND_HOST.test(beforeQuery)) return beforeQuery || undefined;
  // Beside a `baseUrl`, a whole URL repeats the path of that.
  const baseUrl = constantAt({ graph, constants: document.constants }, call.input, ["baseUrl"]);
  if (baseUrl) return undefined;
  return beforeQuery.replace(SCHEME_AND_HOST, "") || undefined;
}

function writtenText(
  document: BridgeDocument,
  graph: Graph,
  value: Expression,
): string | undefined {
  const { base, keys } = asWritten(graph, value);
  if (base.kind === "template" && keys.length === 0) {
    const names = base.placeholders.map((placeholder) =>
      nameOf(document, graph, placeholder.value),
    );
    return base.texts.reduce((all, text, index) => `${all}{${names[index - 1]}}${text}`);
  }

  const node = base.kind === "node" ? graph.nodes[base.node]! : undefined;
  let found: unknown = base.kind === "literal" ? base.value : undefined;
  if (node?.kind === "constant") found = document.constants[node.name];
  for (const key of keys) found = hasFields(found) ? found[key] : undefined;
  return typeof found === "string" ? found : undefined;
}

/** The names that a placeholder reads. Any other expression may quote a secret. */
function nameOf({ sources }: BridgeDocument, graph: Graph, value: Expression): string {
  if (value.kind === "node") return graph.nodes[value.node]!.label;
  if (value.kind !== "path") return "value";
  const { source, start, end } = value.span;
  const written = sources[source]!.text.slice(start, end).replaceAll("?.", ".");
  return PLAIN_PATH.test(written) ? written : "value";
}
