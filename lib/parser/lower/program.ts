import { describeSpan } from "../../base/source.js";
import { namesResponse } from "../names.js";
import type { Problems } from "../problems.js";
import type { Block, BridgeBlock, ConstBlock, DefineBlock, File, ToolBlock } from "../syntax.js";
import { walk } from "../walk.js";

/** The blocks of all files of a document, by name. */
export class Program {
  readonly bridges = new Map<string, BridgeBlock>();
  readonly constants = new Map<string, ConstBlock>();
  /** Tools and defines share a namespace, since `with` can name either. */
  readonly callables = new Map<string, ToolBlock | DefineBlock>();
  /** The tools and defines that have been lowered into some graph. */
  readonly lowered = new Set<Block>();
  /** How many nodes all graphs have so far. */
  size = 0;
  private forcing?: Set<string>;

  constructor(
    files: File[],
    readonly problems: Problems,
  ) {
    for (const block of files.flatMap((file) => file.blocks)) {
      if (block.kind === "bridge") this.register(this.bridges, block);
      else if (block.kind === "const") this.register(this.constants, block);
      else this.register(this.callables, block);
    }
  }

  /** Whether a define has a `force` or a handle of `std.response`, in its own body or in a define that it uses. */
  holdsForce(define: DefineBlock): boolean {
    this.forcing ??= this.findForcingDefines();
    return this.forcing.has(define.name.text);
  }

  private findForcingDefines(): Set<string> {
    const forcing = new Set<string>();
    const usersOf = new Map<string, Set<string>>();
    for (const [name, block] of this.callables) {
      if (block.kind !== "define") continue;
      for (const node of walk(block)) {
        if (node.kind === "force") forcing.add(name);
        if (node.kind !== "with") continue;
        if (namesResponse(node.name.text, this.callables)) forcing.add(name);
        usersOf.set(node.name.text, (usersOf.get(node.name.text) ?? new Set<string>()).add(name));
      }
    }
    for (const name of forcing) usersOf.get(name)?.forEach((user) => forcing.add(user));
    return forcing;
  }

  private register<T extends Block>(blocks: Map<string, T>, block: T): void {
    const earlier = blocks.get(block.name.text);
    if (!earlier) {
      blocks.set(block.name.text, block);
      return;
    }
    const place = describeSpan(this.problems.sources, earlier.name.span);
    this.problems.report({
      code: "duplicate",
      message: `Duplicate ${block.kind} "${block.name.text}"`,
      hint: `That name is already defined at ${place}.`,
      span: block.name.span,
    });
  }
}
