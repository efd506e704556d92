import { CompletionItemKind } from "vscode-languageserver";
import { handleNames, possibleHandles } from "../../parser/names.js";
import type {
  Access,
  Block,
  Body,
  Call,
  Expression,
  Loop,
  Name,
  Path,
} from "../../parser/syntax.js";
import type { Statement, Step, With } from "../../parser/syntax.js";
import { findTool, type Declarations } from "./declarations.js";
import { distinct, named, type Entity } from "./entity.js";
import { bridgeShapes } from "./schema-entities.js";
import { BUILT_IN_DOCUMENTATION, ERROR } from "./vocabulary.js";

/** What is visible in one body. */
export class Scope {
  /** Inner ones shadow outer ones. */
  readonly handles: Entity[];
  private readonly aliasesInProgress = new Set<Expression>();

  private constructor(
    private readonly declarations: Declarations,
    readonly block: Block,
    body: Pick<Body, "statements">,
    outerHandles: Entity[],
    /** What a target that starts with a dot is a field of. */
    readonly target: Entity | undefined,
    readonly isInLoop: boolean,
  ) {
    const own = body.statements.flatMap((statement) => this.declaredBy(statement));
    this.handles = distinct([...own, ...outerHandles]);
  }

  static ofBlock(declarations: Declarations, block: Block, body: Body): Scope {
    const { output } = bridgeShapes(declarations.project.schema, block.name.text);
    const target =
      block.kind === "bridge"
        ? { name: "", kind: CompletionItemKind.Field, ...output }
        : named(declarations.callables, block.name.text);
    const result =
      block.kind === "tool" ? asTarget(target) : target && { ...target, inputs: undefined };
    return new Scope(declarations, block, body, [], result, false);
  }

  inScopeBlock(target: Path, body: Body): Scope {
    const inner = this.resolve(target, "target");
    return new Scope(this.declarations, this.block, body, this.handles, inner, this.isInLoop);
  }

  /** `list` is what the loop's result is wired to. */
  inLoop(loop: Loop, list: Entity | undefined): Scope {
    const handles = [...this.variablesOf(loop), ...this.handles];
    return new Scope(this.declarations, this.block, loop.body, handles, list?.element?.(), true);
  }

  /** On the right of `catch`, and in `on error`. A handle named `error` wins. */
  inHandler(): Scope {
    return this.varied([...this.handles, ERROR], this.target);
  }

  /** For the names of a call's arguments, which are the inputs of what it calls. */
  inArgumentsOf({ handle }: Call): Scope {
    return this.varied(this.handles, asTarget(this.handleOf(handle)?.handle));
  }

  private varied(handles: Entity[], target: Entity | undefined): Scope {
    const { declarations, block, isInLoop } = this;
    return new Scope(declarations, block, { statements: [] }, handles, target, isInLoop);
  }

  /** The element, and its index if the loop names it. */
  variablesOf({ source, variable, index }: Loop): Entity[] {
    const { members, element } = this.entityOf(source)?.element?.() ?? {};
    const signature = `${this.declarations.excerpt(source.span)}[] as ${variable.text}`;
    const variables: Entity[] = [{ ...this.handle(variable), signature, members, element }];
    if (index) {
      variables.push({
        ...this.handle(index),
        signature: `${signature}, ${index.text}`,
        documentation: `A number: the position of \`${variable.text}\` in the list, from 0.`,
      });
    }
    return variables;
  }

  /** The handle that a path starts with, and how many steps its name uses up. */
  handleOf(path: Path): { handle: Entity; steps: number } | undefined {
    const declared = startOf(path, this.handles);
    if (declared || path.head?.text !== "std") return declared;
    return startOf(path, this.declarations.standardTools);
  }

  resolve(path: Path, role: "source" | "target"): Entity | undefined {
    if (!path.head) return path.steps.reduce(follow, this.target);
    const start = this.handleOf(path);
    const handle = role === "target" ? asTarget(start?.handle) : start?.handle;
    return path.steps.slice(start?.steps).reduce(follow, handle);
  }

  /** What the next step would be read from. After a `[]`, that is within one element. */
  reachedBy({ base, steps }: Pick<Access, "base" | "steps">): Entity | undefined {
    return steps.reduce(
      (entity, step) => (step.kind ? entity?.element?.() : follow(entity, step)),
      this.entityOf(base),
    );
  }

