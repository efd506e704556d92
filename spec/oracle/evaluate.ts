// A sequential evaluator, written from the language's description. It imports nothing from lib/.
import { defineOf, forcedTools, forcesIn, layersOf, operandsOf, reachOf } from "./program.js";
import type { Body, Expression, Handle, Program, Target, ToolBlock } from "./program.js";
import { buildObject, Loop, rowLists, type Cell, type Fields, type Row } from "./rows.js";
import { ALL, copyForPipe, type Survey } from "./survey.js";
import { Exit, Failure, Halt, holesIn, isNothing, once, OPERATORS } from "./values.js";
import { recover, step, together, unwrap, whole } from "./values.js";
import { callKey, respond } from "./world.js";

interface Binding extends Cell {
  pipe?(source: Cell, copy: string, depth: number): Cell;
}

interface Scope {
  names: Record<string, Binding>;
  depth: number;
  /** The define handles and pipes that lead here. */
  copy: string;
  /** The same without the pipes, which share the `memoize` caches of their handle. */
  cache: string;
  isKept(): boolean;
  /** Its loops and pipes, which a verdict shares with its wire. */
  started?: Map<Expression, () => unknown>;
}

interface Use {
  /** On the left of `?? continue` and the like. */
  isLenient: boolean;
  /** A `verdict` has no use for fields. An `operand` in one has, except under `.length`. */
  need: "value" | "verdict" | "operand";
}

const VALUE: Use = { isLenient: false, need: "value" };
const VERDICT: Use = { isLenient: false, need: "verdict" };

const known = (value: unknown): Cell => ({ read: () => unwrap(value) });
const objectOf = (fields: Fields): Cell => ({ read: () => buildObject(fields, [ALL]), fields });
const isExit = ({ kind }: Expression) => kind === "continue" || kind === "break";

export class Evaluator {
  /** Every call, loop and panic so far. */
  readonly calls: string[] = [];
  readonly loops: Loop[] = [];
  readonly panics: string[] = [];
  /** While looking ahead, no call that a loop forces is made. */
  holdsEffects = false;
  private readonly memos = new Map<string, unknown>();
  private readonly blocks = new Map<ToolBlock, { inputs: Map<string, Cell>; onError?: Cell }>();

  constructor(
    private readonly program: Program,
    private readonly survey: Survey,
    private readonly salt: number,
    private readonly note: (event: string) => void,
  ) {}

  bridge(input: unknown): Row {
    return this.enter(this.program.bridge, this.topScope(known(input)));
  }

  private topScope(i?: Cell): Scope {
    const names = { i, c: known(this.program.constants) };
    return { names, depth: 0, copy: "", cache: "", isKept: () => true };
  }

  /** The text of the defines comes before that of the bridge, and `rank` tells which this is in. */
  private enter(body: Body, outer: Scope, rank = this.program.defines.length): Row {
    const scope = { ...outer, names: { ...outer.names }, started: new Map() };
    const aliases = this.cells(body.aliases, scope);
    const row: Row = { fields: { cells: this.cells(body.fields, scope) }, duties: [], forces: [] };
    Object.assign(scope.names, Object.fromEntries(aliases));
    scope.names.o ??= objectOf(row.fields);
    const held = scope.depth > 0 ? forcedTools(body) : [];
    for (const handle of body.handles) {
      scope.names[handle.name] = defineOf(handle, this.program)
        ? this.bindDefine(handle, scope, row)
        : this.bindTool(handle, scope, held.includes(handle.name));
    }

    for (const [index, target] of [...body.aliases, ...body.fields].entries()) {
      const reach = reachOf(target.wires);
      const forces = forcesIn(target.wires, this.program);
      if (reach === 0 && forces.length === 0) continue;
      row.duties.push({
        cell: aliases.get(target.name) ?? row.fields.cells.get(target.name),
        flow: this.survey.at(target, scope.copy),
        reach,
        forces: forces.some(({ isDetached }) => !isDetached),
        position: rank * 100 + index,
      });
    }
    for (const { name, isDetached } of body.forces) {
      row.forces.push({ cell: scope.names[name], isDetached });
    }
    return row;
  }

  private cells(targets: Target[], scope: Scope): Map<string, Cell> {
    return new Map(targets.map((target) => [target.name, this.cell(target, scope)]));
  }

  private cell(target: Target, scope: Scope): Cell {
    const [wire] = target.wires;
    if (wire.kind === "block") {
      const spread = wire.spread && once(() => this.spread(wire.spread, scope));
      return objectOf({ cells: this.cells(wire.targets, scope), spread });
    }
    const read = once(() => this.firstValue(target, scope, VALUE));
    const isWhole = target.wires.length > 1 && this.survey.at(target, scope.copy).isDeciding;
    return { read, verdict: isWhole ? read : once(() => this.firstValue(target, scope, VERDICT)) };
  }

