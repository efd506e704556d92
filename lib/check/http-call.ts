// What can be told about the input of one `httpCall`.
import type { CallNode, Graph, Json, Part } from "../graph/model.js";
import type { Placed, Shapes } from "./shapes.js";

export class HttpCall {
  readonly parts: Part[];
  readonly inputs: Map<string, Placed>;
  /** An object that a tool block wires in whole may set the method, the URL or any other setting. */
  readonly mayHaveOtherSettings: boolean;
  private readonly settings: Map<string, Placed>;

  constructor(
    readonly graph: Graph,
    readonly node: CallNode,
    readonly shapes: Shapes,
  ) {
    const { input, span } = node;
    this.parts =
      input.kind === "object" ? input.parts : [{ mode: "overlay", path: [], value: input, span }];
    this.inputs = this.placed(shapes.membersOf(this.parts).fields, span);
    // With no tool block, too, settings come only from constants and literals, whose keys are known.
    const trusted = shapes.membersOf(this.parts.filter((it) => !it.untrusted));
    this.mayHaveOtherSettings = trusted.isOpen;
    this.settings = this.placed(trusted.fields, span);
  }

  /** As `setting("http", "batch", "by")`. */
  setting(name: string, ...inner: string[]): Placed | undefined {
    return inner.reduce((holder, key) => this.fieldsOf(holder).get(key), this.settings.get(name));
  }

  /** Undefined unless it is always the same scalar. */
  constantOf(holder: Pick<Placed, "value"> | undefined): Json | undefined {
    const [only, ...others] = holder ? this.shapes.of(holder.value) : [];
    return only?.kind === "scalar" && others.length === 0 ? only.value : undefined;
  }

  /** Null and `false` switch a setting off. */
  isOn(holder: Placed | undefined): boolean {
    return (
      holder !== undefined &&
      this.shapes.of(holder.value).length > 0 &&
      this.constantOf(holder) !== false
    );
  }

  /** Whether a group of settings is off, `true`, or one object of which all keys are known. */
  isWrittenOut(holder: Placed | undefined): boolean {
    if (!this.isOn(holder) || this.constantOf(holder) === true) return true;
    const [only, ...others] = this.shapes.of(holder!.value);
    return (
      only!.kind === "object" && others.length === 0 && !this.shapes.membersOf(only!.parts).isOpen
    );
  }

  /** In upper case. Undefined if only a run can tell. */
  get methods(): string[] | undefined {
    const method = this.inputs.get("method");
    if (!method) return this.mayHaveOtherSettings ? undefined : ["GET"];
    const shapes = this.shapes.of(method.value);
    const names = shapes.flatMap((it) => {
      return it.kind === "scalar" && typeof it.value === "string" ? [it.value.toUpperCase()] : [];
    });
    if (names.length < shapes.length) return undefined;
    return names.length > 0 ? names : ["GET"];
  }

  /** The fields that a value is known to have. */
  fieldsOf(holder: Placed | undefined): Map<string, Placed> {
    if (!holder) return new Map();
    const fields = this.shapes.of(holder.value).flatMap((shape) => {
      return shape.kind === "object" ? [...this.shapes.membersOf(shape.parts).fields] : [];
    });
    return this.placed(fields, holder.span);
  }

  /** The texts that a value can be. In a template, `{}` stands for each placeholder. */
  textsOf(holder: Placed | undefined): string[] {
    return (holder ? this.shapes.of(holder.value) : []).flatMap((shape) => {
      if (shape.kind !== "scalar") return [];
      return typeof shape.value === "string"
        ? shape.value
        : (shape.template?.texts.join("{}") ?? []);
    });
  }

  /** The inside of a constant has no place of its own, so it gets that of its wire. */
  private placed(fields: Iterable<[string, Placed]>, around: Placed["span"]): Map<string, Placed> {
    const entries = [...fields].map(([name, { value, span }]): [string, Placed] => {
      return [name, { value, span: span === this.graph.span ? around : span }];
    });
    return new Map(entries);
  }
}
