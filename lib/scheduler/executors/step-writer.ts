import { childrenOf } from "../../graph/edges.js";
import type * as Model from "../../graph/model.js";
import type { Combination } from "../operations/combine.js";
import { shapeOf, type Shape } from "../operations/objects.js";
import { OPERATORS, UNARY_OPERATORS } from "../operations/operators.js";
import { canReadDirectly } from "../operations/paths.js";
import { isUrlTemplate } from "../operations/templates.js";
import { Exit } from "../outcome.js";
import type { Cell, Referent, Referents } from "../plan/model.js";

/** More operands than this go into an array, since each variable takes room on the stack. */
const MAX_VARIABLES = 48;

/** Values that generated code refers to by name. */
export class Constants {
  private readonly names = new Map<unknown, string>();

  nameOf(value: unknown): string {
    if (!this.names.has(value)) this.names.set(value, `k${this.names.size}`);
    return this.names.get(value)!;
  }

  get values(): unknown[] {
    return [...this.names.keys()];
  }

  declarations(): string {
    return [...this.names.values()]
      .map((name, at) => `const ${name} = constants[${at}];`)
      .join("\n");
  }
}

/**
 * Writes the function of one step. Variables are used as a stack: `emit(expression, n)` leaves
 * the outcome in `vn`, and may use those above it on the way.
 */
export class StepWriter {
  private readonly lines: string[] = [];
  private variableCount = 0;

  constructor(
    private readonly depth: number,
    private readonly referents: Referents,
    private readonly constants: Constants,
  ) {}

  write(cell: Cell): string {
    this.emit(cell.expression, 0);
    const variables = Array.from({ length: this.variableCount }, (_, index) => `v${index}`);
    const start = `function (frame) {\nconst run = frame.run;\nlet ${variables.join(", ")};`;
    return [start, ...this.lines, "return v0;\n}"].join("\n");
  }

