// Which declaration each written path belongs to. The graph no longer knows, and it lacks the
// blocks that no bridge uses.
import { handleNames, keysOf, possibleHandles, standardToolOf } from "../parser/names.js";
import type * as Syntax from "../parser/syntax.js";
import { childrenOf, type SyntaxNode } from "../parser/walk.js";

export interface Declaration {
  node: Syntax.With | Syntax.Alias | Syntax.Loop;
  name: Syntax.Name;
  /** Read, piped into or forced. */
  isRead: boolean;
  isWired: boolean;
}

export interface Use {
  declaration: Declaration;
  /** The steps after the handle's name. */
  steps: Syntax.Step[];
}

export interface Target {
  /** The handle or loop that takes the wire, or the block for its own input or output. */
  owner: Declaration | Syntax.Block;
  path: string[];
}

export interface BoundWire {
  wire: Syntax.Wire;
  target: Target;
}

export interface BlockBindings {
  declarations: Declaration[];
  reads: Map<Syntax.Path, Use>;
  /** The arguments of calls are not among them. */
  wires: BoundWire[];
  /** The tools that are written with their `std.` name, and have no `with`. */
  standardTools: Map<Syntax.Path, Syntax.Name>;
  /** What follows each `=`, with the handles that are in scope there. */
  constants: { value: Syntax.Expression; scope: Scope }[];
}

export type Bindings = Map<Syntax.Block, BlockBindings>;

export class Scope {
  readonly own = new Map<string, Declaration>();

  constructor(public outer?: Scope) {}

  find(name: string): Declaration | undefined {
    // Tool blocks that extend each other make a ring.
    const chain = new Set<Scope>([this]);
    for (const scope of chain) {
      if (scope.own.has(name)) return scope.own.get(name);
      if (scope.outer) chain.add(scope.outer);
    }
    return undefined;
  }
}

export function bindHandles(
  blocks: Syntax.Block[],
  callables: ReadonlyMap<string, Syntax.Block>,
): Bindings {
  const binders = new Map(blocks.map((block) => [block, new Binder(block)]));
  for (const [block, binder] of binders) {
    const base = block.kind === "tool" ? callables.get(block.base.text) : undefined;
    if (base?.kind === "tool") binder.top.outer = binders.get(base)!.top;
  }
  return new Map([...binders].map(([block, binder]) => [block, binder.bind()]));
}

class Binder {
  readonly top = new Scope();
  private readonly found: BlockBindings = {
    declarations: [],
    reads: new Map(),
    wires: [],
    standardTools: new Map(),
    constants: [],
  };

  constructor(private readonly block: Syntax.Block) {
    this.declare(childrenOf(block), this.top);
  }

  bind(): BlockBindings {
    const target = { owner: this.block, path: [] };
    for (const node of childrenOf(this.block)) this.visit(node, this.top, target);
    return this.found;
  }

  private declare(statements: SyntaxNode[], scope: Scope): void {
    for (const node of statements) {
      if (node.kind !== "with" && node.kind !== "alias") continue;
      const name = (node.kind === "with" && node.as) || node.name;
      const declaration = { node, name, isRead: false, isWired: false };
      this.found.declarations.push(declaration);
      for (const text of node.kind === "with" ? handleNames(node) : [name.text]) {
        scope.own.set(text, declaration);
      }
    }
  }

  private visitBody({ statements }: Syntax.Body, outer: Scope, target: Target): void {
    const scope = new Scope(outer);
    this.declare(statements, scope);
    for (const statement of statements) this.visit(statement, scope, target);
  }

  private visit(node: SyntaxNode, scope: Scope, target: Target): void {
    if (node.kind === "wire" || node.kind === "onError") this.noteConstant(node, scope);
    if (node.kind === "path") {
      this.read(node, scope);
    } else if (node.kind === "call") {
      this.read(node.handle, scope, true);
      if (node.source) this.visit(node.source, scope, target);
      for (const wire of node.wires) {
        this.noteConstant(wire, scope);
        this.visit(wire.value, scope, target);
      }
    } else if (node.kind === "wire") {
      const wired = this.targetOf(node.target, scope, target);
      if (wired) this.found.wires.push({ wire: node, target: wired });
      this.visit(node.value, scope, target);
    } else if (node.kind === "scope") {
      this.visitBody(node.body, scope, this.targetOf(node.target, scope, target) ?? target);
    } else if (node.kind === "loop") {
      this.visit(node.source, scope, target);
      const owner = { node, name: node.variable, isRead: false, isWired: false };
      const around = new Scope(scope);
      around.own.set(node.variable.text, owner);
      if (node.index) around.own.set(node.index.text, { ...owner, name: node.index });
      this.visitBody(node.body, around, { owner, path: [] });
    } else {
      for (const child of childrenOf(node)) this.visit(child, scope, target);
    }
  }

  private noteConstant({ operator, value }: Syntax.Wire | Syntax.OnError, scope: Scope): void {
    if (operator === "=") this.found.constants.push({ value, scope });
  }

  private read(path: Syntax.Path, scope: Scope, isCall = false): void {
    const use = resolve(path, scope);
    if (use) {
      use.declaration.isRead = true;
      this.found.reads.set(path, use);
      return;
    }
    const standard = standardToolOf(path, isCall);
    if (standard) this.found.standardTools.set(path, standard.name);
  }

  private targetOf(path: Syntax.Path, scope: Scope, around: Target): Target | undefined {
    if (!path.head) return { owner: around.owner, path: [...around.path, ...keysOf(path.steps)] };
    const use = resolve(path, scope);
    if (!use) return undefined;
    use.declaration.isWired = true;
    const owner = isBuiltIn(use.declaration, "output") ? this.block : use.declaration;
    return { owner, path: keysOf(use.steps) };
  }
}

export function isBuiltIn({ node }: Declaration, name: Syntax.BuiltInHandle): boolean {
  return node.kind === "with" && node.builtIn === name;
}

function resolve(path: Syntax.Path, scope: Scope): Use | undefined {
  for (const { name, steps } of possibleHandles(path)) {
    const declaration = scope.find(name);
    if (declaration) return { declaration, steps: path.steps.slice(steps) };
  }
  return undefined;
}
