// A body is lowered in two passes, since a statement may read what a later one declares.
// The first declares handles and gives every wire a node; the second fills the nodes in.
import { MAX_NESTING } from "../../base/limits.js";
import { describeKeys } from "../../graph/labels.js";
import type { Expression, NodeId } from "../../graph/model.js";
import { keysOf } from "../names.js";
import { nestedTooDeeply } from "../problems.js";
import type * as Syntax from "../syntax.js";
import { declareHandles } from "./declarations.js";
import { addResponse, isResponse, lowerForce, lowerUndo } from "./effects.js";
import { readsError } from "./errors.js";
import { lowerExpression } from "./expression.js";
import { readHandle } from "./reads.js";
import { addValue, refuse, type Site } from "./site.js";
import { isScalar } from "./wires.js";

type Target = Site["target"];

/** Runs the first pass, and returns the second. */
export function declareBody(site: Site, statements: Syntax.Statement[]): () => void {
  const body = new BodyLowering();
  body.declare(site, statements);
  return () => body.fill();
}

class BodyLowering {
  private readonly steps: (() => void)[] = [];
  private readonly lastSteps: (() => void)[] = [];
  /** The expressions wired to each node so far. */
  private readonly candidates = new Map<NodeId, Expression[]>();

  declare(site: Site, statements: Syntax.Statement[]): void {
    const { aliases, callables } = declareHandles(site, statements);
    for (const statement of statements) {
      if (statement.kind !== "alias") this.declareStatement(site, statement);
      else this.fillLater(site, aliases.get(statement)!, statement.value);
    }
    // A handle that nothing reads is still part of the graph: it can hold a cycle or a `force`.
    for (const handle of callables) {
      this.lastSteps.push(() => {
        if (isResponse(handle)) addResponse(site, handle);
        else if (!handle.piped) readHandle(site, handle, handle.declaration.span);
      });
    }
  }

  fill(): void {
    for (const step of [...this.steps, ...this.lastSteps]) step();
  }

  private declareStatement(site: Site, statement: Syntax.Statement): void {
    switch (statement.kind) {
      case "wire":
        return this.declareWire(site, resolveTarget(site, statement.target), statement);
      case "spread":
        return this.declareWire(site, site.target, statement);
      case "scope": {
        const target = resolveTarget(site, statement.target) ?? site.target;
        const inner = { ...site, handles: site.handles.inner(), target };
        return this.declare(inner, statement.body.statements);
      }
      case "force":
        this.steps.push(() => lowerForce(site, statement));
        return;
      case "undo":
        this.steps.push(() => lowerUndo(site, statement));
        return;
      case "onError":
        return this.declareOnError(site, statement);
    }
  }

  private declareWire(
    site: Site,
    target: Target | undefined,
    { kind, value, span }: Syntax.Wire | Syntax.Spread,
  ): void {
    if (!target) {
      // The source may have mistakes of its own.
      return this.fillLater(site, addValue(site, { role: "argument", label: "?", span }), value);
    }
    const { wires, path } = target;
    const isSpread = kind === "spread";
    // In a tool block a later wire replaces an earlier one. Elsewhere both are candidates.
    const shared = isSpread || site.block.kind === "tool" ? undefined : wires.nodeAt(path);
    const label = wires.label + describeKeys(path) + (isSpread ? " …" : "");
    const node = shared ?? addValue(site, { role: wires.role, label, span });
    wires.add({ path, isSpread, node, span, scalar: shared === undefined && isScalar(value) });
    this.fillLater(site, node, value);
  }

  private declareOnError(site: Site, { value, span }: Syntax.OnError): void {
    if (site.block.kind !== "tool" || site.loops > 0) {
      refuse(site, '"on error" belongs in a tool block', span, 'On a wire, use "catch".');
      return;
    }
    if (readsError(site, value)) {
      site.block.onError = { site, value, span };
      return;
    }
    const wire = addValue(site, { role: "argument", label: "on error", span });
    site.block.onError = wire;
    this.fillLater(site, wire, value);
  }

  private fillLater(site: Site, wire: NodeId, syntax: Syntax.Expression): void {
    this.steps.push(() => {
      const operands = this.candidates.get(wire) ?? [];
      operands.push(lowerExpression({ ...site, wire, lenient: false }, syntax));
      this.candidates.set(wire, operands);
      site.builder.fill(wire, operands.length > 1 ? { kind: "first", operands } : operands[0]!);
    });
  }
}

function resolveTarget(site: Site, syntax: Syntax.Path): Target | undefined {
  if (!syntax.head) {
    const path = [...site.target.path, ...keysOf(syntax.steps)];
    if (path.length > MAX_NESTING) throw nestedTooDeeply(syntax.span);
    return { wires: site.target.wires, path };
  }

  const takesFields = site.block.kind === "tool" || site.loops > 0 || site.target.path.length > 0;
  const lacksDot = takesFields && syntax.steps.length === 0;
  const fix = lacksDot ? `To set a field, start with a dot: .${syntax.head.text}` : undefined;
  const { handle, name, steps } = site.handles.resolve(syntax, fix);
  if (handle.kind === "broken") return undefined;
  if (handle.kind !== "callable" && handle.kind !== "output") {
    const hint = "Only tools, defines and the output take wires.";
    refuse(site, `Cannot wire into "${name}": it is read-only`, syntax.span, hint);
    return undefined;
  }
  const isInherited = handle.kind === "callable" && handle.site.block !== site.block;
  if (handle.wires.scope !== site.scope || isInherited) {
    const outside = isInherited ? "in the scope of another tool block" : "outside this loop";
    const hint =
      handle.kind === "output"
        ? "Inside a loop, write .field to set a field of the element."
        : `Declare it here, or pipe into it: ${name}:source.`;
    refuse(site, `Cannot wire into "${name}": it is declared ${outside}`, syntax.span, hint);
    return undefined;
  }
  return { wires: handle.wires, path: keysOf(steps) };
}
