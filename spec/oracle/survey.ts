// What can be told from a program's text and a selection: above all, which fields are wanted where.
import {
  defineOf,
  forcesIn,
  guardsOf,
  hasInnerExit,
  layersOf,
  operandsOf,
  reachOf,
  readsError,
  WHOLE,
  type Body,
  type Expression,
  type Handle,
  type Program,
  type Target,
} from "./program.js";
import { once, STANDARD } from "./values.js";
import { costOfTool, WRITE_TOOLS } from "./world.js";

/** Field names, looking through lists. It ends in `*` for all below, or else asks only for existence. */
export type Want = string[];
export const ALL: Want = ["*"];

/** Stands for a field, where a row is tested for being there. */
const A_ROW = "(row)";

export function within(wants: Want[], name: string): Want[] {
  return wants.flatMap((want) =>
    want[0] === "*" ? [ALL] : want[0] === name ? [want.slice(1)] : [],
  );
}

/** An expression, a wire or a handle, in one copy of its define. */
export class Flow {
  /** From all its readers, since it is computed once. */
  wants: Want[] = [];
  /** The part of that which guards read for their verdicts. */
  guardWants: Want[] = [];
  /** Of a loop: a guard tests a part of its rows. */
  isTested = false;
  /** Of such a loop: its rows fail with any alias that is a guard. */
  checksAliases = false;
  /** A guard's decision rests on it. */
  isDeciding = false;
  calls = false;
  /** The depth of the outermost loop that it can leave, and that it can leave before any call. */
  exit = Infinity;
  earlyExit = Infinity;
  /** That of its first source. */
  cost?: number;
  fields?: Map<string, () => Flow>;
  isLiteral = false;
  /** It names a literal, and makes an object of its own from the entries. */
  isCopy = false;
  /** Hands a want on to what it reads. */
  pass: (want: Want) => void = () => {};

  constructor(...parts: Partial<Flow>[]) {
    Object.assign(this, ...parts);
  }

  ask(want: Want): void {
    const isSame = (it: Want) =>
      it.length === want.length && it.every((key, at) => key === want[at]);
    if (this.wants.some(isSame)) return;
    this.wants.push(want);
    this.pass(want);
  }
}

interface Scope {
  names: Record<string, () => Flow>;
  pipes: Record<string, (own: Flow["fields"], copy: string, depth: number) => Flow>;
  depth: number;
  copy: string;
  /** What runs whatever is selected. */
  duties: { flow: Flow; want: Want }[];
}

const least = (flows: Flow[], key: "exit" | "earlyExit") => Math.min(...flows.map((it) => it[key]));

/** Of operands that start together, or one after another. */
function traitsOf(flows: Flow[], isLazy = false): Partial<Flow> {
  const calling = flows.filter((it) => it.calls);
  const ahead = isLazy
    ? flows.slice(0, flows.indexOf(calling[0]) + 1)
    : calling.length > 1
      ? []
      : calling;
  return {
    calls: calling.length > 0,
    exit: least(flows, "exit"),
    earlyExit: least(calling.length > 0 ? ahead : flows, "earlyExit"),
    cost: flows.find((it) => it.cost !== undefined)?.cost,
  };
}

const pipeIds = new WeakMap<Expression, number>();
let pipeCount = 0;

/** Names the copy of a define that a pipe makes. */
export function copyForPipe(copy: string, pipe: Expression): string {
  if (!pipeIds.has(pipe)) pipeIds.set(pipe, ++pipeCount);
  return `${copy}/${pipeIds.get(pipe)}`;
}

export function surveyOf(program: Program, selection: Want[]): Survey {
  const isMade = program.isMutation
    ? new Survey(program, [ALL]).writes.map(({ wants }) => wants.length > 0)
    : [];
  return new Survey(program, selection, isMade);
}

/** Whatever a write rests on is settled like a decision, so it counts as an exit from every loop. */
const WRITE = 0;

