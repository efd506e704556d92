// A lazy evaluator, written from the language's description. It imports nothing from lib/.
import { dutiesOf, guardsOf, operandsOf } from "./program.js";
import type { Body, Expression, Handle, Program, Target, ToolBlock } from "./program.js";
import { attempt, Exit, Failure, Fields, isNothing, once, OPERATORS } from "./values.js";
import { recover, Rows, step, unwrap, type Cell, type Row } from "./values.js";
import { callKey, respond, TOOLS } from "./world.js";

interface Binding extends Cell {
  /** For inputs, outputs and defines, whose fields are separate. */
  fields?(): Fields;
  pipe?(source: Cell): unknown;
  cost?: number;
}

interface Scope {
  names: Record<string, Binding>;
  depth: number;
  /** The define handles that lead here. Each has its own `memoize` caches. */
  copy: string;
}

const known = (value: unknown): Cell => ({ read: () => value, needsCall: () => false });
const isExit = ({ kind }: Expression) => kind === "continue" || kind === "break";
const lazyFields = (fields: () => Fields): Binding => ({ ...known(null), read: fields, fields });

export class Evaluator {
  /** Every call so far. */
  readonly calls: string[] = [];
  private readonly memos = new Map<string, unknown>();
  private readonly blocks = new Map<ToolBlock, { scope: Scope; inputs: Map<string, Cell> }>();

  constructor(
    private readonly program: Program,
    private readonly salt: number,
    private readonly note: (event: string) => void,
  ) {}

  bridge(input: unknown): Row {
    return this.enter(this.program.bridge, { names: { i: known(input) }, depth: 0, copy: "" });
  }

  private enter(body: Body, outer: Scope): Row {
    const scope = { ...outer, names: { ...outer.names } };
    const aliases = this.cells(body.aliases, scope);
    const fields = new Fields(this.cells(body.fields, scope));
    Object.assign(scope.names, Object.fromEntries(aliases));
    scope.names.o ??= lazyFields(() => fields);
    for (const handle of body.handles) scope.names[handle.name] = this.bind(handle, scope);
    const cellOf = (name) => aliases.get(name) ?? fields.cells.get(name);
    return {
      fields,
      guards: guardsOf(body).map(({ name }) => cellOf(name)),
      duties: dutiesOf(body).map((duty) => ({ ...duty, cell: cellOf(duty.name) })),
      forces: body.forces.map(({ name, isDetached }) => ({ cell: scope.names[name], isDetached })),
    };
  }

  private cells(targets: Target[], scope: Scope): Map<string, Cell> {
    return new Map(targets.map(({ name, wires }) => [name, this.cell(wires, scope)]));
  }

  private cell(wires: Expression[], scope: Scope): Cell {
    const ordered = () => [...wires].sort((a, b) => costOf(a, scope) - costOf(b, scope));
    return {
      read: once(() => this.firstValue(ordered(), scope)),
      needsCall: () => wires.some((wire) => this.needsCall(wire, scope)),
      exitsEarly: (inner = 0) => this.exitsEarly(ordered(), scope, inner),
    };
  }

  private firstValue(wires: Expression[], scope: Scope): unknown {
    const outcomes = [];
    for (const wire of wires) {
      if (outcomes.length > 0) this.note("next wire tried");
      const outcome = attempt(() => this.evaluate(wire, scope));
      if (!isNothing(outcome) && !(outcome instanceof Failure)) return unwrap(outcome);
      outcomes.push(outcome);
    }
    unwrap(outcomes.filter((outcome) => outcome instanceof Failure).at(-1));
    return outcomes.includes(null) ? null : undefined;
  }

