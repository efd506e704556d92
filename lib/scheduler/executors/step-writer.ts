import { countsCharacters } from "../../base/values.js";
import { childrenOf, contains } from "../../graph/edges.js";
import type * as Model from "../../graph/model.js";
import { waitsInTurn } from "../cells.js";
import { stopsAtExit, type Combination } from "../expressions/combine.js";
import { adds, UNARY_OPERATORS } from "../expressions/operators.js";
import { canReadDirectly } from "../expressions/paths.js";
import type { Step } from "../frame.js";
import { Exit } from "../outcome.js";
import type { Cell, Referent, Referents } from "../plan/model.js";
import type { Constants, Program } from "./program.js";
import { mayInterrupt, References } from "./references.js";
import { shortcutFor } from "./shortcuts.js";

/** More operands than this become functions of their own, since V8 does not optimize a huge one. */
const MAX_VARIABLES = 32;

/** What the steps of one scope are written against. */
export interface Surroundings {
  program: Program;
  referents: Referents;
  depth: number;
}

export function asStep(code: string): string {
  return `function step(frame) {
    const run = frame.run;
    ${code}
    return v0;
  }`;
}

/** A step as the body of a loop, which has its element in the variable `own`. */
export interface LoopedStep {
  code: string;
  /** If not, the frame need not be made ready for each turn. */
  readsFrame: boolean;
}

/**
 * Writes the code of one step. Variables are used as a stack: `emit(expression, n)` leaves
 * the outcome in `vn`, and may use those above it on the way. Whatever can give an interrupt
 * sets `suspect` first, so on the usual path nothing is tested for being one.
 */
export class StepWriter {
  private readonly lines: string[] = [];
  private readonly references: References;
  private variableCount = 0;
  private isInInnerLoop = false;

  constructor(
    private readonly around: Surroundings,
    private readonly constants: Constants,
  ) {
    this.references = new References(around.depth, constants);
  }

  /** For the row of a loop that waits for nothing. */
  writeLooped(cell: Cell): LoopedStep {
    this.references.isLooped = true;
    const code = this.writeCell(cell);
    return { code, readsFrame: this.references.readsFrame };
  }

  /** Statements that leave the outcome of a cell's step in `v0`. They need `frame` and `run`. */
  writeCell(cell: Cell): string {
    this.line("try {");
    if (!this.references.isLooped) this.emitAwaits(cell);
    this.emit(cell.expression, 0);
    this.line(`} catch (thrown) {
      suspect = true;
      v0 = failureFrom(thrown, "engine", ${this.constant(cell.span)});
    }`);
    return this.code();
  }

  private writeOperand(operand: Model.Expression): string {
    this.emit(operand, 0);
    return this.code();
  }

  private code(): string {
    const variables = Array.from({ length: this.variableCount }, (_, index) => `v${index}`);
    return [`let pending, suspect = false, ${variables.join(", ")};`, ...this.lines].join("\n");
  }

  private emitAwaits(cell: Cell): void {
    if (cell.awaits.length === 0) return;
    if (cell.awaits.length > MAX_VARIABLES) {
      this.line(`pending = demandAwaited(frame, ${this.constant(cell)});`);
    } else {
      for (const [index, awaited] of cell.awaits.entries()) {
        this.line(`const a${index} = ${this.references.toCell(awaited)};`);
        this.line(
          waitsInTurn(cell)
            ? `if (a${index} instanceof Pending) pending = a${index};`
            : `pending = waitingFor(pending, a${index});`,
        );
        this.references.atHand.set(awaited, `a${index}`);
      }
    }
    this.line("if (pending !== undefined) return pending;");
  }

  private emit(expression: Model.Expression, at: number): void {
    const v = this.variable(at);
    switch (expression.kind) {
      case "literal":
        return this.line(`${v} = ${this.literal(expression)};`);
      case "node":
        return this.emitReference(this.around.referents.get(expression.node)!, at);
      case "path":
        return this.emitPath(expression, at);
      case "object":
      case "list":
      case "template":
      case "operation":
      case "lookup":
      case "caught":
      case "writes":
      case "nulls":
        return this.emitCombination(expression, at);
      case "unary": {
        const operate = this.constant(UNARY_OPERATORS[expression.operator]);
        this.emit(expression.operand, at);
        return this.line(`${v} = ${isInterrupt(v)} ? ${v}.asOperand() : ${operate}(${v});`);
      }
      case "logical":
        return this.emitLogical(expression, at);
      case "conditional":
        return this.emitConditional(expression, at);
      case "gate":
        return this.emitGate(expression, at);
      case "catch":
        return this.emitCatch(expression, at);
      case "first":
        return this.emitFirstOf(expression, at);
      case "throw":
      case "panic":
        this.emit(expression.message, at);
        return this.line(`suspect = true; ${v} = raise(${this.constant(expression)}, ${v}, run);`);
      case "continue":
      case "break":
        return this.line(
          `suspect = true; ${v} = ${this.constant(new Exit(expression.kind, expression.depth))};`,
        );
    }
  }

