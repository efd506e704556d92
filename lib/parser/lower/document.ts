import { MAX_CHAIN } from "../../base/limits.js";
import { setField } from "../../base/values.js";
import type { BridgeDocument, Graph, NodeId } from "../../graph/model.js";
import { orderNodes } from "../../graph/order.js";
import { circularDependency, LimitExceeded, type Problems } from "../problems.js";
import type {
  BridgeBlock,
  DefineBlock,
  File,
  Path,
  Statement,
  ToolBlock,
  ToolName,
} from "../syntax.js";
import { declareBody } from "./body.js";
import { GraphBuilder } from "./builder.js";
import { Handles } from "./handles.js";
import { Program } from "./program.js";
import { addValue, type Site } from "./site.js";
import { Wires } from "./wires.js";

type Lowered = Pick<BridgeDocument, "constants" | "operations">;

/** Gives the files their meaning. A bridge with a cycle is reported and left out. */
export function lowerFiles(files: File[], problems: Problems): Lowered {
  const program = new Program(files, problems);
  const lowered: Lowered = { constants: {}, operations: {} };
  for (const [name, { value }] of program.constants) setField(lowered.constants, name, value.value);
  for (const [name, block] of program.bridges) {
    const statements = block.body?.statements ?? passThrough(block.passthrough!);
    const graph = lowerGraph(program, block, statements);
    if (graph) setField(lowered.operations, name, graph);
  }
  // What no bridge uses is lowered too, only to find its mistakes.
  for (const block of program.callables.values()) {
    if (!program.lowered.has(block)) lowerGraph(program, block, passThrough(block.name));
  }
  return lowered;
}

/** The body that `bridge Type.field with name` stands for. */
function passThrough(name: ToolName): Statement[] {
  const { span } = name;
  const path = (text: string): Path => ({ kind: "path", head: { text, span }, steps: [], span });
  const declaration = { kind: "with", memoize: false, span } as const;
  // The spaces keep these two apart from any name that a tool can have.
  const [input, output] = ["the input", "the output"];
  return [
    { ...declaration, name, as: name },
    { ...declaration, name: { text: "input", span }, builtIn: "input", as: { text: input, span } },
    {
      ...declaration,
      name: { text: "output", span },
      builtIn: "output",
      as: { text: output, span },
    },
    { kind: "wire", target: path(name.text), operator: "<-", value: path(input), span },
    { kind: "wire", target: path(output), operator: "<-", value: path(name.text), span },
  ];
}

function lowerGraph(
  program: Program,
  block: BridgeBlock | DefineBlock | ToolBlock,
  statements: Statement[],
): Graph | undefined {
  const builder = new GraphBuilder(program, block);
  const scope = builder.addScope(0);
  const wires = new Wires(outputName(statements), "output", scope);
  const site: Site = {
    builder,
    scope,
    handles: new Handles(program.problems),
    block: { kind: "bridge", wires, defines: [], cachePrefix: "", servesToolBlock: false },
    target: { wires, path: [] },
    loops: 0,
  };
  declareBody(site, statements)();
  const { text: label, span } = block.name;
  builder.scopes[scope]!.result = addValue(site, {
    role: "result",
    label,
    span,
    value: wires.value,
  });
  return putInOrder(builder.finish(), program.problems);
}

function outputName(statements: Statement[]): string {
  const declaration = statements.find((it) => it.kind === "with" && it.builtIn === "output");
  return (declaration?.kind === "with" && declaration.as?.text) || "output";
}

function putInOrder(graph: Omit<Graph, "order">, problems: Problems): Graph | undefined {
  const ordering = orderNodes(graph);
  if (ordering.kind === "ordered") return { ...graph, order: ordering.order };
  if (ordering.kind === "tooLong") {
    const limit = MAX_CHAIN.toLocaleString("en-US");
    const { span } = ordering.at === undefined ? graph : graph.nodes[ordering.at]!;
    throw new LimitExceeded(`Dependency chain too long: the limit is ${limit} handles`, span);
  }
  for (const cycle of ordering.cycles) {
    const { span } = graph.nodes[cycle[0]!]!;
    const hint = "Each of these needs the next one's value first.";
    problems.report(circularDependency(labelsAround(graph, cycle), span, hint));
  }
  return undefined;
}

function labelsAround(graph: Pick<Graph, "nodes">, cycle: NodeId[]): string[] {
  const labels = cycle.map((id) => graph.nodes[id]!.label);
  const distinct = labels.filter((label, index) => label !== labels[index - 1]);
  return [...distinct, labels[0]!];
}