  private entityOf(value: Expression): Entity | undefined {
    if (value.kind === "path") return this.resolve(value, "source");
    if (value.kind === "parenthesized") return this.entityOf(value.inner);
    if (value.kind === "pipe" || value.kind === "call") return this.handleOf(value.handle)?.handle;
    if (value.kind === "access") {
      return value.steps
        .filter(({ kind }) => kind === "each")
        .reduce(listOf, this.reachedBy(value));
    }
    if (value.kind === "object") {
      const members = (): Entity[] => value.entries.map((entry) => this.entryOf(...entry));
      return { name: "", kind: CompletionItemKind.Struct, members };
    }
    if (value.kind === "list") return value.items[0] && listOf(this.entryOf("", value.items[0]));
    const isFallback =
      value.kind === "chain" && ["??", "||", "catch"].includes(value.operators[0]!);
    return isFallback ? this.entityOf(value.operands[0]!) : undefined;
  }

  private entryOf(name: string, value: Expression): Entity {
    return {
      name,
      kind: CompletionItemKind.Property,
      signature: this.declarations.excerpt(value.span),
      place: this.declarations.placeOf(value.span),
      ...this.contentsOf(value),
    };
  }

  private contentsOf(value: Expression): Pick<Entity, "members" | "element"> {
    return {
      members: () => this.readAlias(value, (entity) => entity?.members?.() ?? []),
      element: () => this.readAlias(value, (entity) => entity?.element?.()),
    };
  }

  /** Aliases that read each other are a mistake, but one that gets typed. */
  private readAlias<T>(value: Expression, read: (entity?: Entity) => T): T {
    if (this.aliasesInProgress.has(value)) return read(undefined);
    this.aliasesInProgress.add(value);
    const result = read(this.entityOf(value));
    this.aliasesInProgress.delete(value);
    return result;
  }

  private declaredBy(statement: Statement): Entity[] {
    if (statement.kind === "with") return this.declaredByWith(statement);
    if (statement.kind !== "alias") return [];
    const { name, value, span } = statement;
    return [
      {
        ...this.handle(name),
        signature: this.declarations.excerpt(span),
        ...this.contentsOf(value),
      },
    ];
  }

  private declaredByWith(statement: With): Entity[] {
    const meaning = this.meaningOf(statement);
    const { span } = statement.as ?? statement.name;
    const written = this.declarations.excerpt(statement.span);
    const signature = meaning.place ? `${written}\n\n${meaning.signature}` : written;
    return handleNames(statement).map((text) => ({
      ...meaning,
      ...this.handle({ text, span }),
      signature,
    }));
  }

  private meaningOf({ builtIn, name }: With): Partial<Entity> {
    const { declarations, block } = this;
    if (!builtIn) return findTool(declarations.callables, name.text) ?? {};
    const documentation = BUILT_IN_DOCUMENTATION[builtIn];
    if (builtIn === "const") return { documentation, members: () => declarations.constants };
    if (block.kind === "bridge") {
      return {
        documentation,
        ...bridgeShapes(declarations.project.schema, block.name.text)[builtIn],
      };
    }
    const define = named(declarations.callables, block.name.text);
    if (builtIn === "input") return { documentation, members: define?.inputs };
    return { documentation, members: builtIn === "output" ? define?.members : undefined };
  }

  private handle({ text, span }: Name): Entity {
    return {
      name: text,
      kind: CompletionItemKind.Variable,
      place: this.declarations.placeOf(span),
    };
  }
}

function startOf(path: Path, handles: Entity[]): { handle: Entity; steps: number } | undefined {
  for (const { name, steps } of possibleHandles(path)) {
    const handle = named(handles, name);
    if (handle) return { handle, steps };
  }
  return undefined;
}

function listOf(element: Entity | undefined): Entity {
  return { name: "", kind: CompletionItemKind.Field, element: () => element };
}

function asTarget(entity: Entity | undefined): Entity | undefined {
  return entity?.inputs ? { ...entity, members: entity.inputs } : entity;
}

function follow(entity: Entity | undefined, { key }: Step): Entity | undefined {
  return typeof key === "number" ? entity?.element?.() : named(entity?.members?.() ?? [], key);
}