  private literal({ value, isLent }: Model.Literal): string {
    if (isLent) return this.constant(value);
    if (typeof value === "object" && value !== null) return `copyJson(${this.constant(value)})`;
    return JSON.stringify(value) ?? "undefined";
  }

  private emitReference(referent: Referent, at: number): void {
    const v = this.variable(at);
    const inline = referent.kind === "cell" && referent.cell.isInline ? referent.cell : undefined;
    if (inline?.call) return this.emitCall(inline, at);
    if (inline && this.mayEmitLoop(inline)) return this.emitLoop(inline, at);
    this.line(`${v} = ${this.references.to(referent)};`);
    if (mayInterrupt(referent)) this.line(`if (${v} instanceof Interrupt) suspect = true;`);
  }

  /** A pure tool is simply called. If it throws, `callTool` calls it again, to report that. */
  private emitCall({ expression, call }: Cell, at: number): void {
    const v = this.variable(at);
    const general = `suspect = true; ${v} = callTool(frame, ${this.constant(call)}, ${v});`;
    this.emit(expression, at);
    this.line(`if (${isInterrupt(v)}) ${v} = ${v}.asOperand();
      else if (run.isQuiet && !run.isStopped && run.request.callCount < run.request.limits.maxToolCalls) {
        try {
          ${v} = run.tools[${JSON.stringify(call!.toolIndex)}](${v});
          run.request.callCount++;
        } catch { ${general} }
      } else { ${general} }`);
  }

  /** Only where the step runs once, and one level deep. A wide expression would need a frame. */
  private mayEmitLoop({ loop }: Cell): boolean {
    const isWide = (it: Model.Expression): boolean => childrenOf(it).length > MAX_VARIABLES;
    return (
      this.references.isLooped &&
      !this.isInInnerLoop &&
      !contains(loop!.body.result.expression, isWide)
    );
  }

  /** A loop within a row, with its element in `inner`. Unless all goes plainly, `demand` does it anew. */
  private emitLoop(cell: Cell, at: number): void {
    const [v, list, row] = [this.variable(at), this.variable(at + 1), this.variable(at + 2)];
    const { result } = cell.loop!.body;
    this.isInInnerLoop = true;
    this.line("loop: { try {");
    this.emit(cell.expression, at + 1);
    this.line(`if (Array.isArray(${list}) && ${list}.length > 0 &&
      run.request.elementCount + ${list}.length <= run.request.limits.maxElements) {
      const rows = new Array(${list}.length);
      let index = 0;
      for (; index < rows.length; index++) {
        const inner = ${list}[index];`);
    this.emit(result.expression, at + 2);
    this.line(`if (${isInterrupt(row)}) break;
        rows[index] = ${row};
      }
      if (index === rows.length && index === ${list}.length) {
        run.request.elementCount += index;
        ${v} = rows;
        break loop;
      }
    }`);
    this.line(`} catch {} suspect = true; ${v} = ${this.references.toCell(cell)}; }`);
    this.isInInnerLoop = false;
  }

  private emitPath(path: Model.Path, at: number): void {
    const [v, base] = [this.variable(at), this.variable(at + 1)];
    const general = `suspect = true; ${v} = readPath(${base}, ${this.constant(path)}, run);`;
    this.emit(path.base, at + 1);
    if (!canReadDirectly(path)) return this.line(general);

    // Not `?.`: a number that might have been undefined gets boxed, which slows a row by a third.
    const steps = path.keys.map((key, index) => {
      const owner = index === 0 ? base : v;
      const read = `(${v} = ${owner}[${JSON.stringify(key)}])`;
      const isNoText = countsCharacters(key) ? `typeof ${owner} !== "string" && ` : "";
      return `${isNoText}${owner} !== null && ${read} !== undefined && typeof ${v} !== "function"`;
    });
    const isRead = [`!(${isInterrupt(base)})`, `${base} !== undefined`, ...steps].join(" && ");
    this.line(`read: { try { if (${isRead}) break read; } catch {} ${general} }`);
  }

  private emitCombination(expression: Combination, at: number): void {
    const v = this.variable(at);
    const operands = childrenOf(expression);
    if (operands.length > MAX_VARIABLES) {
      const frame = this.references.toFrame(this.around.depth);
      const [self, steps] = [this.constant(expression), this.constant(this.stepsOf(operands))];
      return this.line(`suspect = true; ${v} = combineSteps(${self}, ${steps}, ${frame});`);
    }

    const label = stopsAtExit(expression) ? `row${at}` : undefined;
    if (label) this.line(`${label}: {`);
    for (const [index, operand] of operands.entries()) {
      const name = this.variable(at + index);
      this.emit(operand, at + index);
      if (!label) continue;
      this.line(`if (suspect && ${name} instanceof Exit) { ${v} = ${name}; break ${label}; }`);
    }
    this.emitCombined(expression, at);
    if (label) this.line("}");
  }

