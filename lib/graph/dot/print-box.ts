// A box as an HTML-like table: a heading, then a row per wire, with ports for its arrows.
import type { Box, Row } from "./drawing.js";
import { html } from "./quote.js";
import {
  BOX_COLORS,
  FAILED,
  MARK,
  QUIET_TEXT,
  TEXT,
  UNUSED,
  UNUSED_TEXT,
  type Colors,
} from "./theme.js";

export const HEADING_PORT = "top";
export const inPort = (row: number): string => `in${row}`;
export const outPort = (row: number): string => `out${row}`;

export function printTable(box: Box): string {
  const { line, fill } = colorsOf(box);
  const state = box.activity?.state;
  const border = state === "ran" || state === "failed" ? 2 : 1;
  const frame = `border="${border}" cellborder="0" cellspacing="0" cellpadding="4" color="${line}"`;
  const look =
    box.rows.length === 0 ? `style="rounded" bgcolor="${fill}"` : 'bgcolor="white" rows="*"';
  const headingFill = box.rows.length === 0 ? "" : ` bgcolor="${fill}"`;
  return [
    `<table ${frame} ${look}>`,
    `<tr><td port="${HEADING_PORT}" colspan="2"${headingFill}>${printHeading(box)}</td></tr>`,
    ...box.rows.map(printRow),
    "</table>",
  ].join("");
}

function colorsOf({ kind, needed, activity }: Box): Colors {
  if (activity?.state === "failed") return FAILED;
  return needed ? BOX_COLORS[kind] : UNUSED;
}

function printHeading({ title, subtitle, marks, needed, activity }: Box): string {
  const activityColor = activity?.state === "failed" ? FAILED.line : TEXT;
  const lines = [
    `<b>${colored(title, TEXT, needed)}</b>`,
    subtitle && colored(subtitle, QUIET_TEXT, needed),
    printMarks(marks, needed),
    ...(activity?.lines ?? []).map((line) => colored(line, activityColor, needed)),
  ];
  return lines.filter(Boolean).join("<br/>");
}

function printRow({ name, text, marks, needed }: Row, index: number): string {
  const look = `align="left" balign="left"${needed ? "" : ` bgcolor="${UNUSED.fill}"`}`;
  const source = [colored(text, QUIET_TEXT, needed), printMarks(marks, needed)];
  const target = colored(name ?? "", TEXT, needed);
  return (
    `<tr><td port="${inPort(index)}" ${look}>${target}</td>` +
    `<td port="${outPort(index)}" ${look}>${source.filter(Boolean).join("<br/>")}</td></tr>`
  );
}

function printMarks(marks: string[], needed: boolean): string | undefined {
  return marks.length > 0 ? `<i>${colored(marks.join(", "), MARK, needed)}</i>` : undefined;
}

function colored(text: string, color: string, needed: boolean): string {
  return `<font color="${needed ? color : UNUSED_TEXT}">${html(text)}</font>`;
}