export class Survey {
  /** The calls of tools that write, as they are met. */
  readonly writes: Flow[] = [];
  private readonly flows = new Map<Expression | Target, Map<string, Flow>>();
  private readonly all: Flow[] = [];
  /** Each asks for something that is tested on the way to an exit. */
  private readonly tests: (() => void)[] = [];
  /** Each looks at what those tests read of a loop. */
  private readonly afterTests: (() => void)[] = [];
  /** The guards of the loops that may run. */
  private readonly guards = new Set<Flow>();
  private phase: "decisions" | "values" | "verdicts" = "decisions";

  constructor(
    private readonly program: Program,
    selection: Want[],
    /** For each of `writes`: whether the program is a mutation that needs it. */
    private readonly isMade: boolean[] = [],
  ) {
    const root = this.topScope("", () => new Flow({ cost: 0 }), []);
    const blocks: Flow[] = [];
    for (const { handles, inputs, onError } of program.blocks) {
      const fields = [...inputs, ...(onError ? [{ name: "onError", wires: [onError] }] : [])];
      const names = { ...root.names, error: () => new Flow() };
      const block = this.body({ handles, aliases: [], forces: [], fields }, { ...root, names });
      blocks.push(block);
    }
    const output = this.body(program.bridge, root);

    for (const test of this.tests) test();
    for (const look of this.afterTests) look();
    for (const flow of this.all) {
      flow.isDeciding ||= flow.wants.length > 0;
      flow.wants = [];
    }
    this.phase = "values";
    for (const block of blocks) block.ask(ALL);
    for (const { flow, want } of root.duties) flow.ask(want);
    for (const want of selection) output.ask(want);

    const wants = this.all.map((flow) => flow.wants.splice(0));
    this.phase = "verdicts";
    for (const guard of this.guards) guard.ask([]);
    for (const [index, flow] of this.all.entries()) {
      flow.guardWants = flow.wants;
      flow.wants = wants[index];
    }
  }

  at(part: Expression | Target, copy: string): Flow {
    return this.flows.get(part).get(copy);
  }

  private flow(...parts: Partial<Flow>[]): Flow {
    this.all.push(new Flow(...parts));
    return this.all.at(-1);
  }

  private keep(part: Expression | Target, { copy }: Scope, flow: Flow): Flow {
    if (!this.flows.has(part)) this.flows.set(part, new Map());
    this.flows.get(part).set(copy, flow);
    return flow;
  }

  private topScope(copy: string, i: () => Flow, duties: Scope["duties"]): Scope {
    const standard = (own: Flow["fields"]) => this.call(this.object(own), 1);
    const pipes = Object.fromEntries(Object.keys(STANDARD).map((name) => [name, standard]));
    return { names: { i, c: () => new Flow({ cost: 0 }) }, pipes, depth: 0, copy, duties };
  }

  private body(body: Body, outer: Scope): Flow {
    const scope = { ...outer, names: { ...outer.names }, pipes: { ...outer.pipes } };
    const aliases = this.targets(body.aliases, scope);
    const fields = this.targets(body.fields, scope);
    Object.assign(scope.names, Object.fromEntries(aliases));
    // Its own fields may read it, so it cannot take its traits from them.
    scope.names.o ??= () => new Flow({ fields });
    for (const handle of body.handles) this.bind(handle, scope);
    for (const { name } of [...body.handles, ...body.aliases]) scope.names[name]();

    const result = fields.get(WHOLE)?.() ?? this.object(fields);
    for (const target of [...body.aliases, ...body.fields]) {
      if (this.isDuty(target)) scope.duties.push({ flow: this.at(target, scope.copy), want: [] });
    }
    for (const { name } of body.forces) scope.duties.push({ flow: scope.names[name](), want: ALL });
    return result;
  }

  private targets(targets: Target[], scope: Scope): Map<string, () => Flow> {
    return new Map(targets.map((it) => [it.name, once(() => this.target(it, scope))]));
  }

