// Generates the text of a bridge for a field.
import { getNullableType, isAbstractType, isCompositeType, isListType } from "graphql";
import type { Data } from "./data.js";
import type { Dice } from "./dice.js";
import { TOOL_NAMES } from "./tools.js";

const MAX_DEPTH = 2;

/** The body of a bridge or of a loop. */
interface Scope {
  handles: string[];
  wires: string[];
  /** The inputs that tell its calls apart from those of other runs. */
  identity: string[];
}

export class BridgeWriter {
  private names = 0;

  constructor(
    private readonly data: Data,
    private readonly dice: Dice,
  ) {}

  bridgeFor(type, field): string {
    const scope = { handles: ["with input as i", "with output as o"], wires: [], identity: [] };
    const isRoot = ["Query", "Mutation"].includes(type.name);
    if (!isRoot) {
      scope.handles.push("with parent as p");
      scope.identity.push("parent <- p.seed");
    }
    const isWrite = type.name === "Mutation";
    const inputs = isWrite ? ["args <- i", "isWrite = true"] : ["args <- i"];
    const handle = this.call(`${type}.${field.name}`, scope, inputs);
    if (isWrite) scope.wires.push(`force ${handle}`);

    if (!isRoot && this.dice.chance(0.1)) scope.wires.push(`o <- p.${field.name}`);
    else this.wire("o", `${handle}.value`, type, field, scope, 0);
    return `bridge ${type}.${field.name} ${bodyOf(scope)}`;
  }

  /** Adds a call that gives a value for `field`, and returns its handle. */
  private call(field: string, scope: Scope, inputs: string[] = [], tool = this.tool()): string {
    const handle = `t${this.names++}`;
    const isMemoized = this.dice.chance(0.25);
    scope.handles.push(`with ${tool} as ${handle}${isMemoized ? " memoize" : ""}`);
    const all = [`field = "${field}"`, ...scope.identity, ...inputs];
    if (isMemoized) all.push("isMemoized = true");
    scope.wires.push(...all.map((input) => `${handle}.${input}`));
    return handle;
  }

  private tool(): string {
    const mayBeBroken = this.data.mishapRate > 0 && this.dice.chance(0.25);
    return this.dice.pick(mayBeBroken ? TOOL_NAMES : TOOL_NAMES.slice(0, 3));
  }

  /** Wires `target` whole, field by field, or in a loop. */
  private wire(target: string, source: string, owner, field, scope: Scope, depth: number): void {
    const type = getNullableType(field.type);
    const element = isListType(type) && getNullableType(type.ofType);
    const goesInside = depth < MAX_DEPTH && this.dice.chance(depth === 0 ? 0.7 : 0.3);

    if (goesInside && isCompositeType(type)) {
      this.wireFields(target, source, type, scope, depth);
    } else if (goesInside && isCompositeType(element)) {
      const name = `e${this.names++}`;
      const loop = { handles: [], wires: [], identity: [`element <- ${name}.seed`] };
      this.wireFields("", name, element, loop, depth);
      scope.wires.push(`${target} <- ${source}[] as ${name} ${bodyOf(loop)}`);
    } else {
      scope.wires.push(`${target} <- ${source}${this.ending(`${owner}.${field.name}`, scope)}`);
    }
  }

  private wireFields(target: string, source: string, type, scope: Scope, depth: number): void {
    const members = isAbstractType(type) ? this.data.schema.getPossibleTypes(type) : [type];
    const hidden = isAbstractType(type) ? ["seed", "kind", "__typename"] : ["seed", "kind"];
    for (const name of hidden) scope.wires.push(`${target}.${name} <- ${source}.${name}`);

    const wired = new Set();
    for (const member of members) {
      for (const field of Object.values(member.getFields())) {
        // The language refuses `constructor` in a path.
        if (wired.has(field.name) || field.name === "constructor") continue;
        wired.add(field.name);
        if (this.dice.chance(this.data.mishapRate)) continue;
        const from = this.dice.chance(0.3)
          ? `${this.call(`${member}.${field.name}`, scope)}.value`
          : `${source}.${field.name}`;
        this.wire(`${target}.${field.name}`, from, member, field, scope, depth + 1);
      }
    }
  }

  private ending(field: string, scope: Scope): string {
    if (!this.dice.chance(0.35)) return "";
    return this.dice.pick([
      () => " catch null",
      () => ` catch ${this.call(field, scope, [], "fallback")}.value`,
      () => ` catch ${this.call(field, scope, [], "fallback")}.value`,
      () => ` ?? throw "No ${field}"`,
      () => ` catch throw "Failed ${field}"`,
    ])();
  }
}

function bodyOf({ handles, wires }: Scope): string {
  const lines = [...handles, ...wires].join("\n");
  return `{\n${lines.replace(/^/gm, "  ")}\n}`;
}
