import fc from "fast-check";
import type { Body, Expression, Handle, Program, Target, ToolBlock } from "./program.js";
import { SCALARS, TOOLS } from "./world.js";

/** What can be read at some place. Only earlier names can, so there are no cycles. */
interface Place {
  records: string[];
  tools: string[];
  /** Aliases, and the plain outputs of defines and of `o`. */
  values: { root: string; steps: string[] }[];
  defines: string[];
  loops: number;
  isInDefine: boolean;
}

const STEPS = [["v"], ["w"], ["v"], ["w"], ["sub", "v"], ["sub"], ["items", 0, "v"], ["no", "v"]];
const isPlain = ({ wires }: Target) => !["loop", "block"].includes(wires[0].kind);

/** Builds a program from a list of choices. Zero is the simplest choice, so programs shrink. */
class Generator {
  private names = 0;
  private next = 0;
  private readonly blocks: ToolBlock[] = [];
  private readonly defines: Program["defines"] = [];

  constructor(private readonly choices: number[]) {}

  private roll = (sides: number) => (this.choices[this.next++] ?? 0) % sides;
  private oneIn = (sides: number) => this.roll(sides) === sides - 1;
  private pick = <T>(options: readonly T[]): T => options[this.roll(options.length)];
  private name = (prefix: string) => `${prefix}${++this.names}`;
  private upTo = <T>(most: number, make: () => T): T[] =>
    Array.from({ length: this.roll(most + 1) }, make);

  program(): Program {
    const top = (isInDefine): Place => {
      return { records: ["i"], tools: [], values: [], defines: [], loops: 0, isInDefine };
    };
    this.upTo(2, () => this.blocks.push(this.toolBlock()));
    this.upTo(2, () => this.defines.push({ body: this.body(top(true)), name: this.name("def") }));
    return { blocks: this.blocks, defines: this.defines, bridge: this.body(top(false)) };
  }

  private callee(): string {
    if (this.blocks.length > 0 && this.oneIn(3)) return this.pick(this.blocks).name;
    return this.pick(Object.keys(TOOLS));
  }

  private toolBlock(): ToolBlock {
    const handles: Handle[] = [];
    const value = (): Expression => {
      if (!this.oneIn(3)) return this.literal();
      const name = this.name("login");
      const callee = this.pick(Object.keys(TOOLS));
      handles.push({ name, callee, memoize: false, inputs: [siteOf(name)] });
      return { kind: "path", root: name, steps: ["v"] };
    };
    const inputs = [{ name: this.pick(["v", "w", "token"]), wires: [value()] }];
    const fallback: Expression = { kind: "literal", value: { v: "spare", items: [{ v: 1 }] } };
    const onError = this.roll(3) > 0 ? this.pick([fallback, fallback, value()]) : undefined;
    return { name: this.name("block"), base: this.callee(), handles, inputs, onError };
  }

  private body(outer: Place): Body {
    const place = structuredClone(outer);
    const body: Body = { handles: [], aliases: [], forces: [], fields: [] };
    this.upTo(place.isInDefine ? 2 : 4, () => this.declare(body, place));
    for (let left = this.roll(place.isInDefine ? 2 : 3); left >= 0; left--) {
      const field = { name: this.name("f"), wires: this.fieldWires(place) };
      body.fields.push(field);
      if (place.loops === 0 && this.isValue(field)) {
        place.values.push({ root: "o", steps: [field.name] });
      }
    }
    return body;
  }

  /** Whether the field is a plain value, rather than something that a selection looks through. */
  private isValue(field: Target): boolean {
    const [wire] = field.wires;
    const handle = wire.kind === "pipe" ? wire.handle : wire.kind === "path" ? wire.root : "";
    const isWhole = wire.kind !== "path" || wire.steps.length === 0;
    return isPlain(field) && !(handle.startsWith("d") && isWhole);
  }