  private emit(expression: Model.Expression, at: number): void {
    const v = this.variable(at);
    switch (expression.kind) {
      case "literal":
        return this.line(`${v} = ${this.literal(expression)};`);
      case "node":
        return this.line(`${v} = ${this.reference(this.referents.get(expression.node)!)};`);
      case "path":
        return this.emitPath(expression, at);
      case "object":
      case "list":
      case "template":
      case "operation":
        return this.emitCombination(expression, at);
      case "unary": {
        const operate = this.constant(UNARY_OPERATORS[expression.operator]);
        this.emit(expression.operand, at);
        return this.line(`${v} = ${v} instanceof Interrupt ? ${v}.asOperand() : ${operate}(${v});`);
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
        return this.line(`${v} = raise(${this.constant(expression)}, ${v}, run);`);
      case "continue":
      case "break":
        return this.line(`${v} = ${this.constant(new Exit(expression.kind, expression.depth))};`);
    }
  }

  private literal({ value }: Model.Literal): string {
    if (typeof value === "object" && value !== null) return `copyJson(${this.constant(value)})`;
    return JSON.stringify(value) ?? "undefined";
  }

  private reference(referent: Referent): string {
    const frameAt = (depth: number): string => `frame${".parent".repeat(this.depth - depth)}`;
    if (referent.kind === "element") return `${frameAt(referent.depth)}.element`;
    if (referent.kind !== "cell") return `run[${JSON.stringify(referent.kind)}]`;
    return `demand(${frameAt(referent.cell.depth)}, ${this.constant(referent.cell)})`;
  }

  private emitPath(path: Model.Path, at: number): void {
    const [v, base] = [this.variable(at), this.variable(at + 1)];
    const general = `${v} = readPath(${base}, ${this.constant(path)}, run);`;
    this.emit(path.base, at + 1);
    if (!canReadDirectly(path)) return this.line(general);

    const read = base + path.keys.map((key) => `?.[${JSON.stringify(key)}]`).join("");
    const guarded = this.isValue(path.base)
      ? read
      : `${base} instanceof Interrupt ? undefined : ${read}`;
    this.line(`try { ${v} = ${guarded}; } catch { ${v} = undefined; }`);
    this.line(`if (${v} === undefined) ${general}`);
  }

  private emitCombination(expression: Combination, at: number): void {
    const v = this.variable(at);
    const operands = childrenOf(expression);
    const combined = (list: string): string => `combine(${this.constant(expression)}, ${list})`;
    if (operands.length > MAX_VARIABLES) {
      this.line(`${v} = [];`);
      for (const operand of operands) {
        this.emit(operand, at + 1);
        this.line(`${v}.push(v${at + 1});`);
      }
      return this.line(`${v} = ${combined(v)};`);
    }

    operands.forEach((operand, index) => this.emit(operand, at + index));
    const names = operands.map((_, index) => `v${at + index}`);
    const general = combined(`[${names.join(", ")}]`);
    const shortcut = this.shortcut(expression, names);
    if (!shortcut) return this.line(`${v} = ${general};`);

    if (expression.kind === "template") {
      const template = this.constant(expression);
      for (const name of names) this.line(`${name} = toText(${name}, ${template});`);
    }
    const doubtful = names.filter(
      (_, index) => expression.kind === "template" || !this.isValue(operands[index]!),
    );
    const interrupted = doubtful.map((name) => `${name} instanceof Interrupt`).join(" || ");
    this.line(`${v} = ${interrupted || "false"} ? ${general} : ${shortcut};`);
  }

  /** JavaScript's own way to combine operands that are all values, where it has one. */
  private shortcut(expression: Combination, names: string[]): string | undefined {
    switch (expression.kind) {
      case "list":
        return `[${names.join(", ")}]`;
      case "object": {
        const shape = shapeOf(expression.parts);
        return shape && objectLiteral(shape, names);
      }
      case "operation":
        return names.reduce((left, right, index) => {
          return `${this.constant(OPERATORS[expression.operators[index - 1]!])}(${left}, ${right})`;
        });
      case "template": {
        if (isUrlTemplate(expression)) return undefined;
        const texts = expression.texts.map((text) => JSON.stringify(text));
        return names.reduce(
          (all, name, index) => `${all} + ${name} + ${texts[index + 1]}`,
          texts[0]!,
        );
      }
    }
  }

  // An interrupt is truthy and not null, so the chains below pass one along without a test.

  private emitLogical({ operator, operands: [first, ...rest] }: Model.Logical, at: number): void {
    const v = this.variable(at);
    this.emit(first!, at);
    const goesOn = operator === "or" ? `!${v}` : `${v} && !(${v} instanceof Interrupt)`;
    for (const operand of rest) this.block(`if (${goesOn})`, operand, at);
    this.line(`${v} = ${v} instanceof Interrupt ? ${v}.asOperand() : !!${v};`);
  }

  private emitConditional({ operands, branches }: Model.Conditional, at: number): void {
    const v = this.variable(at);
    this.emit(operands[0]!, at);
    this.line(`if (${v} instanceof Interrupt) ${v} = ${v}.asOperand();`);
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
        this.line(`else if (!(${v} instanceof Interrupt)) ${take(branches[0]!)}`);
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

  /** Whether it can never give an interrupt. */
  private isValue(expression: Model.Expression): boolean {
    if (expression.kind !== "node") return expression.kind === "literal";
    return this.referents.get(expression.node)!.kind !== "cell";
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

/** A stored document is data too, so even its numbers are not trusted to be numbers. */
function take(branch: number): string {
  return `run.take(${JSON.stringify(branch)});`;
}

function objectLiteral(shape: Shape, names: string[]): string {
  const fields = [...shape].map(([key, field]) => {
    const value = typeof field === "number" ? names[field] : objectLiteral(field, names);
    return `${JSON.stringify(key)}: ${value}`;
  });
  return `{ ${fields.join(", ")} }`;
}