  private bind(handle: Handle, scope: Scope): Binding {
    const inputs = this.cells(handle.inputs, scope);
    const piped = (source: Cell) => new Map([...inputs, ["in", source]]);
    const define = this.program.defines.find(({ name }) => name === handle.callee);
    if (define) {
      const copy = (cells) => {
        const names = { i: lazyFields(() => new Fields(cells)) };
        return this.enter(define.body, { names, depth: 0, copy: `${scope.copy}/${handle.name}` })
          .fields;
      };
      const fields = copy(inputs);
      const pipe = (source) => copy(piped(source));
      return { ...lazyFields(() => fields), pipe };
    }
    const base = handle.spread && this.cell([handle.spread], scope);
    const spread = base && (() => this.spread(base.read()));
    const memo = handle.memoize ? `${scope.copy}/${handle.name}` : undefined;
    const call = (cells) => this.call(handle.callee, cells, spread, memo);
    const metadata = TOOLS[this.layersOf(handle.callee).tool];
    const result = once(() => call(inputs));
    return {
      read: () => orFail(result()),
      pipe: (source) => orFail(call(piped(source))),
      needsCall: () => true,
      cost: metadata.cost ?? (metadata.sync ? 1 : 2),
    };
  }

  /** The host tool behind a name, and the tool blocks over it, base first. */
  private layersOf(name: string): { tool: string; blocks: ToolBlock[] } {
    const block = this.program.blocks.find((block) => block.name === name);
    if (!block) return { tool: name, blocks: [] };
    const { tool, blocks } = this.layersOf(block.base);
    return { tool, blocks: [...blocks, block] };
  }

  private enterBlock(block: ToolBlock) {
    if (!this.blocks.has(block)) {
      const scope = { names: {}, depth: 0, copy: "" };
      for (const handle of block.handles) scope.names[handle.name] = this.bind(handle, scope);
      this.blocks.set(block, { scope, inputs: this.cells(block.inputs, scope) });
    }
    return this.blocks.get(block);
  }