  private declare(body: Body, place: Place): void {
    const kind = this.pick(["tool", "alias", "tool", "define"]);
    if (kind === "define" && this.defines.length > 0) return this.declareDefine(body, place);
    const name = this.name(kind === "alias" ? "a" : "t");
    if (kind === "alias") {
      body.aliases.push({ name, wires: [this.expression(place, 2, place.loops)] });
      place.values.push({ root: name, steps: [] });
    } else {
      const spread = this.oneIn(6) ? this.path(place, ["sub"]) : undefined;
      const inputs = [siteOf(name), ...this.inputs(place, ["v", "w"].slice(0, this.roll(3)))];
      body.handles.push({ name, callee: this.callee(), memoize: this.oneIn(3), spread, inputs });
      place.tools.push(name);
      place.records.push(name);
    }
    if (!place.isInDefine && this.oneIn(12)) body.forces.push({ name, isDetached: this.oneIn(3) });
  }

  private declareDefine(body: Body, place: Place): void {
    const name = this.name("d");
    const define = this.pick(this.defines);
    const inputs = this.inputs(place, ["v", "w"]);
    for (const key of ["sub", "items"])
      inputs.push({ name: key, wires: [this.path(place, [key])] });
    body.handles.push({ name, callee: define.name, memoize: false, inputs });
    place.defines.push(name);
    for (const field of define.body.fields.filter((field) => this.isValue(field))) {
      place.values.push({ root: name, steps: [field.name] });
    }
  }

  private inputs(place: Place, names: string[]): Target[] {
    const wires = () => (this.oneIn(8) ? this.alternatives(place, 0) : [this.expression(place, 1)]);
    return names.map((name) => ({ name, wires: wires() }));
  }

  private fieldWires(place: Place): Expression[] {
    if (place.loops > 0 && this.oneIn(4)) return [this.guard(place)];
    const kind = this.pick([
      "value",
      "loop",
      "loop",
      "value",
      "several",
      "loop",
      "block",
      "define",
    ]);
    if (kind === "several") return this.alternatives(place, place.loops);
    if (kind === "loop" && place.loops < (place.isInDefine ? 1 : 3)) return [this.loop(place)];
    if (kind === "block") {
      const spread = this.oneIn(2) ? this.path(place, ["sub"]) : undefined;
      return [{ kind: "block", spread, targets: this.inputs(place, ["v", "z"]) }];
    }
    if (kind === "define" && place.defines.length > 0) {
      const root = this.pick(place.defines);
      if (this.oneIn(2)) return [{ kind: "path", root, steps: [] }];
      return [{ kind: "pipe", handle: root, source: this.path(place), isSafe: false }];
    }
    return [this.expression(place, 2, place.loops)];
  }

  private guard(place: Place): Expression {
    const kind = this.pick(["??", "||", "catch"] as const);
    return { kind, left: this.expression(place, this.roll(2)), right: this.exit(place.loops) };
  }

  private exit(loops: number): Expression {
    return { kind: this.pick(["continue", "break"] as const), levels: 1 + this.roll(loops) };
  }

  private loop(place: Place): Expression {
    const element = this.name("x");
    const items = () => this.path(place, ["items"]);
    const source: Expression = this.oneIn(5)
      ? { kind: this.pick(["??", "catch"] as const), left: items(), right: items() }
      : items();
    const records = [...place.records, element, element, element];
    const body = this.body({ ...place, records, loops: place.loops + 1 });
    return { kind: "loop", source, element, body };
  }

  /** Each starts with a source whose cost the language states. */
  private alternatives(place: Place, exits: number): Expression[] {
    const records = place.isInDefine ? place.tools : ["i", ...place.tools];
    const wire = (): Expression => {
      if (records.length === 0) return this.literal();
      const left = this.path({ ...place, records });
      if (!this.oneIn(3)) return left;
      const kind = this.pick(["??", "||", "catch"] as const);
      return { kind, left, right: this.fallback(place, 0, exits) };
    };
    return [wire(), wire(), ...this.upTo(1, wire)];
  }

  private literal(): Expression {
    return { kind: "literal", value: this.pick(SCALARS) };
  }

  private path(place: Place, steps = this.pick<(string | number)[]>(STEPS)): Expression {
    const safeAt = this.oneIn(4) ? this.pick([0, steps.length - 1]) : undefined;
    const roots = this.oneIn(3) && place.tools.length > 0 ? place.tools : place.records;
    return { kind: "path", root: this.pick(roots), steps, safeAt };
  }

