// Finds the name at an offset in a file, and what could be written there.
import type { Span } from "../../base/source.js";
import { BUILT_IN_HANDLES } from "../../parser/syntax.js";
import type { Access, Block, Call, File, Name, Path } from "../../parser/syntax.js";
import type { Step, ToolName, With } from "../../parser/syntax.js";
import { childrenOf, type SyntaxNode } from "../../parser/walk.js";
import { findTool, type Declarations } from "./declarations.js";
import { distinct, named, type Entity } from "./entity.js";
import { policyType } from "./policies.js";
import { schemaTypes, subscribeType } from "./schema-entities.js";
import { Scope } from "./scope.js";
import { BUILT_IN_DOCUMENTATION, keywords, LOOP_KEYWORDS } from "./vocabulary.js";
import { STATEMENT_KEYWORDS, VALUE_KEYWORDS } from "./vocabulary.js";

export interface Mention {
  span: Span;
  /** What the name stands for, if that is known. */
  entity?: Entity;
  choices: Entity[];
  startsStatement?: boolean;
  /** The block that it is in. */
  block?: Block;
  slot?: Slot;
}

/** A step that a description may have fields for. */
export interface Slot {
  step: Step;
  /** If the step is in a call's first word, which has yet to become the target of a wire. */
  call?: Call;
  target?: Path;
}

type PathRole = "source" | "target" | "pipe" | "handle";

export function mentionAt(
  declarations: Declarations,
  file: File,
  offset: number,
): Mention | undefined {
  const finder = new MentionFinder(declarations, offset);
  const block = file.blocks.findLast(({ span }) => finder.isAt(span));
  const mention = block && finder.inBlock(block);
  return mention && { ...mention, block };
}

class MentionFinder {
  constructor(
    private readonly declarations: Declarations,
    private readonly offset: number,
  ) {}

  /** A caret at the end of a name is still on it. */
  isAt({ start, end }: Span): boolean {
    return start <= this.offset && this.offset <= end;
  }

  inBlock(block: Block): Mention | undefined {
    const { callables, constants } = this.declarations;
    if (this.isAt(block.name.span)) {
      if (block.kind === "bridge") return this.inBridgeName(block.name);
      return declaration(block.name, block.kind === "const" ? constants : callables);
    }
    if (block.kind === "const") return undefined;
    if (block.kind === "tool" && this.isAt(block.base.span)) {
      return toolMention(block.base, this.declarations.basesFor(block));
    }
    if (block.kind === "bridge" && block.passthrough && this.isAt(block.passthrough.span)) {
      return toolMention(block.passthrough, callables);
    }
    return (
      block.body && this.inChildren(block, Scope.ofBlock(this.declarations, block, block.body))
    );
  }

  private inBridgeName({ text, span }: Name): Mention {
    const [type = "", field = ""] = text.split(".");
    const { schema } = this.declarations.project;
    const types = [...schemaTypes(schema), ...policyType(schema), ...subscribeType(schema)];
    const dot = span.start + type.length;
    if (this.offset <= dot) return choice({ ...span, end: dot }, type, types);
    return choice({ ...span, start: dot + 1 }, field, named(types, type)?.members?.() ?? []);
  }

  /** `wiredTo` is what takes the value of the node. */
  private inChildren(node: SyntaxNode, scope: Scope, wiredTo?: Entity): Mention | undefined {
    const child = childrenOf(node).findLast(({ span }) => this.isAt(span));
    return child && this.inNode(child, scope, wiredTo);
  }

  private inNode(node: SyntaxNode, scope: Scope, wiredTo?: Entity): Mention | undefined {
    switch (node.kind) {
      case "path":
        return this.inPath(node, scope, "source");
      case "with":
        return this.inWith(node, scope);
      case "force":
        return this.isAt(node.handle.span) ? this.inPath(node.handle, scope, "handle") : undefined;
      case "undo":
        if (this.isAt(node.handle.span)) return this.inPath(node.handle, scope, "handle");
        return this.inChildren(node, scope);
      case "alias":
        if (this.isAt(node.name.span)) return declaration(node.name, scope.handles);
        return this.inChildren(node, scope);
      case "wire":
        if (this.isAt(node.target.span)) return this.inPath(node.target, scope, "target");
        return this.inChildren(node, scope, scope.resolve(node.target, "target"));
      case "scope":
        if (this.isAt(node.target.span)) return this.inPath(node.target, scope, "target");
        return this.inChildren(node, scope.inScopeBlock(node.target, node.body));
      case "pipe":
        if (this.isAt(node.handle.span)) return this.inPath(node.handle, scope, "pipe");
        return this.inChildren(node, scope);
      case "call":
        return this.inCall(node, scope);
      case "access":
        return this.inAccess(node, scope);
      case "object": {
        const [key = ""] = node.entries.find(([, { span }]) => this.isAt(span)) ?? [];
        return this.inChildren(node, scope, named(wiredTo?.members?.() ?? [], key));
      }
      case "list":
        return this.inChildren(node, scope, wiredTo?.element?.());
      case "onError":
        return this.inChildren(node, scope.inHandler());
      case "chain": {
        const isInHandler = node.operators[0] === "catch" && !this.isAt(node.operands[0]!.span);
        return this.inChildren(node, isInHandler ? scope.inHandler() : scope, wiredTo);
      }
      case "loop":
        if (this.isAt(node.source.span)) return this.inNode(node.source, scope);
        for (const name of [node.variable, node.index]) {
          if (name && this.isAt(name.span)) return declaration(name, scope.variablesOf(node));
        }
        return this.inChildren(node, scope.inLoop(node, wiredTo));
      default:
        return this.inChildren(node, scope, wiredTo);
    }
  }

