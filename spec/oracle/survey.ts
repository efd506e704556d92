// What can be told from a program's text and a selection: above all, which fields are wanted where.
import { defineOf, forcesIn, guardsOf, layersOf, operandsOf, reachOf } from "./program.js";
import type { Body, Expression, Handle, Program, Target } from "./program.js";
import { once } from "./values.js";
import { costOfTool } from "./world.js";

/** Field names, looking through lists. It ends in `*` for all below, or else asks only for existence. */
export type Want = string[];
export const ALL: Want = ["*"];

export function within(wants: Want[], name: string): Want[] {
  return wants.flatMap((want) =>
    want[0] === "*" ? [ALL] : want[0] === name ? [want.slice(1)] : [],
  );
}

/** An expression, a wire or a handle, in one copy of its define. */
export class Flow {
  /** From all its readers, since it is computed once. */
  wants: Want[] = [];
  /** A guard's decision rests on it. */
  isDeciding = false;
  calls = false;
  /** The depth of the outermost loop that it can leave, and that it can leave before any call. */
  exit = Infinity;
  earlyExit = Infinity;
  /** That of its first source. */
  cost?: number;
  fields?: Map<string, () => Flow>;
  /** Hands a want on to what it reads. */
  pass: (want: Want) => void = () => {};

  constructor(...parts: Partial<Flow>[]) {
    Object.assign(this, ...parts);
  }

  ask(want: Want): void {
    if (this.wants.some((it) => it.join() === want.join())) return;
    this.wants.push(want);
    this.pass(want);
  }
}

interface Scope {
  names: Record<string, () => Flow>;
  pipes: Record<string, (source: Flow, copy: string, depth: number) => Flow>;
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

export class Survey {
  private readonly flows = new Map<Expression | Target, Map<string, Flow>>();
  private readonly all: Flow[] = [];
  /** Each asks for something that is tested on the way to an exit. */
  private readonly tests: (() => void)[] = [];
  private isAfterDecisions = false;

  constructor(
    private readonly program: Program,
    selection: Want[],
  ) {
    const root = this.topScope("", () => new Flow({ cost: 0 }), []);
    for (const { handles, inputs, onError } of program.blocks) {
      const fields = [...inputs, ...(onError ? [{ name: "onError", wires: [onError] }] : [])];
      this.body({ handles, aliases: [], forces: [], fields }, root);
    }
    const output = this.body(program.bridge, root);

    for (const test of this.tests) test();
    for (const flow of this.all) {
      flow.isDeciding ||= flow.wants.length > 0;
      flow.wants = [];
    }
    this.isAfterDecisions = true;
    for (const { flow, want } of root.duties) flow.ask(want);
    for (const want of selection) output.ask(want);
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
    return { names: { i, c: () => new Flow({ cost: 0 }) }, pipes: {}, depth: 0, copy, duties };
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

    const result = this.object(fields);
    for (const target of [...body.aliases, ...body.fields]) {
      const isDuty = reachOf(target.wires) > 0 || forcesIn(target.wires, this.program).length > 0;
      if (isDuty) scope.duties.push({ flow: this.at(target, scope.copy), want: [] });
    }
    for (const { name } of body.forces) scope.duties.push({ flow: scope.names[name](), want: ALL });
    return result;
  }

  private targets(targets: Target[], scope: Scope): Map<string, () => Flow> {
    return new Map(targets.map((it) => [it.name, once(() => this.target(it, scope))]));
  }

  private target(target: Target, scope: Scope): Flow {
    const wires = target.wires.map((wire) => this.expression(wire, scope));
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
      const input = this.object(fields, spread());
      if (define)
        return this.body(define.body, { ...this.topScope(copy, () => input, scope.duties), depth });
      const cost = costOfTool(layersOf(handle.callee, this.program).tool);
      return this.flow(traitsOf([input]), { calls: true, cost, pass: () => input.ask(ALL) });
    };
    scope.names[handle.name] = once(() =>
      instance(inputs, `${scope.copy}/${handle.name}`, scope.depth),
    );
    scope.pipes[handle.name] = (source, copy, depth) => {
      // A define that is piped into has no forces, and no guards outside its loops.
      return instance(new Map([...inputs, ["in", () => source]]), copy, depth);
    };
  }

  /** Operands that are tried one after another. */
  private sequence(flows: Flow[], kind: string): Flow {
    const wantOf = (index: number, want: Want): Want => {
      if (kind === "and" || kind === "or" || (kind === "conditional" && index === 0)) return ALL;
      return kind === "catch" && index < flows.length - 1 ? this.caught(flow, want) : want;
    };
    const pass = (want) => flows.forEach((it, index) => it.ask(wantOf(index, want)));
    const flow = this.flow(traitsOf(flows, true), { pass });
    if (kind === "conditional" && !flows[0].calls) flow.earlyExit = least(flows, "earlyExit");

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
    return fallback.isDeciding || !this.isAfterDecisions ? ALL : want;
  }

  private expression(it: Expression, scope: Scope): Flow {
    return this.keep(it, scope, this.flowOf(it, scope));
  }

  private flowOf(it: Expression, scope: Scope): Flow {
    const operands = operandsOf(it).map((operand) => this.expression(operand, scope));
    switch (it.kind) {
      case "path":
        return this.read(scope.names[it.root](), it.steps, it.safeAt === 0);
      case "pipe": {
        const result = scope.pipes[it.handle](
          operands[0],
          copyForPipe(scope.copy, it),
          scope.depth,
        );
        return this.read(result, [], it.isSafe);
      }
      case "??":
      case "||":
      case "catch":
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

  private read(base: Flow, steps: (string | number)[], isForgiving: boolean): Flow {
    if (base.fields && steps.length > 0) {
      const field = base.fields.get(steps[0] as string)?.() ?? new Flow();
      return this.read(field, steps.slice(1), isForgiving);
    }
    const names = steps.filter((key) => typeof key === "string");
    const pass = (want) => base.ask([...names, ...(isForgiving ? this.caught(flow, want) : want)]);
    const flow = this.flow(traitsOf([base]), { pass });
    return flow;
  }

  private loop(it: Expression & { kind: "loop" }, list: Flow, outer: Scope): Flow {
    const element = this.flow({ cost: 0, exit: list.exit, pass: (want) => list.ask(want) });
    const names = { ...outer.names, [it.element]: () => element };
    const scope = { ...outer, names, depth: outer.depth + 1, duties: [] };
    const row = this.body(it.body, scope);
    const guards = guardsOf(it.body).map((guard) => this.at(guard, scope.copy));
    const outward = (depth: number) => (depth < scope.depth ? depth : Infinity);
    if (outward(least(guards, "exit")) < Infinity) this.tests.push(() => list.ask([]));

    const pass = (want) => {
      list.ask([]);
      row.ask(want);
      if (this.isAfterDecisions) for (const { flow, want } of scope.duties) flow.ask(want);
    };
    return this.flow({
      calls: list.calls || row.calls || scope.duties.some((duty) => duty.flow.calls),
      exit: Math.min(list.exit, outward(least(guards, "exit"))),
      earlyExit: Math.min(
        list.earlyExit,
        list.calls ? Infinity : outward(least(guards, "earlyExit")),
      ),
      cost: list.cost ?? 0,
      pass,
    });
  }
}
