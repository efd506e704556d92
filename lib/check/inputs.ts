// What a bridge reads of its input, against the arguments that the schema gives it.
import { getNamedType } from "graphql";
import type { Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import { expressionsWithin } from "../graph/edges.js";
import type { Graph, Path } from "../graph/model.js";
import { RESOLVE_REFERENCE } from "../graphql/schema/special-bridges.js";
import { encloses, type Check } from "./check.js";
import type { Shape, Shapes } from "./shapes.js";

export class InputCheck {
  constructor(
    private readonly check: Check,
    private readonly graph: Graph,
    private readonly shapes: Shapes,
  ) {}

  checkReads(): void {
    for (const expression of expressionsWithin(this.graph.nodes)) {
      if (expression.kind === "path") this.checkPath(expression);
    }
  }

  private checkPath({ base, keys, span }: Path): void {
    let current = this.shapes.of(base);
    for (const key of keys) {
      const next = current.flatMap((shape) => this.shapes.step(shape, key));
      if (next.length === 0) {
        for (const shape of current) this.reportUnknown(shape, String(key), span);
        return;
      }
      current = next;
    }
  }

  private reportUnknown(shape: Shape, key: string, span: Span): void {
    const { check, graph } = this;
    if (shape.kind === "inputList") {
      const message = `A list of ${getNamedType(shape.element).name} has no field "${key}"`;
      check.report("list-mismatch", span, message, "Pick an element with [0], or loop with [] as.");
    }
    if (shape.kind !== "input") return;
    const names = [...shape.fields.keys()];
    const suggestion = didYouMean(key, names);
    // A define may read an optional input that only some of its users have.
    if (!suggestion && !encloses(check.bridges.get(graph.operation)!.span, span)) return;

    const isArgument = shape === this.shapes.input && !graph.operation.endsWith(RESOLVE_REFERENCE);
    const noun = isArgument ? "argument" : "field";
    const hint =
      suggestion ?? `Add it to the schema. The ${noun}s are: ${names.join(", ") || "none"}.`;
    check.report(`unknown-${noun}`, span, `${shape.name} has no ${noun} "${key}"`, hint);
  }
}
