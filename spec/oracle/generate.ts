import {
  ARITHMETIC,
  EQUALITIES,
  forcesIn,
  forcesOf,
  layersOf,
  ORDERINGS,
  reachOf,
  WHOLE,
  type Body,
  type Expression,
  type Handle,
  type Program,
  type Target,
  type ToolBlock,
} from "./program.js";
import { trim } from "./trim.js";
import { diceFor, SCALARS, TOOLS, WRITE_TOOLS } from "./world.js";

type Path = Expression & { kind: "path" };

/** What can be read at some place. Only earlier names can, so there are no cycles. */
interface Place {
  records: string[];
  tools: string[];
  /** Aliases, and the outputs of defines and of `o`, by what they hold. */
  values: Path[];
  lists: Path[];
  objects: Path[];
  defines: string[];
  loops: number;
  isInDefine: boolean;
  /** On the right of a `catch`. */
  hasError?: boolean;
}

const STEPS = [["v"], ["w"], ["v"], ["w"], ["sub", "v"], ["sub"], ["items", 0, "v"], ["no", "v"]];
const LIST_STEPS = [["length"], ["length"], [0, "v"], [-1, "w"], [0, "items", "length"], []];
const OBJECT_STEPS = [["v"], ["w"], ["no"], ["sub", "no"], ["sub", "v"]];

const pathTo = (root: string, ...steps: Path["steps"]): Path => ({ kind: "path", root, steps });

const copyOf = (path: Path): Path => ({ ...path, steps: [...path.steps] });
const literal = (value: unknown): Expression => ({ kind: "literal", value });
const entry = (name: string, wire: Expression): Target => ({ name, wires: [wire] });

/** Builds a program from a number of rolls. After those it rolls zero, which is the simplest choice. */
class Generator {
  private names = 0;
  private readonly blocks: ToolBlock[] = [];
  private readonly defines: Program["defines"] = [];
  /** The fields behind each alias or define handle that stands for rows or an object. */
  private readonly shapes = new Map<string, Target[]>();
  private readonly lists = new Set<Expression>();
  /** Without it there is no `catch`, `?.` on a handle, second wire or `throw`. */
  catches = true;
  /** With it, no force is detached: the answer would not wait to see whether that one panics. */
  private panics = false;
  /** With it, loops are mostly guards that wait, and effects that those have to hold. */
  private isTense = false;
  private undoes = false;

  constructor(
    private readonly dice: (sides: number) => number,
    private rolls: number,
    private readonly isMutation: boolean,
  ) {}

  private roll = (sides: number) => (this.rolls-- > 0 ? this.dice(sides) : 0);
  private oneIn = (sides: number) => this.roll(sides) === sides - 1;
  private pick = <T>(options: readonly T[]): T => options[this.roll(options.length)];
  private name = (prefix: string) => `${prefix}${++this.names}`;
  private upTo = <T>(most: number, make: () => T): T[] =>
    Array.from({ length: this.roll(most + 1) }, make);
  private gate = () => this.pick((["??", "||", "catch"] as const).slice(0, this.catches ? 3 : 2));
  private rescue = () => (this.catches && !this.oneIn(3) ? "catch" : "??");

  program(): Program {
    const top = (isInDefine): Place => {
      const named = { tools: [], values: [], lists: [], objects: [], defines: [] };
      return { ...named, records: ["i"], loops: 0, isInDefine };
    };
    this.catches = !this.oneIn(4);
    this.panics = this.oneIn(2);
    this.isTense = this.oneIn(2);
    this.undoes = this.isMutation && this.oneIn(2);
    const constants = {
      k: this.pick(SCALARS),
      table: { v: 2, w: null, sub: { v: "3" }, items: [{ v: 1 }, { v: 0, w: "a" }] },
    };
    this.upTo(2, () => this.blocks.push(this.toolBlock()));
    this.upTo(2, () => this.defines.push({ body: this.body(top(true)), name: this.name("def") }));
    const { blocks, defines, isMutation } = this;
    return { constants, blocks, defines, bridge: this.body(top(false)), isMutation };
  }