  private target(target: Target, scope: Scope): Flow {
    const wires = target.wires.map((wire) => {
      return target.wires.length === 1 ? this.wire(wire, scope) : this.expression(wire, scope);
    });
    if (wires[0].fields) return this.keep(target, scope, wires[0]);
    wires.sort((a, b) => (a.cost ?? 0) - (b.cost ?? 0));
    const flow = this.sequence(wires, "catch");
    flow.cost ??= 0;
    return this.keep(target, scope, flow);
  }

  private object(fields: Flow["fields"], spread?: Flow): Flow {
    const flows = [...fields.values()].map((field) => field());
    const pass = (want) => {
      spread?.ask(ALL);
      for (const [name, field] of fields) within([want], name).forEach((it) => field().ask(it));
    };
    return this.flow(traitsOf(spread ? [spread, ...flows] : flows), { fields, pass });
  }

  private bind(handle: Handle, scope: Scope): void {
    const inputs = this.targets(handle.inputs, scope);
    const spread = once(() => handle.spread && this.expression(handle.spread, scope));
    const define = defineOf(handle, this.program);
    const instance = (fields: Flow["fields"], copy: string, depth: number): Flow => {
      const input = this.object(new Map([...this.inherited(handle), ...fields]), spread());
      if (define) {
        return this.body(define.body, { ...this.topScope(copy, () => input, scope.duties), depth });
      }
      const { tool } = layersOf(handle.callee, this.program);
      const call = this.call(input, costOfTool(tool));
      const isWrite = WRITE_TOOLS.includes(tool) && !handle.name.startsWith("login");
      if (isWrite && this.isMade[this.writes.push(call) - 1]) {
        call.exit = WRITE;
        this.tests.push(() => call.ask(ALL));
      }
      return call;
    };
    scope.names[handle.name] = once(() =>
      instance(inputs, `${scope.copy}/${handle.name}`, scope.depth),
    );
    scope.pipes[handle.name] = (own, copy, depth) => {
      // A define that is piped into has no forces, and no guards outside its loops.
      return instance(new Map([...inputs, ...own]), copy, depth);
    };
  }

  /** The inputs from tool blocks, for whether they make a call. */
  private inherited({ callee }: Handle): [string, () => Flow][] {
    const inputs = layersOf(callee, this.program).blocks.flatMap((block) => block.inputs);
    return inputs.map(({ name, wires }) => [
      name,
      () => new Flow({ calls: wires[0].kind === "path" }),
    ]);
  }

  /** A call is made once, so a verdict has no part in its input. */
  private call(input: Flow, cost: number): Flow {
    const pass = () => this.phase === "verdicts" || input.ask(ALL);
    return this.flow(traitsOf([input]), { calls: true, cost, pass });
  }

  /** A verdict takes a fallback that a decision rests on from the wire itself. */
  private isShared(fallback: Flow): boolean {
    return this.phase === "verdicts" && fallback.isDeciding;
  }

  /** Operands that are tried one after another. */
  private sequence(flows: Flow[], kind: string): Flow {
    const wantOf = (index: number, want: Want): Want => {
      if (kind === "and" || kind === "or" || (kind === "conditional" && index === 0)) return ALL;
      return kind === "catch" && index < flows.length - 1 ? this.caught(flow, want) : want;
    };
    const pass = (want) => {
      if (kind === "catch" && flows.length > 1 && this.isShared(flow)) return;
      flows.forEach((it, index) => it.ask(wantOf(index, want)));
    };
    const flow = this.flow(traitsOf(flows, true), { pass });
    if (kind === "conditional" && !flows[0].calls) flow.earlyExit = least(flows, "earlyExit");

    if (kind === "catch" && flows.length > 1 && flow.exit === WRITE) {
      this.tests.push(() => flow.ask([]));
    }
    const lastExit = flows.findLastIndex((it) => it.exit < Infinity);
    if (lastExit > 0) {
      flow.isDeciding = true;
      const tested = flows.slice(0, kind === "conditional" ? 1 : lastExit);
      this.tests.push(() => tested.forEach((it, index) => it.ask(wantOf(index, []))));
    }
    return flow;
  }

