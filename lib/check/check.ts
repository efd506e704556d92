// What all rules look at, and where they put what they find.
import type { Diagnostic } from "../base/diagnostic.js";
import { shortened } from "../base/display.js";
import type { Span } from "../base/source.js";
import type { ToolFn, ToolMap } from "../base/tool-types.js";
import type { BridgeDocument, Graph } from "../graph/model.js";
import type { Analysis } from "../parser/index.js";
import type { Problem } from "../parser/problems.js";
import type { Block, DefineBlock, File, ToolBlock } from "../parser/syntax.js";
import { ToolName } from "../scheduler/index.js";
import { bindHandles, type Bindings } from "./bindings.js";
import type { Contracts } from "./contracts/contracts.js";
import { SEVERITIES, type RuleName } from "./rules.js";

export interface Finding extends Problem {
  code: RuleName;
  hint: string;
  severity: Diagnostic["severity"];
  affects?: Diagnostic["affects"];
}

export function encloses(outer: Span, inner: Span): boolean {
  return outer.source === inner.source && outer.start <= inner.start && inner.start <= outer.end;
}

export class Check {
  readonly files: File[];
  readonly document: BridgeDocument;
  readonly blocks: Block[];
  readonly graphs: Graph[];
  readonly callables = new Map<string, ToolBlock | DefineBlock>();
  readonly bridges = new Map<string, Block>();
  readonly bindings: Bindings;
  /** A syntax error may have swallowed a whole block, so no name can be called missing. */
  readonly mayLackBlocks: boolean;
  /** Keyed, because a define is in the graph once per use. */
  readonly findings = new Map<string, Finding>();
  /** Set once the descriptions have been read, if the files name any. */
  contracts: Contracts | undefined = undefined;
  private readonly damaged: Set<Block>;

  constructor(
    { files, document, problems }: Analysis,
    readonly tools: ToolMap | undefined,
  ) {
    this.files = files;
    this.document = document;
    this.blocks = files.flatMap((file) => file.blocks);
    this.graphs = Object.values(document.operations);
    // Of two blocks with one name, the first counts.
    for (const block of this.blocks.toReversed()) {
      if (block.kind === "bridge") this.bridges.set(block.name.text, block);
      else if (block.kind !== "const") this.callables.set(block.name.text, block);
    }
    this.bindings = bindHandles(this.blocks, this.callables);

    const holders = problems.inOrder().map(({ span }) => this.blockAt(span));
    this.damaged = new Set(holders.filter((block) => block !== undefined));
    this.mayLackBlocks = holders.includes(undefined);
  }

  report(
    code: RuleName,
    span: Span,
    message: string,
    hint: string,
    severity: Diagnostic["severity"] = SEVERITIES[code],
  ): Finding {
    const key = `${code} ${span.source} ${span.start} ${message}`;
    if (!this.findings.has(key)) this.findings.set(key, { code, span, message, hint, severity });
    return this.findings.get(key)!;
  }

  /** Whether a block has no error. Only then does it mean something that a wire is absent. */
  isIntact(block: Block): boolean {
    return !this.damaged.has(block);
  }

  /** The same for a bridge, with the blocks that it uses. */
  isGraphIntact(graph: Graph): boolean {
    const used = new Set([this.bridges.get(graph.operation)!]);
    for (const block of used) {
      const declared = this.bindings.get(block)?.declarations ?? [];
      const names = declared.flatMap(({ node }) => (node.kind === "with" ? [node.name] : []));
      if (block.kind === "bridge" && block.passthrough) names.push(block.passthrough);
      for (const { text } of names) {
        if (this.callables.has(text)) used.add(this.callables.get(text)!);
      }
    }
    return [...used].every((block) => this.isIntact(block));
  }

  /** A host function, if it is standard or among the given tools. */
  findTool(name: string): ToolFn | undefined {
    return new ToolName(name).findIn(this.tools);
  }

  textAt({ source, start, end }: Span): string {
    return this.document.sources[source]!.text.slice(start, end);
  }

  /** The text at a place, short enough for a message. */
  quote(span: Span): string {
    const text = this.textAt(span).replace(/\s+/g, " ");
    return shortened(text, 60);
  }

  private blockAt(span: Span): Block | undefined {
    return this.files[span.source]!.blocks.find((block) => encloses(block.span, span));
  }
}