  private callee(): string {
    if (this.blocks.length > 0 && this.oneIn(2)) return this.pick(this.blocks).name;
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
    const left = pathTo("error", "status");
    const test: Expression = { kind: "==", left, right: literal(this.pick([404, 500])) };
    const right: Expression = { kind: "raise", source: pathTo("error") };
    const choosy: Expression = { kind: "conditional", test, left: fallback, right };
    const onError = this.roll(3) > 0 ? this.pick([choosy, fallback, choosy, value()]) : undefined;
    return { name: this.name("block"), base: this.callee(), handles, inputs, onError };
  }

  private body(outer: Place, isScalar = false): Body {
    const place = { ...outer };
    for (const key in place) if (Array.isArray(place[key])) place[key] = [...place[key]];
    const body: Body = { handles: [], aliases: [], forces: [], fields: [] };
    this.upTo(place.isInDefine ? 2 : place.loops > 0 ? 3 : 4, () => this.declare(body, place));
    if (this.isTense) this.addTension(body, place);
    if (this.isMutation && !place.isInDefine && this.oneIn(2)) this.addCheck(body, place);
    if (isScalar) {
      body.aliases.push(
        ...body.fields.splice(0).map(({ wires }) => entry(this.name("a"), wires[0])),
      );
      body.fields.push(entry(WHOLE, this.scalar(place)));
      return body;
    }
    for (let left = this.roll(place.isInDefine ? 2 : 3); left >= 0; left--) {
      const wires = this.fieldWires(place);
      const field = { name: this.fieldName(wires, body.fields), wires };
      body.fields.push(field);
      if (place.loops === 0) this.offer(pathTo("o", field.name), wires, place);
    }
    return body;
  }

  /** A forced read that needs no write, anywhere among the other forces. */
  private addCheck(body: Body, place: Place): void {
    const name = this.name("permit");
    const element = place.records.findLast((it) => it.startsWith("x"));
    const inputs = [
      siteOf(name),
      ...(element
        ? [entry("of", { kind: "catch", left: pathTo(element, "v"), right: literal(0) })]
        : []),
    ];
    body.handles.push({ name, callee: "permit", memoize: false, inputs });
    body.forces.splice(this.roll(body.forces.length + 1), 0, { name, isDetached: false });
  }

  private scalar(place: Place): Expression {
    const kind = this.pick(["value", "guard", "literal", "standard"]);
    if (kind === "guard") return this.guard(place);
    if (kind === "literal") return this.collection(place, 1, place.loops);
    return kind === "standard" ? this.standard(place) : this.expression(place, 1, place.loops);
  }

  /** Rows for guards to look at, and a guard with a panic that only dropped elements would meet. */
  private addTension(body: Body, place: Place): void {
    if (place.loops > 0) this.declareTool(body, place);
    if (this.hasRoom(place) && this.oneIn(2)) this.declareAlias("rows", body, place);
    if (place.loops === 0) return;
    const left = this.test(body, place);
    const wires: Expression[] = [{ kind: "||", left, right: this.exit(place.loops) }];
    if (this.panics) {
      const tested = this.oneIn(4) ? this.test(body, place) : structuredClone(left);
      const right = { kind: "panic", message: this.name("panic") } as const;
      wires.splice(this.roll(2), 0, { kind: "||", left: tested, right });
    }
    for (const wire of wires) {
      const shown = this.oneIn(3) ? this.aliased(wire, body) : wire;
      body.fields.push(entry(this.name("f"), shown));
    }
  }

  private test(body: Body, place: Place): Expression {
    const kind = this.pick(["call", "call", "length", "count", "object", "row", "row"]);
    if (kind === "row" && place.lists.length > 0) {
      const { root, steps } = this.pick(place.lists);
      return pathTo(root, ...steps, 0, "v");
    }
    if (kind === "object" && place.objects.length > 0) {
      return this.guarded(this.object(place), place, { kind: "literal", value: null });
    }
    if (kind === "call" || place.lists.length === 0) return pathTo(this.pick(place.tools), "v");
    const { root, steps } = this.pick(place.lists);
    const left = pathTo(root, ...steps, "length");
    if (kind === "length") return left;
    return { kind: ">", left: this.oneIn(2) ? left : this.aliased(left, body), right: literal(1) };
  }