  private call(callee: string, own: Map<string, Cell>, spread, memo?: string): unknown {
    const { tool, blocks } = this.layersOf(callee);
    const inherited = new Map<string, Cell>();
    for (const block of blocks) {
      for (const [name, cell] of this.enterBlock(block).inputs) {
        inherited.delete(name);
        if (!own.has(name)) inherited.set(name, cell);
      }
    }
    const readAll = (cells: Map<string, Cell>) =>
      Object.fromEntries([...cells].map(([name, cell]) => [name, attempt(cell.read)]));
    const layers = [readAll(inherited), spread && attempt(spread), readAll(own)];
    const input = Object.assign({}, ...layers.map(unwrap));
    Object.values(input).forEach(unwrap);

    const result = this.result(callKey(tool, input), memo);
    if (!(result instanceof Error)) return result;
    this.note("tool failed");
    const rescuer = blocks.filter((block) => block.onError).at(-1);
    if (!rescuer) return result;
    this.note("on error used");
    return this.evaluate(rescuer.onError, this.enterBlock(rescuer).scope);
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

  private spread(source: unknown): object {
    this.note("spread");
    const value = source ?? {};
    if (typeof value !== "object") throw new Failure("not an object");
    return value;
  }

  /** `isLenient` holds on the left of `?? continue` and the like. */
  private evaluate(it: Expression, scope: Scope, isLenient = false): unknown {
    const value = (inner: Expression) => this.evaluate(inner, scope, isLenient);
    const left = (gate) => this.evaluate(gate.left, scope, isLenient || isExit(gate.right));
    this.note(it.kind);
    switch (it.kind) {
      case "literal":
        return structuredClone(it.value);
      case "path":
        return this.path(it, scope, isLenient);
      case "??":
        return left(it) ?? value(it.right);
      case "||":
        return left(it) || value(it.right);
      case "catch":
        return recover(
          () => this.evaluate(it.left, scope),
          () => value(it.right),
        );
      case "and":
        return Boolean(value(it.left) && value(it.right));
      case "or":
        return Boolean(value(it.left) || value(it.right));
      case "conditional":
        return value(value(it.test) ? it.left : it.right);
      case "pipe": {
        const read = once(() => value(it.source));
        const source = { read, needsCall: () => this.needsCall(it.source, scope) };
        const call = () => scope.names[it.handle].pipe(source);
        return it.isSafe ? recover(call, () => undefined) : call();
      }
      case "throw":
        throw new Failure(it.message);
      case "continue":
      case "break":
        if (it.levels > 1) this.note("exit from an outer loop");
        throw new Exit(it.kind, scope.depth - it.levels + 1);
      case "loop": {
        const list = value(it.source);
        if (isNothing(list)) return null;
        if (!Array.isArray(list)) throw new Failure("not an array");
        if (scope.depth > 0 && list.length > 0) this.note("nested loop");
        const rows = list.map((element) => this.enterElement(it, element, scope));
        return new Rows(rows, scope.depth + 1);
      }
      case "block": {
        const spread = it.spread && (() => this.spread(value(it.spread)));
        return new Fields(this.cells(it.targets, scope), spread);
      }
      default: {
        const operands = [it.left, it.right].map((operand) => attempt(() => value(operand)));
        const [a, b] = operands.map(unwrap);
        return OPERATORS[it.kind](a, b);
      }
    }
  }

  private enterElement(loop, element: unknown, scope: Scope): Row {
    const names = { ...scope.names, [loop.element]: known(element) };
    return this.enter(loop.body, { ...scope, names, depth: scope.depth + 1 });
  }

  private path({ root, steps, safeAt }: Expression & { kind: "path" }, scope, isLenient): unknown {
    if (scope.copy) this.note("read in a define");
    const isSafe = isLenient || safeAt !== undefined;
    const walk = () =>
      steps.reduce((value, key) => step(value, key, isSafe), scope.names[root].read());
    if (safeAt !== 0) return walk();
    return recover(walk, () => this.note("failure forgiven by ?."));
  }

  /** Judged on all that is written, whatever is selected. */
  private needsCall(it: Expression, scope: Scope): boolean {
    const anyOf = (cells: Iterable<Cell>) => [...cells].some((cell) => cell.needsCall());
    const inner = it.kind === "block" && it.spread ? [it.spread] : operandsOf(it);
    if (it.kind === "pipe" && !scope.names[it.handle].fields) return true;
    if (it.kind === "path" && it.steps.length > 0) return cellAt(it, scope)?.needsCall() ?? false;
    if (it.kind === "path" || it.kind === "pipe") {
      const binding = scope.names[it.kind === "path" ? it.root : it.handle];
      return anyOf(binding.fields?.().cells.values() ?? [binding]);
    }
    if (inner.some((operand) => this.needsCall(operand, scope))) return true;
    if (it.kind === "block") return anyOf(this.cells(it.targets, scope).values());
    if (it.kind !== "loop") return false;
    const { fields, guards, forces } = this.enterElement(it, null, scope);
    return anyOf([...fields.cells.values(), ...guards, ...forces.map(({ cell }) => cell)]);
  }

  /** Whether expressions that are tried one after another can leave `inner` loops and one more, before any call. */
  private exitsEarly([it, ...rest]: Expression[], scope: Scope, inner: number): boolean {
    if (!it) return false;
    const early = (...sequence: Expression[]) => this.exitsEarly(sequence, scope, inner);
    if ((isExit(it) && it.levels > inner) || (!this.needsCall(it, scope) && early(...rest)))
      return true;
    if (it.kind === "path") return cellAt(it, scope)?.exitsEarly?.(inner) ?? false;
    if (it.kind === "conditional") return early(it.test, it.left) || early(it.test, it.right);
    if (it.kind !== "loop") return early(...operandsOf(it));
    if (this.needsCall(it.source, scope)) return false;
    return this.enterElement(it, null, scope).guards.some((guard) => guard.exitsEarly(inner + 1));
  }
}

/** Each reference to a failed call is a failure of its own. */
function orFail(result: unknown): unknown {
  if (result instanceof Error) throw new Failure(result.message);
  return result;
}

function cellAt({ root, steps }: Expression & { kind: "path" }, scope: Scope): Cell | undefined {
  const binding = scope.names[root];
  return binding.fields ? binding.fields().cells.get(steps[0] as string) : binding;
}

function costOf(wire: Expression, scope: Scope): number {
  if (wire.kind === "path") return scope.names[wire.root].cost ?? 0;
  return "left" in wire ? costOf(wire.left, scope) : 0;
}
