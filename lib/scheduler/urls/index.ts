// A template is encoded on its way to a URL. But the rows of a loop and the output of a bridge have
// other readers, who want plain text, so a template that gets to a URL through those is refused:
//
//     alias jobs <- ids[] as id { .path <- "/users/{id}" }
//     o <- jobs[] as job { with api  api.path <- job.path }
import { errorOfMistake } from "../../base/errors.js";
import type { Source } from "../../base/source.js";
import type { ToolFn } from "../../base/tool-types.js";
import { reference } from "../../graph/edges.js";
import type { CallNode, Graph, GraphNode } from "../../graph/model.js";
import { prune } from "../../graph/passes/prune.js";
import { shortenReads } from "../../graph/passes/shorten-reads.js";
import type { TraitsOf } from "../../graph/passes/traits.js";
import { encodeUrlTemplates } from "../../graph/passes/url-templates.js";
import { Trust, URL_KINDS, type UrlKind } from "../../graph/passes/url-trust.js";
import type { Mistake } from "../../graph/passes/write-mistakes.js";
import { ALL } from "../../graph/selection.js";
import { inside, type Step, type ValuePath } from "../../graph/value-paths.js";
import { traitsOf } from "../plan/traits.js";
import { Origins, type Lead, type Origin } from "./origins.js";

export interface UrlSurroundings {
  findTool(name: string): ToolFn | undefined;
  /** Undefined for a bridge that is not there. */
  graphOf(operation: string): Graph | undefined;
  /** The bridges whose outputs can be the `parent` of this one. Only a schema tells. */
  producersFor?(operation: string): { operation: string; steps: Step[] }[];
}

/** A bridge after the engine's own pass, so that no second set of rules says what is encoded. */
interface Encoded {
  graph: Graph;
  trust: Trust;
}

export class UrlAudit {
  private readonly encoded = new Map<string, Encoded | undefined>();
  private readonly traitsOf: TraitsOf = (fn) => traitsOf(this.surroundings.findTool(fn));

  constructor(private readonly surroundings: UrlSurroundings) {}

  /** It throws a `RangeError` if the bridge is too large to be encoded. */
  unencodedIn(written: Graph): Mistake[] {
    const hasUrl = (node: GraphNode): boolean => {
      return (
        node.kind === "call" && URL_KINDS.some((kind) => this.traitsOf(node.fn)[kind].length > 0)
      );
    };
    if (!written.nodes.some(hasUrl)) return [];
    const { graph } = this.encode(written.operation)!;
    const calls = prune(written, ALL)
      .order.map((id) => graph.nodes[id]!)
      .filter(hasUrl) as CallNode[];
    return URL_KINDS.flatMap((kind) => this.unencodedAt(graph, calls, kind));
  }

  /** Throws the error of the first. */
  refuseUnencoded(written: Graph, sources: Source[]): void {
    const [first] = this.unencodedIn(written);
    if (first) throw errorOfMistake(first, sources);
  }

  private unencodedAt(graph: Graph, calls: CallNode[], kind: UrlKind): Mistake[] {
    const { findTool } = this.surroundings;
    const origins = new Origins(
      { findTool, parentLeads: (...args) => this.parentLeads(...args) },
      kind,
    );
    return calls.flatMap((call) => {
      return this.traitsOf(call.fn)[kind].flatMap((input) => {
        const target = `the ${input} of "${call.tool}"`;
        const found = origins.newTemplatesAt({ graph, value: call.input, path: input.split(".") });
        return found
          .filter((origin) => this.isUnencoded(origin, kind))
          .map(({ template }) => ({
            span: template.span,
            message: `This template would reach ${target} without being percent-encoded`,
            hint: `Pass the values on as they are, and write the template in the wire to ${target}.`,
          }));
      });
    });
  }

  private isUnencoded({ graph, template }: Origin, kind: UrlKind): boolean {
    const { trust } = this.encode(graph.operation)!;
    return template.placeholders.some(
      ({ encoded }, index) => !encoded && trust.mustEncode(template, index, kind),
    );
  }

  private parentLeads({ operation }: Graph, path: ValuePath): Lead[] {
    return (this.surroundings.producersFor?.(operation) ?? []).flatMap((producer) => {
      const graph = this.encode(producer.operation)?.graph;
      if (!graph) return [];
      const value = reference(graph.scopes[0]!.result);
      return [{ graph, value, path: inside(producer.steps, path) }];
    });
  }

  private encode(operation: string): Encoded | undefined {
    if (!this.encoded.has(operation)) {
      const written = this.surroundings.graphOf(operation);
      const graph = written && encodeUrlTemplates(shortenReads(written), this.traitsOf);
      this.encoded.set(operation, graph && { graph, trust: new Trust(graph) });
    }
    return this.encoded.get(operation);
  }
}