  private aliased(wire: Expression, body: Body): Path {
    body.aliases.push(entry(this.name("a"), wire));
    return pathTo(body.aliases.at(-1).name);
  }

  /** Where it can, a row looks like a tool's result, so that the same paths find something in both. */
  private fieldName([wire]: Expression[], earlier: Target[]): string {
    const usual = this.lists.has(wire) ? ["items"] : wire.kind === "block" ? ["sub"] : ["v", "w"];
    const free = usual.find((name) => !earlier.some((it) => it.name === name));
    return free && !wire["spread"] && !this.isDefine(wire) ? free : this.name("f");
  }

  private isDefine(wire: Expression): boolean {
    const isWhole = wire.kind === "pipe" || (wire.kind === "path" && wire.steps.length === 0);
    return isWhole && (wire["root"] ?? wire["handle"]).startsWith("d");
  }

  /** Lets what comes later read these wires. */
  private offer(path: Path, [wire]: Expression[], place: Place): void {
    if (wire["spread"] || this.isDefine(wire)) return;
    if (wire.kind === "object") {
      // Only an alias without exits or forces, whose entries have no bearing on each other.
      const forces = forcesIn([wire], { defines: this.defines });
      if (path.root !== "o" && reachOf([wire]) + forces.length === 0) place.objects.push(path);
      return;
    }
    if (wire.kind !== "block") {
      return void (this.lists.has(wire) ? place.lists : place.values).push(path);
    }
    place.objects.push(path);
    for (const { name, wires } of wire.targets) {
      this.offer(pathTo(path.root, ...path.steps, name), wires, place);
    }
  }

  private declare(body: Body, place: Place): void {
    const kind = this.pick(["tool", "alias", "tool", "define", "rows", "define", "tool", "object"]);
    let name: string;
    if (kind === "define" && this.defines.length > 0) name = this.declareDefine(body, place);
    else if (kind === "tool" || kind === "define") name = this.declareTool(body, place);
    else name = this.declareAlias(kind, body, place);
    if (this.oneIn(place.loops > 0 ? 5 : 12)) {
      body.forces.push({ name, isDetached: !this.panics && this.oneIn(2) });
    }
  }

  private declareTool(body: Body, place: Place): string {
    const name = this.name("t");
    const spread = this.oneIn(6) ? this.plainPath(place, ["sub"]) : undefined;
    const inputs = [siteOf(name), ...this.inputs(place, ["v", "w"].slice(0, this.roll(3)))];
    const callee = this.callee();
    const writes = WRITE_TOOLS.includes(layersOf(callee, { blocks: this.blocks } as Program).tool);
    const memoize = this.oneIn(3);
    const hasUndo = this.undoes && writes && !this.oneIn(5);
    body.handles.push({ name, callee, memoize, spread, inputs, hasUndo });
    if (this.isMutation && writes && this.oneIn(4)) body.forces.push({ name, isDetached: false });
    place.tools.push(name);
    place.records.push(name);
    return name;
  }

  private declareAlias(kind: string, body: Body, place: Place): string {
    const name = this.name("a");
    const isObject = kind === "object" && place.objects.length > 0;
    let wire: Expression;
    if (isObject) wire = this.guarded(this.object(place), place);
    else if (kind === "rows" && this.hasRoom(place)) wire = this.rows(place);
    else if (kind === "object") wire = this.collection(place, 1, place.loops);
    else wire = this.expression(place, 2, place.loops);
    body.aliases.push({ name, wires: [wire] });
    this.shapes.set(name, this.shapeOf(wire));
    this.offer(pathTo(name), [wire], place);
    if (isObject) place.records.push(name);
    return name;
  }