  /** A fallback that a decision rests on gets all of its operand. */
  private caught(fallback: Flow, want: Want): Want {
    return fallback.isDeciding || this.phase === "decisions" ? ALL : want;
  }

  private expression(it: Expression, scope: Scope): Flow {
    return this.keep(it, scope, this.flowOf(it, scope));
  }

  /** An expression that is computed by itself, and not as a part of another. */
  private wire(it: Expression, scope: Scope): Flow {
    const fieldOf = (flow: Flow | undefined, key) => flow?.fields?.get(key)?.();
    const isName = it.kind === "path" && (it.steps.length === 0 || it.safeAt !== 0);
    const named = isName ? it.steps.reduce(fieldOf, scope.names[it.root]()) : undefined;
    if (!named?.isLiteral) return this.expression(it, scope);
    return this.keep(it, scope, Object.assign(this.object(named.fields), { isCopy: true }));
  }

  private flowOf(it: Expression, scope: Scope): Flow {
    if (it.kind === "catch") {
      const left = readsError(it.right)
        ? this.wire(it.left, scope)
        : this.expression(it.left, scope);
      // As with an alias, a literal that has a name is a source.
      if (readsError(it.right)) left.cost ??= 0;
      const error = () => this.flow(traitsOf([left]), { pass: () => left.ask([]) });
      const right = this.expression(it.right, { ...scope, names: { ...scope.names, error } });
      return this.sequence([left, right], "catch");
    }
    const operands = operandsOf(it).map((operand) => {
      return it.kind === "pipe" ? this.wire(operand, scope) : this.expression(operand, scope);
    });
    switch (it.kind) {
      case "path":
        return this.read(scope.names[it.root](), it.steps, it.safeAt === 0);
      case "pipe": {
        const own = new Map([["in", () => operands[0]], ...this.targets(it.targets ?? [], scope)]);
        const result = scope.pipes[it.handle](own, copyForPipe(scope.copy, it), scope.depth);
        return this.read(result, [], it.isSafe);
      }
      case "steps":
        return this.read(operands[0], it.steps, false);
      case "list": {
        const pass = (want) => operands.forEach((item) => item.ask(want));
        return this.flow(traitsOf(operands), { pass });
      }
      case "object":
        return this.literal(it.targets, scope);
      case "??":
      case "||":
      case "and":
      case "or":
      case "conditional":
        return this.sequence(operands, it.kind);
      case "continue":
      case "break": {
        const exit = scope.depth - it.levels + 1;
        return this.flow({ exit, earlyExit: exit });
      }
      case "loop":
        return this.loop(it, operands[0], scope);
      case "block": {
        const spread = it.spread && this.expression(it.spread, scope);
        return this.object(this.targets(it.targets, scope), spread);
      }
      default:
        return this.flow(traitsOf(operands), { pass: () => operands.forEach((it) => it.ask(ALL)) });
    }
  }

  /** The entries that hold an exit or a force run whatever is wanted. */
  private literal(entries: Target[], scope: Scope): Flow {
    const flow = this.object(this.targets(entries, scope));
    const { pass } = flow;
    flow.isLiteral = true;
    flow.pass = (want) => {
      pass(want);
      for (const entry of entries) if (this.isDuty(entry)) this.at(entry, scope.copy).ask([]);
    };
    return flow;
  }

  isDuty({ wires }: Target): boolean {
    return reachOf(wires) > 0 || forcesIn(wires, this.program).length > 0;
  }

