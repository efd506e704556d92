// A sequential evaluator, written from the language's description. It imports nothing from lib/.
import {
  defineOf,
  forcedCalls,
  forcedTools,
  forcesIn,
  forcesOf,
  layersOf,
  operandsOf,
  reachOf,
  WHOLE,
  writtenIn,
  type Body,
  type Expression,
  type Handle,
  type Program,
  type Target,
  type ToolBlock,
} from "./program.js";
import {
  areTwins,
  buildObject,
  isFailure,
  Loop,
  preventedIn,
  readingOf,
  rowLists,
  type Cell,
  type Fields,
  type Need,
  type Row,
} from "./rows.js";
import { ALL, copyForPipe, within, type Survey } from "./survey.js";
import {
  attempt,
  errorOf,
  Exit,
  Failure,
  failureFrom,
  failureOfTool,
  Halt,
  holesIn,
  isNothing,
  isText,
  lookUp,
  once,
  OPERATORS,
  recover,
  STANDARD,
  step,
  together,
  unwrap,
  whole,
} from "./values.js";
import { callKey, respond } from "./world.js";

/** Gives the failure of the guard that keeps a forced call from being made. */
type Closed = (() => Failure | undefined) | undefined;

interface Binding extends Cell {
  pipe?(own: Map<string, Cell>, copy: string, depth: number, closed: Closed): Cell;
}

interface Scope {
  names: Record<string, Binding>;
  depth: number;
  /** The define handles and pipes that lead here. */
  copy: string;
  /** The same without the pipes, which share the `memoize` caches of their handle. */
  cache: string;
  isKept(): boolean;
  failedGuard(): Failure | undefined;
  /** The handles and pipes that its forces name, if it is in a loop. */
  forced?: (string | Expression)[];
  /** Its loops, pipes and literals, which a verdict shares with its wire. */
  started?: Map<Expression, () => unknown>;
}

interface Use {
  /** On the left of `?? continue` and the like. */
  isLenient: boolean;
  need: Need;
}

const VALUE: Use = { isLenient: false, need: "value" };

const known = (value: unknown): Cell => ({ read: () => unwrap(value) });
const objectOf = (fields: Fields): Cell => ({ read: () => buildObject(fields, [ALL]), fields });
const isExit = ({ kind }: Expression) => kind === "continue" || kind === "break";

/** What an operator or a step needs of its operand. */
const withFields = (need: Need): Need => (need === "value" ? "value" : "operand");

const withError = (scope: Scope, error: Cell): Scope => ({
  ...scope,
  names: { ...scope.names, error },
});