  private declareDefine(body: Body, place: Place): string {
    const name = this.name("d");
    const define = this.pick(this.defines);
    const inputs = this.inputs(place, ["v", "w"]);
    inputs.push({ name: "sub", wires: [this.path(place, ["sub"])] });
    inputs.push({ name: "items", wires: [this.list(place)] });
    body.handles.push({ name, callee: define.name, memoize: false, inputs });
    if (forcesOf(define.body, { defines: this.defines }).length === 0) place.defines.push(name);
    place.objects.push(pathTo(name));
    this.shapes.set(name, define.body.fields);
    for (const field of define.body.fields) {
      this.offer(pathTo(name, field.name), field.wires, place);
    }
    return name;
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
      "object",
      "literal",
    ]);
    if (kind === "literal") {
      const collection = this.collection(place, 1, place.loops);
      return [this.oneIn(3) ? this.guarded(collection, place) : collection];
    }
    if (kind === "several") return this.alternatives(place, place.loops);
    if (kind === "loop" && place.lists.length > 0 && this.oneIn(5)) return [this.list(place)];
    if (kind === "loop" && this.hasRoom(place)) return [this.rows(place)];
    if (kind === "block") return [this.block(place)];
    if (kind === "object" && place.defines.length > 0 && this.oneIn(2)) {
      const handle = this.pick(place.defines);
      if (this.oneIn(2)) return [pathTo(handle)];
      const targets = this.oneIn(2) ? this.arguments(place) : undefined;
      const source = this.path(place);
      const pipe = { kind: "pipe", handle, source, isSafe: false, targets } as const;
      return [this.oneIn(2) ? this.guarded(pipe, place) : pipe];
    }
    if (kind === "object" && place.objects.length > 0) {
      return [this.guarded(this.object(place), place)];
    }
    return [this.expression(place, 2, place.loops)];
  }

  private block(place: Place): Expression {
    const targets = this.inputs(place, ["v", "w"]);
    if (this.oneIn(3)) return { kind: "block", spread: this.plainPath(place, ["sub"]), targets };
    for (const name of ["sub", "other"].slice(0, this.roll(3))) {
      targets.push({ name, wires: [{ kind: "block", targets: this.inputs(place, ["v"]) }] });
    }
    return { kind: "block", targets };
  }

  /** A list or an object. It starts with a path, or it would be a constant. */
  private collection(place: Place, depth: number, exits: number): Expression {
    const item = (): Expression => {
      if (exits > 0 && this.oneIn(3)) {
        return { kind: this.gate(), left: this.leaf(place), right: this.exit(exits) };
      }
      if (place.lists.length > 0 && this.oneIn(6)) return this.list(place);
      if (depth > 0 && this.oneIn(6)) return this.collection(place, depth - 1, exits);
      return this.expression(place, depth, exits);
    };
    const items = [this.path(place), item(), ...this.upTo(1, item)];
    if (this.oneIn(3)) return { kind: "list", items };
    const targets = items.map((wire, index) => entry(["w", "v", "sub"][index], wire));
    if (depth > 0 && this.hasRoom(place) && this.oneIn(6)) {
      // Its exits would reach further than those of the literal may.
      if (exits === place.loops && !place.hasError) targets.push(entry("items", this.loop(place)));
    }
    return { kind: "object", targets };
  }

  private arguments(place: Place): Target[] {
    return ["w", "v"].slice(this.roll(2)).map((name) => entry(name, this.leaf(place)));
  }

  private standard(place: Place): Expression {
    const isSum = this.oneIn(3);
    const source = isSum ? this.projection(place) : this.leaf(place);
    const handle = isSum ? "std.arr.sum" : "std.num.round";
    return { kind: "pipe", handle, source, isSafe: false, targets: this.oneIn(2) ? [] : undefined };
  }

  private projection(place: Place): Expression {
    const element = this.name("each");
    const steps = this.pick<Path["steps"]>(STEPS);
    const left: Path = { ...pathTo(element, ...steps), safeAt: steps.length };
    const fields = [entry(WHOLE, { kind: "??", left, right: literal(null) })];
    const body = { handles: [], aliases: [], forces: [], fields };
    return { kind: "loop", source: this.list(place), element, body, isProjection: true };
  }

  private lookup(place: Place): Expression {
    if (this.oneIn(3)) {
      return { kind: "lookup", left: this.list(place), right: this.leaf(place), isLenient: false };
    }
    const isObject = place.objects.length > 0 && this.oneIn(3);
    const left = isObject ? this.object(place) : this.path(place, ["sub"]);
    const right: Expression = this.oneIn(4)
      ? this.leaf(place)
      : { kind: "conditional", test: this.leaf(place), left: literal("v"), right: literal("w") };
    return { kind: "lookup", left, right, isLenient: !isObject && this.oneIn(3) };
  }

  /** `throw error`, or an object that may take its message from `error`. */
  private raise(place: Place): Expression {
    if (place.hasError && this.oneIn(2)) return { kind: "raise", source: pathTo("error") };
    const message = place.hasError ? pathTo("error", "message") : literal(this.name("thrown"));
    const targets = [entry("message", message), entry("why", this.plainPath(place))];
    if (this.oneIn(2)) targets.push(entry("code", literal("OWN")));
    return { kind: "raise", source: { kind: "object", targets } };
  }

  /** A gate or a `catch`, whose right side may then read `error`. */
  private chain(
    kind: "??" | "||" | "catch",
    left: Expression,
    place: Place,
    depth: number,
    exits: number,
  ): Expression {
    if (kind !== "catch" || this.oneIn(2)) {
      return { kind, left, right: this.fallback(place, depth, exits) };
    }
    const inner = { ...place, hasError: true };
    if (this.oneIn(3)) return { kind, left, right: this.raise(inner) };
    const branch = () => this.fallback(inner, depth, exits);
    if (this.oneIn(2)) return { kind, left, right: branch() };
    const test = pathTo("error", this.pick(["status", "code"]));
    return {
      kind,
      left,
      right: { kind: "conditional", test, left: branch(), right: this.raise(inner) },
    };
  }

  private object = (place: Place): Path => copyOf(this.pick(place.objects));

  /** Rows or an object, with something to fall back on. */
  private guarded(left: Expression, place: Place, other?: Expression): Expression {
    if (!other && this.oneIn(4)) return this.chain(this.rescue(), left, place, 0, place.loops);
    const right = other ?? this.fallback(place, 0, place.loops);
    if (!this.oneIn(5)) return { kind: this.rescue(), left, right };
    return { kind: "conditional", test: this.leaf(place), left, right };
  }

  private guard(place: Place): Expression {
    const left = this.expression(place, this.roll(2));
    return { kind: this.gate(), left, right: this.exit(place.loops) };
  }

  private exit(loops: number): Expression {
    return { kind: this.pick(["continue", "break"] as const), levels: 1 + this.roll(loops) };
  }

  /** Whether another loop fits, before programs get too slow to plan. */
  private hasRoom = (place: Place) => place.loops < (place.isInDefine ? 1 : 3) && this.names < 45;

  private rows(place: Place): Expression {
    let rows = this.oneIn(10) ? this.projection(place) : this.loop(place);
    if (this.oneIn(4)) {
      rows = this.guarded(rows, place, this.oneIn(2) ? this.list(place) : undefined);
    }
    this.lists.add(rows);
    return rows;
  }

  private list(place: Place): Expression {
    const isRows = place.lists.length > 0 && !this.oneIn(3);
    const list = isRows ? copyOf(this.pick(place.lists)) : this.path(place, ["items"]);
    this.lists.add(list);
    return list;
  }

  private loop(place: Place): Expression {
    const element = this.name("x");
    const source: Expression = this.oneIn(5)
      ? { kind: this.rescue(), left: this.list(place), right: this.list(place) }
      : this.list(place);
    const records = [...place.records, element, element, element];
    const body = this.body({ ...place, records, loops: place.loops + 1 }, this.oneIn(6));
    return { kind: "loop", source, element, body };
  }

  private alternatives(place: Place, exits: number): Expression[] {
    const wire = (): Expression => {
      if (place.objects.length > 0 && this.oneIn(8)) {
        return this.guarded(this.object(place), place, this.literal());
      }
      const left = this.oneIn(8) ? this.list(place) : this.plainPath(place);
      if (!this.oneIn(3)) return left;
      return { kind: this.gate(), left, right: this.fallback(place, 0, exits) };
    };
    return this.catches ? [wire(), wire(), ...this.upTo(1, wire)] : [wire()];
  }

  private literal(): Expression {
    return { kind: "literal", value: this.pick(SCALARS) };
  }

  private path(place: Place, steps = this.pick<Path["steps"]>(STEPS)): Path {
    if (this.oneIn(16)) return pathTo("c", "table", ...steps);
    const roots = this.oneIn(3) && place.tools.length > 0 ? place.tools : place.records;
    return this.softened(pathTo(this.pick(roots), ...steps));
  }

  /** Into data that the program did not build. */
  private plainPath(place: Place, steps = this.pick<Path["steps"]>(STEPS)): Path {
    const records = place.isInDefine ? place.tools : ["i", ...place.tools];
    return records.length > 0
      ? this.path({ ...place, records }, steps)
      : pathTo("c", "table", ...steps);
  }

  private softened(path: Path): Path {
    const safeAt = this.pick([0, path.steps.length - 1]);
    const isPossible = typeof path.steps[safeAt] === "string" && (this.catches || safeAt > 0);
    return isPossible && this.oneIn(this.catches ? 4 : 1) ? { ...path, safeAt } : path;
  }

  private leaf(place: Place): Expression {
    const below = ({ root, steps }: Path, more: Path["steps"]) =>
      this.softened(pathTo(root, ...steps, ...more));
    if (place.hasError && this.oneIn(2)) return pathTo("error", this.pick(["code", "status"]));
    if (this.oneIn(8)) return this.oneIn(3) ? pathTo("c", "k") : this.literal();
    if (place.lists.length > 0 && this.oneIn(5)) {
      return below(this.pick(place.lists), this.pick<Path["steps"]>(LIST_STEPS));
    }
    if (place.objects.length > 0 && this.oneIn(8)) {
      return below(this.pick(place.objects), this.pick(OBJECT_STEPS));
    }
    if (place.values.length === 0 || !this.oneIn(3)) return this.path(place);
    return below(this.pick(place.values), this.oneIn(8) ? ["v"] : []);
  }

  private fallback(place: Place, depth: number, exits: number): Expression {
    if (exits > 0 && this.oneIn(2)) return this.exit(exits);
    if (this.panics && this.oneIn(place.loops > 0 ? 3 : 12)) {
      return { kind: "panic", message: this.name("panic") };
    }
    if (this.catches && this.oneIn(6)) {
      return this.oneIn(2) ? this.raise(place) : { kind: "throw", message: this.name("thrown") };
    }
    return this.expression(place, depth, exits);
  }

  /** `exits` is the number of loops that a `continue` or `break` here may leave. */
  private expression(place: Place, depth: number, exits = 0): Expression {
    if (depth === 0) return this.leaf(place);
    const operand = () =>
      place.objects.length > 0 && this.oneIn(12)
        ? this.object(place)
        : this.expression(place, depth - 1);
    const fallback = () => this.fallback(place, depth - 1, exits);
    switch (
      this.pick([
        "leaf",
        "gate",
        "gate",
        "gate",
        "conditional",
        "operator",
        "operator",
        "pipe",
        "text",
        "gate",
        "shaping",
        "shaping",
      ])
    ) {
      case "gate":
        return this.chain(
          this.gate(),
          this.expression(place, depth - 1, exits),
          place,
          depth - 1,
          exits,
        );
      case "shaping":
        return this.shaping(place, depth - 1, exits);
      case "conditional":
        return { kind: "conditional", test: operand(), left: fallback(), right: fallback() };
      case "operator": {
        const kind = this.pick([
          ...ARITHMETIC,
          ...ORDERINGS,
          ...EQUALITIES,
          "and",
          "or",
          "not",
          "negative",
        ] as const);
        if (kind === "not" || kind === "negative") return { kind, source: operand() };
        if (kind !== "==" && kind !== "!=") return { kind, left: operand(), right: operand() };
        // The language does not say when two objects that it made are the same one.
        return { kind, left: operand(), right: this.plainPath(place, [this.pick(["v", "w"])]) };
      }
      case "text":
        return { kind: "template", left: this.path(place), right: this.path(place) };
      case "pipe": {
        if (place.tools.length === 0) return this.leaf(place);
        const handle = this.pick(place.tools);
        return { kind: "pipe", handle, source: operand(), isSafe: this.catches && this.oneIn(4) };
      }
      default:
        return this.leaf(place);
    }
  }

  private shaping(place: Place, depth: number, exits: number): Expression {
    const kind = this.pick(["lookup", "standard", "call", "literal", "projection", "standard"]);
    if (kind === "standard") return this.standard(place);
    if (kind === "projection") return this.projection(place);
    // Behind a gate, since one that is a whole wire can be read entry by entry.
    if (kind === "literal") {
      return this.chain(this.rescue(), this.collection(place, 0, exits), place, 0, exits);
    }
    const handles = [...place.tools, ...place.defines];
    if (kind === "lookup" || handles.length === 0) return this.lookup(place);
    const handle = this.pick(handles);
    const source = this.expression(place, depth, handle.startsWith("t") ? exits : 0);
    const call = {
      kind: "pipe",
      handle,
      source,
      isSafe: false,
      targets: this.arguments(place),
    } as const;
    return { kind: "steps", source: call, steps: this.pick<Path["steps"]>(STEPS) };
  }

  /** Some of the output's paths, and a few that it lacks. A block with a spread is taken whole. */
  selection(fields: Target[]): string[] {
    return fields.flatMap(({ name, wires: [wire] }) => {
      if (this.oneIn(3)) return [];
      const shape = this.oneIn(3) ? [] : this.shapeOf(wire);
      const inner = shape.length > 0 && this.oneIn(5) ? ["no"] : this.selection(shape);
      return inner.length > 0 ? inner.map((path) => `${name}.${path}`) : [name];
    });
  }

  private shapeOf(wire?: Expression): Target[] {
    if (wire?.kind === "block") return wire.spread ? [] : wire.targets;
    if (wire?.kind === "object") return wire.targets;
    if (wire?.kind === "list") return wire.items.flatMap((item) => this.shapeOf(item));
    if (wire?.kind === "lookup") return [];
    if (wire?.kind === "loop") {
      const [{ name, wires }] = wire.body.fields;
      return name === WHOLE ? this.shapeOf(wires[0]) : wire.body.fields;
    }
    if (wire?.kind === "pipe") return this.shapes.get(wire.handle) ?? [];
    if (wire?.kind !== "path") return wire ? this.shapeOf(wire["left"]) : [];
    const into = (shape: Target[], key) =>
      this.shapeOf(shape.find(({ name }) => name === key)?.wires[0]);
    return wire.steps.reduce(into, this.shapes.get(wire.root) ?? []);
  }
}

