// Turns pieces of text, and the points where a line may break, into lines.

const WIDTH = 100;
const INDENT = "  ";

/** Its breaks are taken all or none, and are indented from the line on which it starts. */
export interface Group {
  kind: "group";
  mustBreak: boolean;
  table?: Table;
}

/**
 * Groups that each stay on one line if all of them can. Otherwise they all break, at the indent of
 * the group around them.
 */
export interface Table {
  /** The indexes of their pieces. */
  rows: number[];
  /** How many characters stand between the indent and each row but the first. */
  margin: number;
}

export type Piece =
  | Group
  | { kind: "groupEnd" }
  | { kind: "text"; text: string }
  | { kind: "comment"; text: string }
  /** `flat` is written instead if the group fits on the line. */
  | { kind: "break"; flat: string; indent: number }
  | { kind: "newline"; indent: number; blank: boolean };

export function layOut(pieces: Piece[], width = WIDTH): string {
  const output: string[] = [];
  // The file's own lines are one level inside this, like those of any other group.
  const groups = [{ indent: -1, isBroken: true }];
  let lineIndent = 0;
  let column = 0;

  const write = (text: string): void => {
    output.push(text);
    const lastBreak = text.lastIndexOf("\n");
    column = lastBreak === -1 ? column + text.length : text.length - lastBreak - 1;
  };
  const startLine = (indent: number, blank = false): void => {
    if (output.length === 0) return;
    lineIndent = groups.at(-1)!.indent + indent;
    write((blank ? "\n\n" : "\n") + INDENT.repeat(lineIndent));
  };

  const breaksAt = (index: number, startColumn: number): boolean => {
    return (pieces[index] as Group).mustBreak || !fits(pieces, index, width - startColumn);
  };
  const brokenTables = new Set<Table>();
  const openRow = (index: number, table: Table): void => {
    const { indent } = groups.at(-1)!;
    if (index === table.rows[0]) {
      const laterColumn = (indent + 1) * INDENT.length + table.margin;
      const overflows = table.rows.some((row) =>
        breaksAt(row, row === index ? column : laterColumn),
      );
      if (overflows) brokenTables.add(table);
    }
    groups.push({ indent, isBroken: brokenTables.has(table) });
  };

  for (const [index, piece] of pieces.entries()) {
    switch (piece.kind) {
      case "group":
        if (piece.table) openRow(index, piece.table);
        else groups.push({ indent: lineIndent, isBroken: breaksAt(index, column) });
        break;
      case "groupEnd":
        groups.pop();
        break;
      case "break":
        if (groups.at(-1)!.isBroken) startLine(piece.indent);
        else write(piece.flat);
        break;
      case "newline":
        startLine(piece.indent, piece.blank);
        break;
      default:
        write(piece.text);
    }
  }
  return output.length === 0 ? "" : `${output.join("")}\n`;
}

/** Measures the group at `start`, and what follows it up to the next chance to break. */
function fits(pieces: Piece[], start: number, room: number): boolean {
  let depth = 0;
  let hasEnded = false;
  for (let index = start; index < pieces.length && room >= 0; index++) {
    const piece = pieces[index]!;
    switch (piece.kind) {
      case "group":
        depth++;
        break;
      case "groupEnd":
        if (--depth === 0) hasEnded = true;
        break;
      case "break":
        if (hasEnded) return true;
        room -= piece.flat.length;
        break;
      case "text":
        if (piece.text.includes("\n")) return piece.text.indexOf("\n") <= room;
        room -= piece.text.length;
        break;
      default:
        return true;
    }
  }
  return room >= 0;
}