  private inCall(call: Call, scope: Scope): Mention | undefined {
    const { handle, source, wires } = call;
    if (this.isAt(handle.span)) return this.inPath(handle, scope, "pipe");
    const inArguments = scope.inArgumentsOf(call);
    const wire = wires.find(({ span }) => this.isAt(span));
    if (wire && this.isAt(wire.target.span)) return this.inPath(wire.target, inArguments, "target");
    if (wire) return this.inNode(wire.value, scope, inArguments.resolve(wire.target, "target"));

    // Before its operator is typed, `api(http.batch.by` reads as a value that starts at no handle.
    const isName = source?.kind === "path" && source.steps.length > 0 && !scope.handleOf(source);
    if (isName && this.isAt(source.span) && inArguments.resolve(asRelative(source, 0), "target")) {
      const target = asRelative(source);
      const inTarget = this.inPath(target, inArguments, "target");
      return inTarget?.slot ? { ...inTarget, slot: { ...inTarget.slot, call, target } } : inTarget;
    }

    const mention = this.inChildren(call, scope);
    if (!mention || source?.kind !== "path" || source.steps.length > 0) return mention;
    // A lone first word may yet become the name of an argument.
    const inputs = inArguments.target?.members?.() ?? [];
    const target = asRelative(source);
    const slot = { step: target.steps[0]!, call, target };
    return { ...mention, slot, choices: distinct([...mention.choices, ...inputs]) };
  }

  private inAccess(access: Access, scope: Scope): Mention | undefined {
    const { base, steps } = access;
    const index = steps.findLastIndex(({ span }) => span.start < this.offset);
    const step = steps[index];
    if (!step || step.kind) return this.inChildren(access, scope);
    return stepMention(step, scope.reachedBy({ base, steps: steps.slice(0, index) }));
  }

  private inWith({ name, as }: With, scope: Scope): Mention | undefined {
    if (as && this.isAt(as.span)) return declaration(as, scope.handles);
    if (!this.isAt(name.span)) return undefined;
    const allowed = BUILT_IN_HANDLES.filter((handle) => {
      return scope.block.kind !== "tool" || handle === "context" || handle === "const";
    });
    const builtIns = allowed.map((handle) => {
      return { ...keywords(handle)[0]!, documentation: BUILT_IN_DOCUMENTATION[handle] };
    });
    return toolMention(name, [...builtIns, ...this.declarations.callables]);
  }

  private inPath(path: Path, scope: Scope, role: PathRole): Mention | undefined {
    // The caret before a dot is on the name to its left.
    const index = path.steps.findLastIndex(({ span }) => span.start < this.offset);
    const start = path.head && scope.handleOf(path);
    if (path.head && (!start || index < start.steps)) {
      const last = path.steps[start ? start.steps - 1 : index] ?? path.head;
      return {
        span: { ...path.span, end: last.span.end },
        entity: start?.handle,
        choices:
          index < 0
            ? [...scope.handles, ...keywordsFor(role, scope)]
            : this.dottedNames(path, index, scope, role),
        startsStatement: role === "target" && index < 0,
      };
    }

    const steps = path.steps.slice(0, Math.max(index, 0));
    const step = path.steps[steps.length];
    const owner = scope.resolve({ ...path, steps }, role === "source" ? "source" : "target");
    // A lone dot has no step.
    return step && stepMention(step, owner);
  }

  /** The names that a path can start with, when the caret is in the step at `index`. */
  private dottedNames(path: Path, index: number, scope: Scope, role: PathRole): Entity[] {
    if (path.head?.text !== "std" || role === "target") return scope.handles;
    const prefix = ["std", ...path.steps.slice(0, index).map(({ key }) => key), ""].join(".");
    const names = distinct([...scope.handles, ...this.declarations.standardTools]);
    return names.filter(({ name }) => name.startsWith(prefix));
  }
}

/** The path with its head as a step, and with `count` of its own steps. */
function asRelative(path: Path, count: number = path.steps.length): Path {
  const head: Step = { key: path.head!.text, span: path.head!.span, safe: false, bracketed: false };
  return { ...path, head: undefined, steps: [head, ...path.steps.slice(0, count)] };
}

function stepMention(step: Step, owner: Entity | undefined): Mention {
  const { key, span, bracketed } = step;
  const name = String(key);
  const nameSpan = bracketed ? span : { ...span, start: span.end - name.length };
  return { ...choice(nameSpan, name, owner?.members?.() ?? []), slot: { step } };
}

function keywordsFor(role: PathRole, { block, isInLoop }: Scope): Entity[] {
  if (role === "source") return [...VALUE_KEYWORDS, ...(isInLoop ? LOOP_KEYWORDS : [])];
  if (role !== "target") return [];
  return [
    ...STATEMENT_KEYWORDS,
    ...(block.kind === "tool" ? [] : keywords("undo")),
    ...(block.kind === "tool" && !isInLoop ? keywords("on error") : []),
  ];
}

function choice(span: Span, name: string, choices: Entity[]): Mention {
  return { span, entity: named(choices, name), choices };
}

function toolMention({ text, span }: ToolName, choices: Entity[]): Mention {
  return {
    span: { ...span, end: span.start + text.length },
    entity: findTool(choices, text),
    choices,
  };
}

/** A new name is the author's to choose. */
function declaration({ text, span }: Name, declared: Entity[]): Mention {
  return { span, entity: named(declared, text), choices: [] };
}