/** Tells the calls of one declaration from those of another. */
function siteOf(name: string): Target {
  return { name: "site", wires: [{ kind: "literal", value: name }] };
}

export interface Scenario {
  program: Program;
  /** Whether the program has any way to throw a failure or to take one. */
  catches: boolean;
  requestedFields: string[];
  partialSuccess: boolean;
  /** Decides the input and what tools return. */
  salt: number;
  /** Decides which of the open calls finishes next. */
  schedule: number[];
}

/** Scenarios that share a program and a selection, since planning costs more than running. */
export function familyOf(seed: string, mostVariants: number, isMutation = false): Scenario[] {
  const roll = diceFor(`program ${seed}`);
  const generator = new Generator(roll, 100 + roll(isMutation ? 700 : 1400), isMutation);
  const program = generator.program();
  const { catches } = generator;
  const selects = roll(2) === 0 || !catches || isMutation;
  const requestedFields = selects ? generator.selection(program.bridge.fields) : [];
  // The others show that what nothing reads is never called.
  if (roll(8) > 0) trim(program);
  return Array.from({ length: 1 + roll(mostVariants) }, () => {
    const schedule = Array.from({ length: roll(21) }, () => roll(5040));
    const circumstances = { partialSuccess: roll(2) === 0, salt: roll(2 ** 24), schedule };
    return { program, catches, requestedFields, ...circumstances };
  });
}
