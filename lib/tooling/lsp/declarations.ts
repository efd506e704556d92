import { CompletionItemKind } from "vscode-languageserver";
import type { Source, Span } from "../../base/source.js";
import { handleNames } from "../../parser/names.js";
import { parseFile } from "../../parser/parse-file.js";
import { Problems } from "../../parser/problems.js";
import type { Block, Body, DefineBlock, File, Path, ToolBlock } from "../../parser/syntax.js";
import { walk } from "../../parser/walk.js";
import { distinct, named, type Entity, type Place } from "./entity.js";
import { hostTools } from "./vocabulary.js";
import type { Project } from "./workspace.js";

const MAX_EXCERPT_LINES = 12;
const MAX_EXCERPT_LENGTH = 800;

/** The tree of one file, without the work of lowering the document. */
function treeOf(sources: Source[], index: number): File {
  const problems = new Problems(sources);
  return problems.withinLimits(() => parseFile(index, problems)) ?? { blocks: [], comments: [] };
}

/** The names that every file of a project can see. */
export class Declarations {
  readonly constants: Entity[] = [];
  /** Tool blocks and defines. */
  private readonly blocks: Entity[] = [];
  private readonly functions: Entity[];

  constructor(
    readonly project: Project,
    readonly files: File[] = project.sources.map((_, index) => treeOf(project.sources, index)),
  ) {
    this.functions = hostTools(project.tools);
    for (const block of this.files.flatMap((file) => file.blocks)) {
      if (block.kind === "const") this.constants.push(this.describe(block));
      else if (block.kind !== "bridge") this.blocks.push(this.describe(block));
    }
  }

  /** What they would be if one file had another text. */
  withDraft(index: number, text: string): Declarations {
    const sources = this.project.sources.with(index, { ...this.project.sources[index]!, text });
    return new Declarations(
      { ...this.project, sources },
      this.files.with(index, treeOf(sources, index)),
    );
  }

  get callables(): Entity[] {
    return distinct([...this.blocks, ...this.functions]);
  }

  /** The tools that need no `with`. */
  get standardTools(): Entity[] {
    return this.callables.filter(({ name }) => name.startsWith("std."));
  }

  /** What a tool block can be built from. In `tool x from x`, the base is the host's function. */
  basesFor({ name }: ToolBlock): Entity[] {
    const tools = this.blocks.filter(
      (block) => block.kind === CompletionItemKind.Function && block.name !== name.text,
    );
    return distinct([...tools, ...this.functions]);
  }

  placeOf({ source, start, end }: Span): Place {
    return { filename: this.project.sources[source]!.filename, start, end };
  }

  excerpt({ source, start, end }: Span): string {
    const written = this.project.sources[source]!.text.slice(start, end).replace(/\r\n?/g, "\n");
    const lines = written.slice(0, MAX_EXCERPT_LENGTH).split("\n");
    const shown = lines.slice(0, MAX_EXCERPT_LINES).join("\n");
    return shown === written ? shown : `${shown} …`;
  }

  private describe(block: Block): Entity {
    const common = {
      name: block.name.text,
      signature: this.excerpt(block.span),
      documentation: this.commentAbove(block.span),
      place: this.placeOf(block.name.span),
    };
    if (block.kind === "const") {
      return { ...jsonEntity("", block.value.value, common.place), ...common };
    }
    if (block.kind === "tool") {
      return { ...common, kind: CompletionItemKind.Function, inputs: () => this.toolInputs(block) };
    }
    return {
      ...common,
      kind: CompletionItemKind.Module,
      inputs: () => this.defineFields(block as DefineBlock, "input"),
      members: () => this.defineFields(block as DefineBlock, "output"),
    };
  }

  /** The fields that the block and its bases wire, and those that the function is known to take. */
  private toolInputs(tool: ToolBlock): Entity[] {
    const tools = this.files.flatMap((file) => file.blocks).filter((it) => it.kind === "tool");
    const chain = new Set([tool]);
    for (const { base } of chain) {
      const parent = tools.find(({ name }) => name.text === base.text);
      if (parent) chain.add(parent);
    }
    const known = findTool(this.functions, [...chain].at(-1)!.base.text)?.inputs?.() ?? [];
    const wired = [...chain].flatMap(({ body }) => this.relativeTargets(body));
    return distinct([...wired.map((it) => ({ ...named(known, it.name), ...it })), ...known]);
  }

  /** A define declares no fields, so they are those that its body mentions. */
  private defineFields(define: DefineBlock, side: "input" | "output"): Entity[] {
    const handles = define.body.statements.flatMap((statement) =>
      statement.kind === "with" && statement.builtIn === side ? handleNames(statement) : [],
    );
    const isOwn = ({ head }: Path): boolean => head !== undefined && handles.includes(head.text);
    const fields = [...walk(define)].flatMap((node) => {
      if (node.kind === "path" && isOwn(node)) return this.firstField(node, node.span);
      const isWhole = node.kind === "scope" && isOwn(node.target) && node.target.steps.length === 0;
      return isWhole ? this.relativeTargets(node.body) : [];
    });
    return distinct(side === "output" ? [...fields, ...this.relativeTargets(define.body)] : fields);
  }

  private relativeTargets(body: Body | undefined): Entity[] {
    return (body?.statements ?? []).flatMap((statement) => {
      if (!("target" in statement) || statement.target.head) return [];
      return this.firstField(statement.target, statement.span);
    });
  }

  private firstField({ steps: [step] }: Path, shown: Span): Entity[] {
    if (typeof step?.key !== "string") return [];
    const place = this.placeOf(step.span);
    return [
      { name: step.key, kind: CompletionItemKind.Property, signature: this.excerpt(shown), place },
    ];
  }

  /** The comments that fill the lines directly above. */
  private commentAbove({ source, start }: Span): string | undefined {
    const { text } = this.project.sources[source]!;
    const lines: string[] = [];
    let next = start;
    for (const comment of this.files[source]!.comments.toReversed()) {
      if (comment.span.start > start) continue;
      const touches = /^(\r\n?|\n)[ \t]*$/.test(text.slice(comment.span.end, next));
      if (!touches || lineBefore(text, comment.span.start).trim() !== "") break;
      lines.unshift(comment.text.replace(/^#+ ?/, ""));
      next = comment.span.start;
    }
    return lines.join("\n") || undefined;
  }
}

/** A standard tool may be named without its `std.`. */
export function findTool(tools: Entity[], name: string): Entity | undefined {
  return named(tools, name) ?? named(tools, `std.${name}`);
}

/** From the start of the line to `offset`. */
export function lineBefore(text: string, offset: number): string {
  let start = offset;
  while (start > 0 && !"\r\n".includes(text[start - 1]!)) start--;
  return text.slice(start, offset);
}

function jsonEntity(name: string, value: unknown, place: Place): Entity {
  const signature = JSON.stringify(value).slice(0, MAX_EXCERPT_LENGTH);
  const entity: Entity = { name, kind: CompletionItemKind.Constant, signature, place };
  if (Array.isArray(value)) {
    return { ...entity, element: () => jsonEntity("", value[0] ?? null, place) };
  }
  if (typeof value !== "object" || value === null) return entity;
  return {
    ...entity,
    members: () => Object.entries(value).map(([key, inner]) => jsonEntity(key, inner, place)),
  };
}
