// One block as the checker sees it, with the descriptions read. A gateway may have a thousand
// bridges, so only those that bear on the block are lowered.
import { Check } from "../../check/check.js";
import type { DescribedCall } from "../../check/contracts/contracts.js";
import { loadContracts } from "../../check/contracts/index.js";
import { inputOf } from "../../check/schema.js";
import { Shapes } from "../../check/shapes.js";
import { DOCUMENT_FORMAT } from "../../graph/model.js";
import { lowerFiles } from "../../parser/lower/document.js";
import { Problems } from "../../parser/problems.js";
import type { Block, BridgeBlock, With } from "../../parser/syntax.js";
import { walk } from "../../parser/walk.js";
import type { Declarations } from "./declarations.js";

/** One bridge that holds the block. */
interface DescribedGraph {
  shapes: Shapes;
  calls: () => DescribedCall[];
}

export function namesDescription({ project }: Declarations): boolean {
  return project.sources.some(({ text }) => text.includes("openapi"));
}

/** `block` takes the place of the one that starts where it does. Empty without a description. */
export async function describeBlock(
  declarations: Declarations,
  block: Block,
): Promise<DescribedGraph[]> {
  const { sources, schema, tools, descriptions } = declarations.project;
  const isReplaced = ({ span }: Block): boolean =>
    span.source === block.span.source && span.start === block.span.start;
  const others = declarations.files.flatMap((file) => file.blocks).filter((it) => !isReplaced(it));
  const usage = new Usage([block, ...others]);
  const holders = usage.holdersOf(block);
  // Any bridge may be the one that makes a parent.
  const readsParent = holders.some((it) => handlesOf(it).some((it) => it.builtIn === "parent"));
  const needed = readsParent
    ? new Set([...holders, block, ...others])
    : new Set([...usage.usedBy(holders), ...others.filter(({ kind }) => kind === "const")]);

  const files = sources.map((_, index) => {
    return { blocks: [...needed].filter(({ span }) => span.source === index), comments: [] };
  });
  const problems = new Problems(sources);
  const lowered = problems.withinLimits(() => lowerFiles(files, problems));
  if (!lowered) return [];
  const document = { format: DOCUMENT_FORMAT, sources, ...lowered };
  const check = new Check({ files, document, problems }, tools);
  await loadContracts(check, schema, descriptions);
  const { contracts } = check;
  if (!contracts) return [];

  const graphs = holders.flatMap(({ name }) => document.operations[name.text] ?? []);
  return graphs.map((graph) => {
    const shapes = new Shapes(check, graph, schema && inputOf(schema, graph.operation));
    const calls = (): DescribedCall[] =>
      graph.nodes.flatMap((node) => {
        return node.kind === "call" ? (contracts.describe(graph, node, shapes) ?? []) : [];
      });
    return { shapes, calls };
  });
}

/** Which tool blocks and defines each block needs. */
class Usage {
  private readonly callables = new Map<string, Block>();

  constructor(private readonly blocks: Block[]) {
    for (const block of blocks.toReversed()) {
      const isCallable = block.kind === "tool" || block.kind === "define";
      if (isCallable) this.callables.set(block.name.text, block);
    }
  }

  /** A tool block or define gets a bridge of its own, since it may have no user yet. */
  holdersOf(block: Block): Block[] {
    if (block.kind === "bridge") return [block];
    const { name, span } = block;
    const own: BridgeBlock = {
      kind: "bridge",
      name: { ...name, text: "no type.no field" },
      passthrough: name,
      span,
    };
    if (block.kind !== "define") return [own];
    // Only its users tell what a define's input is.
    const bridges = this.blocks.filter(({ kind }) => kind === "bridge");
    return [own, ...bridges.filter((bridge) => this.usedBy([bridge]).has(block))];
  }

  /** With the users themselves. */
  usedBy(users: Block[]): Set<Block> {
    const used = new Set(users);
    for (const block of used) {
      const names = handlesOf(block).map(({ name }) => name);
      if (block.kind === "tool") names.push(block.base);
      if (block.kind === "bridge" && block.passthrough) names.push(block.passthrough);
      for (const { text } of names) used.add(this.callables.get(text) ?? block);
    }
    return used;
  }
}

function handlesOf(block: Block): With[] {
  return [...walk(block)].filter((node) => node.kind === "with");
}