  private firstValue({ wires }: Target, scope: Scope, use: Use): unknown {
    if (wires.length === 1) return this.evaluate(wires[0], scope, use);
    const cost = (wire) => this.survey.at(wire, scope.copy).cost ?? 0;
    const hasFailed = (outcome) => holesIn(outcome).length > 0;
    const outcomes = [];
    for (const wire of wires.toSorted((a, b) => cost(a) - cost(b))) {
      if (outcomes.length > 0) this.note("next wire tried");
      const [outcome] = together([() => this.evaluate(wire, scope, use)]);
      if (!isNothing(outcome) && !hasFailed(outcome)) return outcome;
      outcomes.push(outcome);
    }
    return unwrap(outcomes.findLast(hasFailed) ?? (outcomes.includes(null) ? null : undefined));
  }

  /** A define's forces and duties are those of the `row` that it is declared in. */
  private bindDefine(handle: Handle, scope: Scope, row: Row): Binding {
    const define = defineOf(handle, this.program);
    const inputs = this.cells(handle.inputs, scope);
    const enter = (cells: Map<string, Cell>, copy: string, depth: number) => {
      const top = this.topScope(objectOf({ cells }));
      const inner = {
        ...top,
        copy,
        depth,
        cache: `${scope.cache}/${handle.name}`,
        isKept: scope.isKept,
      };
      return this.enter(define.body, inner, this.program.defines.indexOf(define));
    };
    const { fields, duties, forces } = enter(inputs, `${scope.copy}/${handle.name}`, scope.depth);
    if (forces.length > 0) this.note("force in a define");
    row.duties.push(...duties);
    row.forces.push(...forces);
    return {
      ...objectOf(fields),
      pipe: (source, copy, depth) =>
        objectOf(enter(new Map([...inputs, ["in", source]]), copy, depth).fields),
    };
  }

  private bindTool(handle: Handle, scope: Scope, isHeld = false): Binding {
    const inputs = this.cells(handle.inputs, scope);
    const spread = handle.spread && once(() => this.spread(handle.spread, scope));
    const memo = handle.memoize ? `${scope.cache}/${handle.name}` : undefined;
    const call = (cells, isHeld) => {
      return { read: once(() => this.call(handle.callee, { cells, spread }, memo, isHeld)) };
    };
    return {
      ...call(inputs, isHeld),
      pipe: (source) => call(new Map([...inputs, ["in", source]]), false),
    };
  }

  private enterBlock(block: ToolBlock) {
    if (!this.blocks.has(block)) {
      const scope = this.topScope();
      for (const handle of block.handles) scope.names[handle.name] = this.bindTool(handle, scope);
      const onError = block.onError && this.cell({ name: "", wires: [block.onError] }, scope);
      this.blocks.set(block, { inputs: this.cells(block.inputs, scope), onError });
    }
    return this.blocks.get(block);
  }

  /** The function's own failure comes back as an `Error`, which each reader makes a failure of. */
  private call(callee: string, own: Fields, memo: string | undefined, isHeld: boolean): unknown {
    if (isHeld && this.holdsEffects) throw new Halt();
    const { tool, blocks } = layersOf(callee, this.program);
    const inherited = new Map<string, Cell>();
    for (const block of blocks) {
      for (const [name, cell] of this.enterBlock(block).inputs) {
        inherited.delete(name);
        if (!own.cells.has(name)) inherited.set(name, cell);
      }
    }
    const layers = together([objectOf({ cells: inherited }).read, objectOf(own).read]);
    const input = whole(Object.assign({}, ...layers.map(unwrap)));

    const result = this.result(callKey(tool, input), memo);
    if (!(result instanceof Error)) return result;
    this.note("tool failed");
    const rescuer = blocks.findLast((block) => block.onError);
    if (!rescuer) return result;
    this.note("on error used");
    return this.enterBlock(rescuer).onError.read();
  }

  private result(key: string, memo?: string): unknown {
    const entry = `${memo} ${key}`;
    if (memo && this.memos.has(entry)) {
      this.note("memoized result reused");
    } else {
      this.calls.push(key);
      this.memos.set(entry, respond(key, this.salt));
    }
    return this.memos.get(entry);
  }

  private spread(source: Expression, scope: Scope): object {
    this.note("spread");
    const value = this.evaluate(source, scope, VALUE) ?? {};
    if (typeof value !== "object") throw new Failure("not an object", source);
    return value;
  }

