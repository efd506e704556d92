import type { Group } from "../model.js";
import { groupId, type Arrow, type Box, type Drawing } from "./drawing.js";
import { HEADING_PORT, inPort, outPort, printTable } from "./print-box.js";
import { html, quote, quoteTooltip } from "./quote.js";
import { FONT, GROUP_COLORS, LAZY, QUIET_TEXT, TEXT, UNUSED, UNUSED_TEXT } from "./theme.js";

const DEFAULTS = [
  `graph [rankdir=LR, nodesep=0.3, ranksep=0.4, pad=0.2, labelloc=t, labeljust=l, fontname="${FONT}", fontsize=11]`,
  `node [shape=plain, fontname="${FONT}", fontsize=10]`,
  `edge [arrowsize=0.7, fontname="${FONT}", fontsize=9]`,
];

export function printDot(drawings: Drawing[]): string {
  const body =
    drawings.length === 1
      ? printDrawing(drawings[0]!)
      : drawings.flatMap((drawing) => {
          const frame = `graph [id=${quote(drawing.operation)}, color="${UNUSED.line}"]`;
          return cluster(drawing.operation, [frame, ...printDrawing(drawing)]);
        });
  return `${block("digraph bridge", [...DEFAULTS, ...body]).join("\n")}\n`;
}

function printDrawing(drawing: Drawing): string[] {
  const { operation, requestedFields, arrows } = drawing;
  const selection = requestedFields.length > 0 ? `requested: ${requestedFields.join(", ")}` : "";
  const title = `<b>${html(operation)}</b>${selection && `<br align="left"/>${html(selection)}`}`;
  return [`label=<${title}>`, ...printBoxes(drawing), ...arrows.map(printArrow)];
}

interface Contents {
  lines: string[];
  needed: boolean;
}

/** The boxes, inside the clusters of their groups. A group without boxes gets no cluster. */
function printBoxes({ operation, boxes, groups }: Drawing): string[] {
  const contents = new Map<number | undefined, Contents>();
  const add = (group: number | undefined, { lines, needed }: Contents): void => {
    const known = contents.get(group) ?? { lines: [], needed };
    for (const line of lines) known.lines.push(line);
    contents.set(group, { lines: known.lines, needed: known.needed || needed });
  };

  for (const box of boxes) add(box.group, { lines: [printBox(box)], needed: box.needed });
  // A group comes after its parent, so going backwards closes the inner clusters first.
  for (const [index, group] of [...groups.entries()].reverse()) {
    const inside = contents.get(index);
    if (!inside) continue;
    const id = groupId(operation, index);
    const lines = cluster(id, [printFrame(id, group, inside.needed), ...inside.lines]);
    add(group.parent, { lines, needed: inside.needed });
  }
  return contents.get(undefined)?.lines ?? [];
}

function printFrame(id: string, { kind, label }: Group, needed: boolean): string {
  const { line, fill } = needed ? GROUP_COLORS[kind] : { ...UNUSED, fill: "white" };
  const title = html(kind === "loop" ? label : `${kind} ${label}`);
  const colors = `color="${line}", fillcolor="${fill}", fontcolor="${needed ? TEXT : UNUSED_TEXT}"`;
  return `graph [id=${quote(id)}, class="${classes(kind, needed)}", label=<${title}>, style="rounded,filled", ${colors}]`;
}

function printBox(box: Box): string {
  const kind = box.activity ? `${box.kind} ${box.activity.state}` : box.kind;
  const attributes = [
    `id=${quote(box.id)}`,
    `class="${classes(kind, box.needed)}"`,
    `tooltip=${quoteTooltip(box.place)}`,
    `label=<${printTable(box)}>`,
  ];
  return `${quote(box.id)} [${attributes.join(", ")}]`;
}

function printArrow({ from, to, paths, condition, needed }: Arrow): string {
  const tail = `${quote(from.box)}:${from.row === undefined ? HEADING_PORT : outPort(from.row)}:e`;
  const head = `${quote(to.box)}:${to.row === undefined ? HEADING_PORT : inPort(to.row)}:w`;
  const label = [condition && `(${condition})`, paths.join(", ")].filter(Boolean).join(" ");
  const color = condition ? LAZY : QUIET_TEXT;
  const attributes = [
    `class="${classes(condition ? "lazy" : "eager", needed)}"`,
    `color="${needed ? color : UNUSED.line}"`,
    label && `label=<${html(label)}>, fontcolor="${needed ? color : UNUSED_TEXT}"`,
    condition && "style=dashed",
    // A label makes room for its arrow to turn. Without one, arrows bunch up before a box.
    !label && "minlen=2",
  ];
  return `${tail} -> ${head} [${attributes.filter(Boolean).join(", ")}]`;
}

/** They reach the SVG, for a page's styles and scripts. */
function classes(kind: string, needed: boolean): string {
  return needed ? kind : `${kind} unused`;
}

function cluster(id: string, lines: string[]): string[] {
  return block(`subgraph ${quote(`cluster_${id}`)}`, lines);
}

function block(heading: string, lines: string[]): string[] {
  return [`${heading} {`, ...lines.map((line) => `  ${line}`), "}"];
}
