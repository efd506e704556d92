// Templates that reach a URL by a route on which the engine does not encode them.
import type { GraphQLSchema } from "graphql";
import { reference, referencesIn } from "../graph/edges.js";
import type { CallNode, Expression, Graph, NodeId } from "../graph/model.js";
import { prune } from "../graph/passes/prune.js";
import { shortenReads } from "../graph/passes/shorten-reads.js";
import type { TraitsOf } from "../graph/passes/traits.js";
import { encodeUrlTemplates } from "../graph/passes/url-templates.js";
import { ALL } from "../graph/selection.js";
import { traitsOf } from "../scheduler/index.js";
import type { Check } from "./check.js";
import { Origins, type Lead, type Origin } from "./origins.js";
import { Producers } from "./producers.js";
import { inside, type ValuePath } from "./value-paths.js";

export function checkUrls(check: Check, schema: GraphQLSchema | undefined): void {
  new UrlCheck(check, schema).run();
}

/** A bridge after the engine's own pass, so that no second set of rules says what is encoded. */
interface Encoded {
  graph: Graph;
  constants: Set<NodeId>;
}

class UrlCheck {
  private readonly encoded = new Map<string, Encoded | undefined>();
  private readonly traitsOf: TraitsOf = (fn) => traitsOf(this.check.findTool(fn));
  private readonly origins = new Origins({
    findTool: (name) => this.check.findTool(name),
    parentLeads: (graph, path) => this.parentLeads(graph, path),
  });
  private producers: Producers | undefined;

  constructor(
    private readonly check: Check,
    private readonly schema: GraphQLSchema | undefined,
  ) {}

  run(): void {
    for (const written of this.check.graphs) {
      const hasUrl = written.nodes.some(
        (node) => node.kind === "call" && this.traitsOf(node.fn).urlInputs.length > 0,
      );
      const graph = hasUrl ? this.encodedBridge(written.operation)?.graph : undefined;
      if (!graph) continue;
      for (const id of prune(written, ALL).order) {
        const node = graph.nodes[id]!;
        if (node.kind === "call") this.checkCall(graph, node);
      }
    }
  }

  private checkCall(graph: Graph, call: CallNode): void {
    for (const input of this.traitsOf(call.fn).urlInputs) {
      const url = { graph, value: call.input, path: input.split(".") };
      for (const origin of this.origins.newTemplatesAt(url)) {
        if (!this.isUnencoded(origin)) continue;
        const { span } = origin.template;
        const target = `the ${input} of "${call.tool}"`;
        const message = `${this.check.quote(span)} reaches ${target} without being percent-encoded`;
        const hint = `Pass the values on as they are, and write the template in the wire to ${target}.`;
        this.check.report("unencoded-url", span, message, hint);
      }
    }
  }

  private isUnencoded({ graph, template }: Origin): boolean {
    const { constants } = this.encodedBridge(graph.operation)!;
    return template.placeholders.some(
      ({ value, encoded }) => !encoded && !readsOnly(constants, value),
    );
  }

  /** Only a schema tells which bridge's output is another's parent. */
  private parentLeads({ operation }: Graph, path: ValuePath): Lead[] {
    if (!this.schema) return [];
    this.producers ??= new Producers(this.check, this.schema);
    return this.producers.of(operation.split(".")[0]!).flatMap((producer) => {
      const graph = this.encodedBridge(producer.operation)?.graph;
      if (!graph) return [];
      const value = reference(graph.scopes[0]!.result);
      return [{ graph, value, path: inside(producer.steps, path) }];
    });
  }

  private encodedBridge(operation: string): Encoded | undefined {
    if (!this.encoded.has(operation)) this.encoded.set(operation, this.encode(operation));
    return this.encoded.get(operation);
  }

  private encode(operation: string): Encoded | undefined {
    const written = this.check.document.operations[operation];
    if (!written || !this.check.isGraphIntact(written)) return undefined;
    try {
      const graph = encodeUrlTemplates(shortenReads(written), this.traitsOf);
      return { graph, constants: constantNodes(graph) };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const message = `The URLs of ${operation} cannot be encoded. ${error.message}`;
      const hint = "Write each template in the wire to its URL.";
      this.check.report("unencoded-url", written.span, message, hint);
      return undefined;
    }
  }
}

function constantNodes({ nodes, order }: Graph): Set<NodeId> {
  const constants = new Set<NodeId>();
  for (const id of order) {
    const node = nodes[id]!;
    if (node.kind === "constant" || (node.kind === "value" && readsOnly(constants, node.value))) {
      constants.add(id);
    }
  }
  return constants;
}

function readsOnly(nodes: Set<NodeId>, expression: Expression): boolean {
  return referencesIn(expression).every((id) => nodes.has(id));
}
