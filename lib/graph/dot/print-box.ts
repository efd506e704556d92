// A box as an HTML-like table: a heading, then a row per wire, with ports for its arrows.
import type { Box, Row } from "./drawing.js";
import { html } from "./text.js";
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

function colorsOf({ kind, demanded, activity }: Box): Colors {
  if (activity?.state === "failed") return FAILED;
  return demanded ? BOX_COLORS[kind] : UNUSED;
}

function printHeading({ title, subtitle, marks, demanded, activity }: Box): string {
  const activityColor = activity?.state === "failed" ? FAILED.line : TEXT;
  const lines = [
    `<b>${colored(title, TEXT, demanded)}</b>`,
    subtitle && colored(subtitle, QUIET_TEXT, demanded),
    printMarks(marks, demanded),
    ...(activity?.lines ?? []).map((line) => colored(line, activityColor, demanded)),
  ];
  return lines.filter(Boolean).join("<br/>");
}

function printRow({ name, text, marks, demanded }: Row, index: number): string {
  const look = `align="left" balign="left"${demanded ? "" : ` bgcolor="${UNUSED.fill}"`}`;
  const source = [colored(text, QUIET_TEXT, demanded), printMarks(marks, demanded)];
  const target = colored(name ?? "", TEXT, demanded);
  return (
    `<tr><td port="${inPort(index)}" ${look}>${target}</td>` +
    `<td port="${outPort(index)}" ${look}>${source.filter(Boolean).join("<br/>")}</td></tr>`
  );
}

function printMarks(marks: string[], demanded: boolean): string | undefined {
  return marks.length > 0 ? `<i>${colored(marks.join(", "), MARK, demanded)}</i>` : undefined;
}

function colored(text: string, color: string, demanded: boolean): string {
  return `<font color="${demanded ? color : UNUSED_TEXT}">${html(text)}</font>`;
}