export class Evaluator {
  /** Every call, loop and panic so far. */
  readonly calls: string[] = [];
  readonly loops: Loop[] = [];
  readonly panics: string[] = [];
  /** While looking ahead, no call that a loop forces is made. */
  holdsEffects = false;
  private readonly memos = new Map<string, unknown>();
  private readonly blocks = new Map<ToolBlock, { inputs: Map<string, Cell>; scope: Scope }>();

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
    return {
      names,
      depth: 0,
      copy: "",
      cache: "",
      isKept: () => true,
      failedGuard: () => undefined,
      started: new Map(),
    };
  }

  private standard(tool: string, cells: Map<string, Cell>, depth: number): Cell {
    const read = () => {
      const value = whole(buildObject({ cells }, [ALL]))["in"];
      if (depth > 0) this.note(`${tool} in a loop`);
      if (isNothing(value)) return null;
      return STANDARD[tool](value) ?? new Error(`${tool} got the wrong type`);
    };
    return { read: once(read) };
  }

  /** The text of the defines comes before that of the bridge, and `rank` tells which this is in. */
  private enter(body: Body, outer: Scope, rank = this.program.defines.length): Row {
    const scope = {
      ...outer,
      names: { ...outer.names },
      started: new Map(),
      forced: outer.depth > 0 ? forcedCalls(body) : [],
    };
    const aliases = this.cells(body.aliases, scope);
    const row: Row = {
      fields: { cells: this.cells(body.fields, scope) },
      duties: [],
      forces: [],
      isClosed: scope.failedGuard,
    };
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
      const cell = aliases.get(target.name) ?? row.fields.cells.get(target.name);
      if (reach === 0 && forces.every(({ isDetached }) => isDetached)) {
        row.forces.push({ cell, isDetached: true });
        continue;
      }
      row.duties.push({
        cell,
        flow: this.survey.at(target, scope.copy),
        reach,
        forces: forces.some(({ isDetached }) => !isDetached),
        prevented: () => this.prevented(target, cell, scope),
        isAlias: aliases.has(target.name),
        position: rank * 100 + index,
      });
    }
    for (const { name, isDetached } of body.forces) {
      row.forces.push({ cell: scope.names[name], isDetached });
    }
    return row;
  }

  /** For each loop with a `force` in these wires: what kept that from running, as the wire has it. */
  private prevented({ wires }: Target, cell: Cell, scope: Scope): Failure[] {
    const waits = (it: Expression) => {
      return forcesOf(it["body"], this.program).some(({ isDetached }) => !isDetached);
    };
    // Undefined stands for a loop that was not reached.
    const within = (it: Expression): (Failure[] | undefined)[] => {
      const entries = it.kind === "object" && scope.started.get(it)?.();
      if (entries) {
        return it.targets.flatMap(({ name, wires }) => heldBy(entries["get"](name), wires));
      }
      const inner = writtenIn(it).flatMap(within);
      if (it.kind !== "loop" || !waits(it)) return inner;
      const start = scope.started.get(it);
      return [...inner, start && preventedIn(attempt(() => (start() as Loop)?.rows()))];
    };
    const heldBy = (holder: Cell, held: Expression[]) => {
      if (forcesIn(held, this.program).length === 0) return [];
      const outcome = attempt(holder.read);
      const shown = holesIn(outcome).map(({ failure }) => failure);
      return held.flatMap(within).map((failures) => {
        if (isFailure(outcome)) return failures?.length === 0 ? [] : [outcome];
        return (failures ?? []).filter((failure) => shown.some((it) => areTwins(it, failure)));
      });
    };
    return heldBy(cell, wires).flat();
  }

  private cells(targets: Target[], scope: Scope, isLenient = false): Map<string, Cell> {
    return new Map(targets.map((target) => [target.name, this.cell(target, scope, isLenient)]));
  }

  private cell(target: Target, scope: Scope, isLenient = false): Cell {
    const [wire] = target.wires;
    if (wire.kind === "block") {
      const spread = wire.spread && once(() => this.spread(wire.spread, scope));
      return objectOf({ cells: this.cells(wire.targets, scope), spread });
    }
    const reading = (need: Need) => once(() => this.firstValue(target, scope, { isLenient, need }));
    const read = reading("value");
    const isWhole = target.wires.length > 1 && this.survey.at(target, scope.copy).isDeciding;
    if (isWhole) return { read, verdict: read };
    const isLiteral = wire.kind === "object" && target.wires.length === 1;
    const entries = isLiteral ? () => this.entries(wire, scope, isLenient) : undefined;
    return { read, verdict: reading("verdict"), operand: reading("operand"), entries };
  }

  private entries(it: Expression & { kind: "object" }, scope: Scope, isLenient: boolean) {
    return this.started(it, scope, () => this.cells(it.targets, scope, isLenient));
  }

  /** An entry with an exit or a force runs even if it is not wanted, and then fails the whole. */
  private literal(it: Expression & { kind: "object" }, scope: Scope, use: Use): unknown {
    const cells = this.entries(it, scope, use.isLenient);
    const { wants, guardWants } = this.survey.at(it, scope.copy);
    const asked = { value: wants, operand: guardWants, verdict: [] }[use.need];
    const outcomes = new Map<string, unknown>();
    const checks: unknown[] = [];
    const run = it.targets.filter((entry) => {
      return within(asked, entry.name).length > 0 || this.survey.isDuty(entry);
    });
    together(run.map(({ name }) => readingOf(cells.get(name), use.need))).forEach((outcome, at) => {
      if (within(asked, run[at].name).length > 0) outcomes.set(run[at].name, outcome);
      else checks.push(outcome);
    });
    if (checks.length > 0) this.note("unwanted entry run");
    unwrap(checks.findLast(isFailure));
    return Object.fromEntries(outcomes);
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
        failedGuard: scope.failedGuard,
      };
      return this.enter(define.body, inner, this.program.defines.indexOf(define));
    };
    const { fields, duties, forces } = enter(inputs, `${scope.copy}/${handle.name}`, scope.depth);
    if (forces.length > 0) this.note("force in a define");
    row.duties.push(...duties);
    row.forces.push(...forces);
    return {
      ...objectOf(fields),
      pipe: (own, copy, depth) => objectOf(enter(new Map([...inputs, ...own]), copy, depth).fields),
    };
  }

  private bindTool(handle: Handle, scope: Scope, isHeld = false): Binding {
    const inputs = this.cells(handle.inputs, scope);
    const spread = handle.spread && once(() => this.spread(handle.spread, scope));
    const memo = handle.memoize ? `${scope.cache}/${handle.name}` : undefined;
    const call = (cells, isHeld, closed: Closed) => {
      const how = { memo, isHeld, closed };
      return { read: once(() => this.call(handle.callee, { cells, spread }, how)) };
    };
    return {
      ...call(inputs, isHeld, scope.forced?.includes(handle.name) ? scope.failedGuard : undefined),
      pipe: (own, _copy, _depth, closed) =>
        call(new Map([...[...inputs].filter(([name]) => !own.has(name)), ...own]), false, closed),
    };
  }

  private enterBlock(block: ToolBlock) {
    if (!this.blocks.has(block)) {
      const scope = this.topScope();
      for (const handle of block.handles) scope.names[handle.name] = this.bindTool(handle, scope);
      this.blocks.set(block, { inputs: this.cells(block.inputs, scope), scope });
    }
    return this.blocks.get(block);
  }

  /** The function's own failure comes back as an `Error`, which each reader makes a failure of. */
  private call(callee: string, own: Fields, { memo, isHeld, closed }): unknown {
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
    const input = Object.assign({}, ...layers.map(unwrap));
    // A spread may have had a key before the wire that replaces it.
    whole([...inherited.keys(), ...own.cells.keys()].map((name) => input[name]));
    whole(input);
    if (closed?.()) this.note("forced call after a failed guard");
    unwrap(closed?.());

    const result = this.result(callKey(tool, input), memo);
    if (!(result instanceof Error)) return result;
    this.note("tool failed");
    const rescuer = blocks.findLast((block) => block.onError);
    if (!rescuer) return result;
    this.note("on error used");
    const failure = failureOfTool(result);
    const scope = withError(this.enterBlock(rescuer).scope, known(errorOf(failure)));
    const outcome = attempt(() =>
      this.evaluate(rescuer.onError, { ...scope, started: new Map() }, VALUE),
    );
    if (outcome === failure) this.note("on error passed the failure on");
    return outcome === failure ? result : unwrap(outcome);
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
    const operand = (inner: Expression) => whole(value(inner, { need: withFields(use.need) }));
    const left = (gate) => value(gate.left, { isLenient: use.isLenient || isExit(gate.right) });
    this.note(it.kind);
    switch (it.kind) {
      case "literal":
        return it.value;
      case "path": {
        if (scope.copy) this.note("read in a define");
        if (it.root === "c") this.note("constant");
        if (it.root === "error") this.note("error");
        const isLenient = use.isLenient || it.safeAt !== undefined;
        const read = () =>
          this.read(scope.names[it.root], it.steps, it, scope, { ...use, isLenient });
        return it.safeAt === 0 ? recover(read, () => this.note("failure forgiven by ?.")) : read();
      }
      case "lookup": {
        const isLenient = use.isLenient || it.isLenient || it.left["safeAt"] !== undefined;
        const [base, key] = together([
          () => value(it.left, { isLenient, need: withFields(use.need) }),
          () => operand(it.right),
        ]).map(unwrap);
        return lookUp(base, key, isLenient, it);
      }
      case "steps": {
        const base = value(it.source, { need: withFields(use.need) });
        return it.steps.reduce((value, key) => step(value, key, use.isLenient, it), base);
      }
      case "list":
        if (reachOf([it]) > 0) this.note("exit in a list");
        return whole(together(it.items.map((item) => () => value(item))));
      case "object":
        if (reachOf([it]) > 0) this.note("exit in an object");
        return this.literal(it, scope, use);
      case "??":
        return left(it) ?? value(it.right);
      case "||":
        return left(it) || value(it.right);
      case "catch": {
        const [outcome] = together([() => value(it.left, { isLenient: false })]);
        const [hole] = holesIn(outcome);
        if (hole?.path.length > 0) {
          this.note(`failed field caught in ${Array.isArray(outcome) ? "a loop" : "an object"}`);
        }
        if (hole?.path.length > 0 && isWhole) this.note("failed field caught for a guard");
        if (!hole) return outcome;
        const error = (need: Need) => () => {
          return errorOf(together([() => value(it.left, { isLenient: false, need })])[0]);
        };
        const handling = withError(scope, { read: error("value"), operand: error("operand") });
        return this.evaluate(it.right, handling, use);
      }
      case "and":
        return Boolean(operand(it.left) && operand(it.right));
      case "or":
        return Boolean(operand(it.left) || operand(it.right));
      case "conditional":
        return value(operand(it.test) ? it.left : it.right);
      case "pipe": {
        if (it.targets?.length > 0) this.note("call with arguments");
        const start = () => {
          const source = { name: "in", wires: [it.source] };
          const own = this.cells([source, ...(it.targets ?? [])], scope, use.isLenient);
          if (it.handle in STANDARD) return this.standard(it.handle, own, scope.depth);
          const closed = scope.forced?.includes(it) ? scope.failedGuard : undefined;
          return scope.names[it.handle].pipe(own, copyForPipe(scope.copy, it), scope.depth, closed);
        };
        const read = () => this.read(this.started(it, scope, start), [], it, scope, use);
        return it.isSafe ? recover(read, () => undefined) : read();
      }
      case "throw":
        throw failureFrom({ message: it.message }, it);
      case "raise":
        this.note(it.source.kind === "path" ? "throw error" : "thrown object");
        throw failureFrom(operand(it.source), it);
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
        const values = operands.map(unwrap);
        if (it.kind === "+" && values.some(isText)) throw new Failure("adds text", it);
        return OPERATORS[it.kind](...values);
      }
    }
  }

  private started<T>(it: Expression, { started }: Scope, start: () => T): T {
    if (!started.has(it)) started.set(it, once(start));
    return started.get(it)() as T;
  }

  private read(cell: Cell, steps: (string | number)[], site: Expression, scope: Scope, use: Use) {
    const [key, ...rest] = steps;
    const cells = key === undefined ? undefined : (cell.fields?.cells ?? cell.entries?.());
    if (cells) {
      const field = cells.get(key as string) ?? known(undefined);
      return this.read(field, rest, site, scope, use);
    }
    const isCopy = cell.entries && this.survey.at(site, scope.copy).isCopy;
    const fields = isCopy ? { cells: cell.entries() } : cell.fields;
    if (fields) {
      const { wants, guardWants, isDeciding } = this.survey.at(site, scope.copy);
      const isWhole = isDeciding && site["safeAt"] === 0;
      const asked = isWhole ? [ALL] : { value: wants, operand: guardWants, verdict: [] }[use.need];
      if (asked.every((want) => want.length === 0)) this.note("object read for its existence");
      return buildObject(fields, asked, use.need);
    }
    const isLength = steps.join() === "length";
    const isVerdict = isLength ? use.need !== "value" : use.need === "verdict" && key === undefined;
    const base = readingOf(cell, isVerdict ? "verdict" : withFields(use.need))();
    if (base instanceof Error) throw failureOfTool(base, site);
    return steps.reduce((value, key) => step(value, key, use.isLenient, site), base);
  }

  private loop(it: Expression & { kind: "loop" }, list: unknown, scope: Scope): Loop | null {
    if (isNothing(list)) return null;
    if (!Array.isArray(list)) throw holesIn(list)[0]?.failure ?? new Failure("not an array", it);
    if (scope.depth > 0 && list.length > 0) this.note("nested loop");
    if (it.isProjection) this.note("projection");
    else if (it.body.fields[0].name === WHOLE) this.note("loop of scalars");
    if (holesIn(list).length > 0) this.note("loop over rows that failed");
    if (list.length > 0 && rowLists.has(list)) this.note("loop over rows");

    const depth = scope.depth + 1;
    const rows = list.map((element, index) => {
      const names = { ...scope.names, [it.element]: known(element) };
      const isKept = () => scope.isKept() && loop.kept.includes(rows[index]);
      const failedGuard = () => rows[index].failedGuard ?? scope.failedGuard();
      return this.enter(it.body, { ...scope, names, depth, isKept, failedGuard });
    });
    const loop = new Loop(rows, depth, this.survey.at(it, scope.copy), scope.isKept, this.note);
    this.loops.push(loop);
    return loop.decide();
  }
}
