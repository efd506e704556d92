// Wires that can never matter.
import { groupBy } from "../base/group-by.js";
import { askedNodes, dependenciesOf, rootsOf } from "../graph/edges.js";
import type { Graph } from "../graph/model.js";
import { spellToolName } from "../parser/names.js";
import type { Block, Chain, Expression, Wire } from "../parser/syntax.js";
import { walk } from "../parser/walk.js";
import type { BlockBindings, BoundWire } from "./bindings.js";
import type { Check } from "./check.js";

export function checkDeadWires(check: Check): void {
  for (const [block, bindings] of check.bindings) {
    for (const rivals of groupByTarget(bindings.wires)) checkRivals(check, block, bindings, rivals);
    for (const node of walk(block)) if (node.kind === "chain") checkFallbacks(check, node);
  }
  for (const graph of check.graphs) if (check.isGraphIntact(graph)) checkArguments(check, graph);
}

function groupByTarget(wires: BoundWire[]): Wire[][] {
  const byOwner = groupBy(wires, ({ target }) => target.owner);
  return [...byOwner.values()].flatMap((owned) => {
    const byPath = groupBy(owned, ({ target }) => JSON.stringify(target.path));
    return [...byPath.values()].map((rivals) => rivals.map(({ wire }) => wire));
  });
}

/** Wires to one target, in written order. */
function checkRivals(check: Check, block: Block, bindings: BlockBindings, wires: Wire[]): void {
  if (block.kind === "tool") {
    for (const { span, target } of wires.slice(0, -1)) {
      const message = `This wire is never used: a later one to ${check.quote(target.span)} replaces it`;
      check.report("dead-wire", span, message, 'Remove one of them, or join them with "??".');
    }
    return;
  }
  const winner = wires.findIndex(({ value }) => value.kind === "literal" && value.value !== null);
  if (winner < 0) return;
  const constant = check.quote(wires[winner]!.value.span);
  for (const [index, { span, value }] of wires.entries()) {
    if (index === winner || (index < winner && !startsWithCall(check, bindings, value))) continue;
    const message = `This wire is never used: the constant ${constant} is tried first, and always has a value`;
    const hint = "For a default, write one wire: target <- source ?? default.";
    check.report("dead-wire", span, message, hint);
  }
}

/** Whether the first source costs more than a constant, which therefore goes before it. */
function startsWithCall(check: Check, bindings: BlockBindings, value: Expression): boolean {
  if (value.kind === "chain") return startsWithCall(check, bindings, value.operands[0]!);
  if (value.kind === "access") return startsWithCall(check, bindings, value.base);
  const path = value.kind === "pipe" || value.kind === "call" ? value.handle : value;
  const node = path.kind === "path" ? bindings.reads.get(path)?.declaration.node : undefined;
  if (node?.kind !== "with" || node.builtIn) return false;

  const ancestry = new Set([node.name]);
  for (const name of ancestry) {
    const block = check.callables.get(name.text);
    if (!block) return (check.findTool(spellToolName(name))?.bridge?.cost ?? 1) > 0;
    if (block.kind === "tool") ancestry.add(block.base);
  }
  return false;
}

function checkFallbacks(check: Check, { operators, operands }: Chain): void {
  const lastOr = operators.lastIndexOf("||");
  for (const [index, operator] of operators.entries()) {
    if (operator !== "||" && operator !== "??") return;
    const operand = operands[index]!;
    if (operand.kind !== "literal" && operand.kind !== "template") continue;
    const fixedPart = operand.kind === "literal" ? operand.value : operand.texts.join("");
    // A later `||` passes over anything falsy, and `??` only over null.
    const mayBePassedOver = index <= lastOr ? !fixedPart : fixedPart === null;
    if (mayBePassedOver) continue;

    const message = `This fallback is never used: ${check.quote(operand.span)} always has a value`;
    const hint =
      operand.kind === "template"
        ? 'A missing value in a string gives "". Put the fallback inside the braces.'
        : "Put the constant last.";
    check.report("dead-wire", operands[index + 1]!.span, message, hint);
    return;
  }
}

/** Inputs that the define never reads, or that every pipe and call replaces. */
function checkArguments(check: Check, graph: Graph): void {
  const bridge = check.bridges.get(graph.operation)!;
  const passthrough = bridge.kind === "bridge" ? bridge.passthrough : undefined;
  const read = new Set(graph.nodes.flatMap((node) => dependenciesOf(graph, node)));
  const top = graph.scopes[0]!;
  for (const root of [...rootsOf(top), ...askedNodes(top)]) read.add(root);
  for (const [id, node] of graph.nodes.entries()) {
    if (node.kind !== "value" || node.role !== "argument" || read.has(id)) continue;
    // `bridge Type.field with name` passes its input whether or not the define wants any.
    if (node.span === passthrough?.span) continue;
    // A tool block's wire is a default, which one bridge may replace and another use.
    if (node.group !== undefined && graph.groups[node.group]!.kind === "tool") continue;
    const message = `This wire is never used: nothing reads the input ${node.label}`;
    const hint =
      "Use the name that the define reads, and one that no pipe or call sets; or remove it.";
    check.report("dead-wire", node.span, message, hint);
  }
}