  private evaluate(it: Expression, scope: Scope, given: Use): unknown {
    const isFallback = it.kind === "catch" || it["safeAt"] === 0 || it["isSafe"];
    const isWhole = isFallback && this.survey.at(it, scope.copy).isDeciding;
    const use: Use = isWhole ? { ...given, need: "value" } : given;
    const value = (inner: Expression, changes?: Partial<Use>) =>
      this.evaluate(inner, scope, { ...use, ...changes });
    const operand = (inner: Expression) =>
      whole(value(inner, { need: use.need === "value" ? "value" : "operand" }));
    const left = (gate) => value(gate.left, { isLenient: use.isLenient || isExit(gate.right) });
    this.note(it.kind);
    switch (it.kind) {
      case "literal":
        return it.value;
      case "path": {
        if (scope.copy) this.note("read in a define");
        if (it.root === "c") this.note("constant");
        const isLenient = use.isLenient || it.safeAt !== undefined;
        const read = () =>
          this.read(scope.names[it.root], it.steps, it, scope, { ...use, isLenient });
        return it.safeAt === 0 ? recover(read, () => this.note("failure forgiven by ?.")) : read();
      }
      case "??":
        return left(it) ?? value(it.right);
      case "||":
        return left(it) || value(it.right);
      case "catch": {
        const [outcome] = together([() => value(it.left, { isLenient: false })]);
        const [hole] = holesIn(outcome);
        if (hole?.path.length > 0)
          this.note(`failed field caught in ${Array.isArray(outcome) ? "a loop" : "an object"}`);
        if (hole?.path.length > 0 && isWhole) this.note("failed field caught for a guard");
        return hole ? value(it.right) : outcome;
      }
      case "and":
        return Boolean(operand(it.left) && operand(it.right));
      case "or":
        return Boolean(operand(it.left) || operand(it.right));
      case "conditional":
        return value(operand(it.test) ? it.left : it.right);
      case "pipe": {
        const source = { read: once(() => value(it.source, { need: "value" })) };
        const start = () =>
          scope.names[it.handle].pipe(source, copyForPipe(scope.copy, it), scope.depth);
        const read = () => this.read(this.started(it, scope, start), [], it, scope, use);
        return it.isSafe ? recover(read, () => undefined) : read();
      }
      case "throw":
        throw new Failure(it.message, it);
      case "panic":
        this.panics.push(it.message);
        throw new Halt();
      case "continue":
      case "break":
        if (it.levels > 1) this.note("exit from an outer loop");
        throw new Exit(it.kind, scope.depth - it.levels + 1);
      case "loop": {
        const start = () => this.loop(it, value(it.source, { need: "value" }), scope);
        const loop = this.started(it, scope, start);
        if (loop && use.need === "verdict") this.note("loop in a verdict");
        return loop && (use.need === "verdict" ? loop.outline() : loop.rows());
      }
      default: {
        const operands = together(operandsOf(it).map((inner) => () => operand(inner)));
        return OPERATORS[it.kind](...operands.map(unwrap));
      }
    }
  }

  private started<T>(it: Expression, { started }: Scope, start: () => T): T {
    if (!started.has(it)) started.set(it, once(start));
    return started.get(it)() as T;
  }

  private read(cell: Cell, steps: (string | number)[], site: Expression, scope: Scope, use: Use) {
    const [key, ...rest] = steps;
    if (cell.fields && key !== undefined) {
      const field = cell.fields.cells.get(key as string) ?? known(undefined);
      return this.read(field, rest, site, scope, use);
    }
    if (cell.fields) {
      const { wants, isDeciding } = this.survey.at(site, scope.copy);
      const isWhole = isDeciding && site["safeAt"] === 0;
      const asked = use.need === "verdict" ? [] : isWhole ? [ALL] : wants;
      if (asked.every((want) => want.length === 0)) this.note("object read for its existence");
      return buildObject(cell.fields, asked);
    }
    const isLength = steps.join() === "length";
    const isVerdict = isLength ? use.need !== "value" : use.need === "verdict" && key === undefined;
    const base = isVerdict && cell.verdict ? cell.verdict() : cell.read();
    if (base instanceof Error) throw new Failure(base.message, site);
    return steps.reduce((value, key) => step(value, key, use.isLenient, site), base);
  }

  private loop(it: Expression & { kind: "loop" }, list: unknown, scope: Scope): Loop | null {
    if (isNothing(list)) return null;
    if (!Array.isArray(list)) throw holesIn(list)[0]?.failure ?? new Failure("not an array", it);
    if (scope.depth > 0 && list.length > 0) this.note("nested loop");
    if (holesIn(list).length > 0) this.note("loop over rows that failed");
    if (list.length > 0 && rowLists.has(list)) this.note("loop over rows");

    const depth = scope.depth + 1;
    const rows = list.map((element, index) => {
      const names = { ...scope.names, [it.element]: known(element) };
      const isKept = () => scope.isKept() && loop.kept.includes(rows[index]);
      return this.enter(it.body, { ...scope, names, depth, isKept });
    });
    const loop = new Loop(
      rows,
      depth,
      this.survey.at(it, scope.copy).wants,
      scope.isKept,
      this.note,
    );
    this.loops.push(loop);
    return loop.decide();
  }
}