  /** Its operands are in the variables from `at` on. */
  private emitCombined(expression: Combination, at: number): void {
    const v = this.variable(at);
    const names = childrenOf(expression).map((_, index) => this.variable(at + index));
    const general = `combine(${this.constant(expression)}, [${names.join(", ")}], run)`;
    // Only within a loop are there enough objects to need a constructor.
    const makers = this.around.depth > 0 ? this.around.program : undefined;
    const shortcut = shortcutFor(expression, { names, constants: this.constants, makers });
    if (!shortcut) return this.line(`suspect = true; ${v} = ${general};`);

    for (const name of expression.kind === "template" ? names : []) {
      const asText = `suspect = true; ${name} = toText(${name}, ${this.constant(expression)});`;
      this.line(`if (typeof ${name} !== "string") { ${asText} }`);
    }
    const interrupted = names.map(isInterrupt).join(" || ") || "false";
    if (expression.kind === "operation" && adds(expression)) {
      const hasText = names.map((name) => `typeof ${name} === "string"`).join(" || ");
      this.line(`if (${hasText}) { suspect = true; ${v} = ${general}; } else`);
    }
    this.line(`${v} = ${interrupted} ? ${general} : ${shortcut};`);
  }

  /** The list is filled when the program is linked. */
  private stepsOf(operands: Model.Expression[]): Step[] {
    const steps: Step[] = [];
    for (const operand of operands) {
      this.around.program.add<Step>(
        (constants) => asStep(new StepWriter(this.around, constants).writeOperand(operand)),
        (step) => steps.push(step),
      );
    }
    return steps;
  }

  // An interrupt is truthy and not null, so the chains below pass one along without a test.

  private emitLogical({ operator, operands: [first, ...rest] }: Model.Logical, at: number): void {
    const v = this.variable(at);
    this.emit(first!, at);
    const goesOn = operator === "or" ? `!${v}` : `${v} && !(${isInterrupt(v)})`;
    for (const operand of rest) this.block(`if (${goesOn})`, operand, at);
    this.line(`${v} = ${isInterrupt(v)} ? ${v}.asOperand() : !!${v};`);
  }

  private emitConditional({ operands, branches }: Model.Conditional, at: number): void {
    const v = this.variable(at);
    this.emit(operands[0]!, at);
    this.line(`if (${isInterrupt(v)}) ${v} = ${v}.asOperand();`);
    this.block(`else if (${v})`, operands[1]!, at, branches[0]);
    this.block("else", operands[2]!, at, branches[1]);
  }

  private emitGate({ operators, operands, branches }: Model.Gate, at: number): void {
    const v = this.variable(at);
    this.emit(operands[0]!, at);
    operators.forEach((operator, index) => {
      const goesOn = operator === "||" ? `!${v}` : `${v} === undefined || ${v} === null`;
      this.block(`if (${goesOn})`, operands[index + 1]!, at, branches[index + 1]);
      if (index === 0 && branches.length > 0) {
        this.line(`else if (!(${isInterrupt(v)})) ${take(branches[0]!)}`);
      }
    });
  }

  private emitCatch(
    { onError, operands: [first, ...handlers], branches }: Model.Catch,
    at: number,
  ): void {
    const v = this.variable(at);
    const isCaught = onError ? `isOwnFailure(${v})` : `${v} instanceof Failure`;
    this.emit(first!, at);
    handlers.forEach((handler, index) =>
      this.block(`if (${isCaught})`, handler, at, branches[index]),
    );
  }

  private emitFirstOf({ operands: [first, ...rest] }: Model.FirstOf, at: number): void {
    const v = this.variable(at);
    this.emit(first!, at);
    for (const operand of rest) {
      this.line(`if (givesWay(${v})) {`);
      this.emit(operand, at + 1);
      this.line(`${v} = betterOf(${v}, v${at + 1});\n}`);
    }
  }

  private block(head: string, expression: Model.Expression, at: number, branch?: number): void {
    this.line(`${head} {`);
    if (branch !== undefined) this.line(take(branch));
    this.emit(expression, at);
    this.line("}");
  }

  private variable(index: number): string {
    this.variableCount = Math.max(this.variableCount, index + 1);
    return `v${index}`;
  }

  private constant(value: unknown): string {
    return this.constants.nameOf(value);
  }

  private line(text: string): void {
    this.lines.push(text);
  }
}

function isInterrupt(variable: string): string {
  return `suspect && ${variable} instanceof Interrupt`;
}

/** A stored document is data too, so even its numbers are not trusted to be numbers. */
function take(branch: number): string {
  return `run.take(${JSON.stringify(branch)});`;
}