  private read(base: Flow, steps: (string | number)[], isForgiving: boolean): Flow {
    if (base.fields && steps.length > 0) {
      const field = base.fields.get(steps[0] as string)?.() ?? new Flow();
      return this.read(field, steps.slice(1), isForgiving);
    }
    const pass = (want) => {
      if (isForgiving && this.isShared(flow)) return;
      this.askBelow(base, steps, isForgiving ? this.caught(flow, want) : want);
    };
    const flow = this.flow(traitsOf([base]), { pass });
    if (isForgiving && flow.exit === WRITE) this.tests.push(() => flow.ask([]));
    return flow;
  }

  private askBelow(base: Flow, steps: (string | number)[], want: Want): void {
    const names: Want = [];
    for (const key of steps) {
      if (typeof key === "string") names.push(key);
      else if (this.phase === "decisions") base.ask([...names, A_ROW]);
    }
    base.ask([...names, ...want]);
  }

  private loop(it: Expression & { kind: "loop" }, list: Flow, outer: Scope): Flow {
    const readRow = (want) => this.phase === "verdicts" || this.askBelow(list, [0], want);
    const element = this.flow({ cost: 0, exit: list.exit, pass: readRow });
    const names = { ...outer.names, [it.element]: () => element };
    const scope = { ...outer, names, depth: outer.depth + 1, duties: [] };
    const row = this.body(it.body, scope);
    const guards = guardsOf(it.body).map((guard) => this.at(guard, scope.copy));
    const outward = (depth: number) => (depth < scope.depth ? depth : Infinity);
    const writing = [row, ...scope.duties.map(({ flow }) => flow)].filter(
      ({ exit }) => exit === WRITE,
    );
    const exit = outward(least([...guards, ...writing], "exit"));
    if (exit < Infinity) this.tests.push(() => list.ask([]));

    const pass = (want) => {
      if (this.phase === "verdicts") return;
      list.ask([]);
      row.ask(want);
      if (this.phase === "decisions") return;
      for (const duty of scope.duties) duty.flow.ask(duty.want);
      for (const guard of guards) this.guards.add(guard);
      for (const always of alwaysWanted) flow.ask(always);
    };
    let alwaysWanted: Want[] = [];
    this.afterTests.push(() => {
      const firsts = flow.wants.map(([first = "length"]) => first);
      const feedsWrites = this.isMade.includes(true) && firsts.length > 0;
      const isPart = !firsts.includes("*") && !firsts.every((first) => first === "length");
      if (!isPart && !feedsWrites) return;
      flow.isTested = true;
      alwaysWanted = this.showingFields(it.body);
      flow.checksAliases = !alwaysWanted.includes(ALL);
    });
    const flow = this.flow({
      calls: list.calls || row.calls || scope.duties.some((duty) => duty.flow.calls),
      exit: Math.min(list.exit, exit),
      earlyExit: Math.min(
        list.earlyExit,
        list.calls ? Infinity : outward(least(guards, "earlyExit")),
      ),
      cost: list.cost ?? 0,
      pass,
    });
    return flow;
  }

  /** What rows that a guard tests always have, so that no selection decides which of them fail whole. */
  private showingFields({ aliases, fields, handles }: Body): Want[] {
    const waits = (forces: Body["forces"]) => forces.some(({ isDetached }) => !isDetached);
    const failsInside = ({ wires }: Target) =>
      hasInnerExit(wires) || waits(forcesIn(wires, this.program));
    const inDefine = (handle: Handle) => {
      const body = defineOf(handle, this.program)?.body;
      return body ? [...body.aliases, ...body.fields, ...body.handles.flatMap(inDefine)] : [];
    };
    if ([...aliases, ...handles.flatMap(inDefine)].some(failsInside)) return [ALL];
    const isScalar = fields[0].name === WHOLE && fields[0].wires[0].kind !== "object";
    if (isScalar && aliases.some(({ wires }) => reachOf(wires) > 0)) return [ALL];
    return fields.flatMap((field) => {
      const path = field.name === WHOLE ? [] : [field.name];
      if (failsInside(field)) return [field.name === WHOLE ? ALL : [...path, ...ALL]];
      return reachOf(field.wires) > 0 ? [path] : [];
    });
  }
}