  private leaf(place: Place): Expression {
    if (this.oneIn(8)) return this.literal();
    if (place.values.length === 0 || !this.oneIn(3)) return this.path(place);
    const { root, steps } = this.pick(place.values);
    if (!this.oneIn(5)) return { kind: "path", root, steps };
    return { kind: "path", root, steps: steps.length > 0 ? steps : ["v"], safeAt: 0 };
  }

  private fallback(place: Place, depth: number, exits: number): Expression {
    if (exits > 0 && this.oneIn(2)) return this.exit(exits);
    if (this.oneIn(6)) return { kind: "throw", message: this.name("thrown") };
    return this.expression(place, depth, exits);
  }

  /** `exits` is the number of loops that a `continue` or `break` here may leave. */
  private expression(place: Place, depth: number, exits = 0): Expression {
    if (depth === 0) return this.leaf(place);
    const operand = () => this.expression(place, depth - 1);
    const fallback = () => this.fallback(place, depth - 1, exits);
    switch (
      this.pick(["leaf", "gate", "gate", "gate", "conditional", "operator", "pipe", "text"])
    ) {
      case "gate": {
        const kind = this.pick(["??", "||", "catch"] as const);
        return { kind, left: this.expression(place, depth - 1, exits), right: fallback() };
      }
      case "conditional":
        return { kind: "conditional", test: operand(), left: fallback(), right: fallback() };
      case "operator": {
        const kind = this.pick(["+", "==", "<", "and", "or"] as const);
        return { kind, left: operand(), right: operand() };
      }
      case "text":
        return { kind: "template", left: this.path(place), right: this.path(place) };
      case "pipe": {
        if (place.tools.length === 0) return this.leaf(place);
        const handle = this.pick(place.tools);
        return { kind: "pipe", handle, source: operand(), isSafe: this.oneIn(4) };
      }
      default:
        return this.leaf(place);
    }
  }

  /** Some of the output's paths. A block with a spread is taken whole or not at all. */
  selection(fields: Target[], handles: Handle[]): string[] {
    return fields.flatMap(({ name, wires: [wire] }) => {
      if (this.oneIn(3)) return [];
      const inner = this.oneIn(3) ? [] : this.selectionIn(wire, handles);
      return inner.length > 0 ? inner.map((path) => `${name}.${path}`) : [name];
    });
  }

  private selectionIn(wire: Expression, handles: Handle[]): string[] {
    if (wire.kind === "block") return wire.spread ? [] : this.selection(wire.targets, handles);
    let body = wire.kind === "loop" ? wire.body : undefined;
    if (!body && !this.isValue({ name: "", wires: [wire] })) {
      const { callee } = handles.find(({ name }) => name === (wire["root"] ?? wire["handle"]));
      body = this.defines.find(({ name }) => name === callee).body;
    }
    return body ? this.selection(body.fields, [...handles, ...body.handles]) : [];
  }
}

/** Tells the calls of one declaration from those of another. */
function siteOf(name: string): Target {
  return { name: "site", wires: [{ kind: "literal", value: name }] };
}

export interface Scenario {
  program: Program;
  requestedFields: string[];
  partialSuccess: boolean;
  /** Decides the input and what tools return. */
  salt: number;
  /** Decides which of the open calls finishes next. */
  schedule: number[];
}

const choices = (maxLength) => fc.noBias(fc.array(fc.nat(5039), { maxLength, size: "max" }));

const circumstances = fc.record({
  partialSuccess: fc.boolean(),
  salt: fc.noBias(fc.nat()),
  schedule: choices(20),
});

/** Scenarios that share a program and a selection, since planning costs more than running. */
export const families: fc.Arbitrary<Scenario[]> = fc
  .tuple(
    choices(900),
    fc.boolean(),
    fc.noBias(fc.array(circumstances, { minLength: 1, maxLength: 9 })),
  )
  .map(([tape, selects, variants]) => {
    const generator = new Generator(tape);
    const program = generator.program();
    const { fields, handles } = program.bridge;
    const requestedFields = selects ? generator.selection(fields, handles) : [];
    return variants.map((variant) => ({ program, requestedFields, ...variant }));
  });
