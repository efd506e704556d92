import type { Body, Expression, Handle, Program, Target, ToolBlock } from "./program.js";

const braces = (lines: string[]) => `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;

export function print({ constants, blocks, defines, bridge, isMutation }: Program): string {
  const ends = ["with input as i", "with output as o", "with const as c"];
  const withEnds = (body) => braces([...ends, ...lines(body, "o")]);
  return [
    ...Object.entries(constants).map(([name, it]) => `const ${name} = ${JSON.stringify(it)}`),
    ...blocks.map(toolBlock),
    ...defines.map(({ name, body }) => `define ${name} ${withEnds(body)}`),
    `bridge ${isMutation ? "Mutation" : "Query"}.q ${withEnds(bridge)}`,
  ].join("\n");
}

function toolBlock({ name, base, handles, inputs, onError }: ToolBlock): string {
  const body = [...handles.flatMap(handle), ...wires("", inputs)];
  if (onError) body.push(`on error <- ${expression(onError)}`);
  return `tool ${name} from ${base} ${braces(body)}`;
}

function lines({ handles, aliases, forces, fields }: Body, output: string): string[] {
  return [
    ...handles.flatMap(handle),
    ...aliases.map(({ name, wires }) => `alias ${name} <- ${expression(wires[0])}`),
    ...forces.map(({ name, isDetached }) => `force ${name}${isDetached ? " catch null" : ""}`),
    ...wires(output, fields),
  ];
}

function handle({ name, callee, memoize, spread, inputs, hasUndo }: Handle): string[] {
  return [
    `with ${callee} as ${name}${memoize ? " memoize" : ""}`,
    ...(spread ? [`${name} { ... <- ${expression(spread)} }`] : []),
    ...wires(name, inputs),
    ...(hasUndo ? [`with revert as ${name}Back`, `undo ${name} <- ${name}Back(${name})`] : []),
  ];
}

function wires(prefix: string, targets: Target[]): string[] {
  return targets.flatMap(({ name, wires }) =>
    wires.map(
      (wire) => `${prefix}.${name} ${wire.kind === "block" ? "" : "<- "}${expression(wire)}`,
    ),
  );
}

function operand(it: Expression): string {
  const atoms = ["literal", "path", "template", "throw", "raise", "panic", "continue", "break"];
  return atoms.includes(it.kind) ? expression(it) : `(${expression(it)})`;
}

function steps(it: { steps: (string | number)[]; safeAt?: number }): string {
  const dot = (index) => (index === it.safeAt ? "?." : ".");
  const step = (key, index) => (typeof key === "number" ? `[${key}]` : dot(index) + key);
  return it.steps.map(step).join("");
}

function entries(targets: Target[], separator: string): string[] {
  return targets.map(({ name, wires }) => `${name}${separator} ${expression(wires[0])}`);
}

function expression(it: Expression): string {
  switch (it.kind) {
    case "literal":
      return JSON.stringify(it.value);
    case "path":
      return it.root + steps(it);
    case "lookup":
      return `${expression(it.left)}${it.isLenient ? "?." : ""}[(${expression(it.right)})]`;
    case "steps":
      return expression(it.source) + steps(it);
    case "list":
      return `[${it.items.map(expression).join(", ")}]`;
    case "object":
      return `{ ${entries(it.targets, ":").join(", ")} }`;
    case "raise":
      return `throw ${expression(it.source)}`;
    case "template":
      return `"{${expression(it.left)}}/{${expression(it.right)}}"`;
    case "conditional":
      return `${operand(it.test)} ? ${operand(it.left)} : ${operand(it.right)}`;
    case "pipe":
      if (it.targets) {
        return `${it.handle}(${[operand(it.source), ...entries(it.targets, " <-")].join(", ")})`;
      }
      return `${it.handle}${it.isSafe ? "?.in" : ""}:${operand(it.source)}`;
    case "throw":
    case "panic":
      return `${it.kind} "${it.message}"`;
    case "not":
      return `not ${operand(it.source)}`;
    case "negative":
      return `-${operand(it.source)}`;
    case "continue":
    case "break":
      return it.levels > 1 ? `${it.kind} ${it.levels}` : it.kind;
    case "loop":
      if (it.isProjection) {
        return `${expression(it.source)}[]${steps(it.body.fields[0].wires[0]["left"])}`;
      }
      return `${operand(it.source)}[] as ${it.element} ${braces(lines(it.body, ""))}`;
    case "block": {
      const spread = it.spread ? [`... <- ${expression(it.spread)}`] : [];
      return braces([...spread, ...wires("", it.targets)]);
    }
    default:
      return `${operand(it.left)} ${it.kind} ${operand(it.right)}`;
  }
}
