import { didYouMean } from "../../base/suggest.js";
import { describeKeys } from "../../graph/labels.js";
import type { Expression, NodeId, Part } from "../../graph/model.js";
import { possibleHandles } from "../names.js";
import type { Problems } from "../problems.js";
import type { DefineBlock, Name, Path, Step, With } from "../syntax.js";
import type { Site } from "./site.js";
import type { Wires } from "./wires.js";

const USUAL_NAMES = new Map([
  ["i", "input"],
  ["o", "output"],
  ["c", "const"],
  ["ctx", "context"],
]);

/** How other languages spell our literals. */
const LITERALS = new Map([
  ["True", "true"],
  ["False", "false"],
  ["None", "null"],
  ["nil", "null"],
  ["undefined", "null"],
]);

/** What a name in a body stands for. */
export type Handle =
  | { kind: "alias" | "readOnly"; node: NodeId }
  | { kind: "constants" }
  /** The output of the enclosing bridge or define. */
  | { kind: "output"; wires: Wires }
  /** The input of the enclosing define. */
  | { kind: "arguments"; parts: Part[] }
  | CallableHandle
  /** The failure that is being handled. */
  | { kind: "error"; failed: () => NodeId }
  /** Its declaration had a mistake, which has been reported. */
  | { kind: "broken" };

/** A tool or a define. */
export interface CallableHandle {
  kind: "callable";
  declaration: With;
  site: Site;
  define?: DefineBlock;
  wires: Wires;
  /** The call, or the inlined define's output, once something has read the handle itself. */
  instance?: Expression;
  piped: boolean;
  /** The offset of the first `force` that names it. */
  forcedAt?: number;
}

export interface Resolved {
  handle: Handle;
  name: string;
  /** The steps of the path that come after the handle's name. */
  steps: Step[];
}

/** The handles of one body. Those of the bodies around it show through. */
export class Handles {
  private readonly byName = new Map<string, Handle>();

  constructor(
    private readonly problems: Problems,
    private readonly outer?: Handles,
  ) {}

  inner(): Handles {
    return new Handles(this.problems, this);
  }

  declare(name: Name, handle: Handle): void {
    const earlier = this.byName.get(name.text);
    if (!earlier || earlier.kind === "broken") {
      this.byName.set(name.text, handle);
    } else if (handle.kind !== "broken") {
      this.problems.report({
        code: "duplicate",
        message: `Duplicate handle "${name.text}": it is already declared in this scope`,
        hint: 'Give one of them another name with "as".',
        span: name.span,
      });
    }
  }

  /** The handle that a path starts with. If there is none, that is reported. */
  resolve(path: Path, otherFix?: string): Resolved {
    for (const { name, steps } of possibleHandles(path)) {
      const handle = this.lookUp(name);
      if (handle) return { handle, name, steps: path.steps.slice(steps) };
    }
    const { text, span } = path.head!;
    if (!this.problems.has("undeclared", span)) {
      const message = `Undeclared handle "${text}"`;
      const hint = otherFix ?? this.howToDeclare(path);
      this.problems.report({ code: "undeclared", message, hint, span });
    }
    return { handle: { kind: "broken" }, name: text, steps: [] };
  }

  isDeclared(path: Path): boolean {
    return possibleHandles(path).some(({ name }) => this.lookUp(name));
  }

  lookUp(name: string): Handle | undefined {
    return this.byName.get(name) ?? this.outer?.lookUp(name);
  }

  private *names(): Generator<string> {
    yield* this.byName.keys();
    if (this.outer) yield* this.outer.names();
  }

  private howToDeclare({ head, steps }: Path): string {
    const name = head!.text;
    if (steps.length === 0 && LITERALS.has(name)) return `Write ${LITERALS.get(name)}.`;
    if (name === "error") return '"error" is the failure only after "catch" and in "on error".';
    if (name === "std") return "Call a standard tool by its full name, as in std.arr.sum(list).";
    if (name === "env") {
      const variable = `context.env${describeKeys(steps.map((step) => step.key))}`;
      return `Add \`with context\`, and read ${variable}. The flag --env provides it.`;
    }
    const [beforeHyphen = ""] = name.split("-");
    if (this.lookUp(beforeHyphen)) return 'To subtract, put a space before the "-".';

    const declaration = USUAL_NAMES.has(name) ? `${USUAL_NAMES.get(name)} as ${name}` : name;
    const suggestion = didYouMean(name, this.names());
    const fix = `add \`with ${declaration}\`.`;
    return suggestion ? `${suggestion} Otherwise ${fix}` : `To use it, ${fix}`;
  }
}
