import { referencesIn } from "../../graph/edges.js";
import type { Expression } from "../../graph/model.js";
import { shapeOf, type Shape } from "../expressions/objects.js";
import type { Cell, Owned, Referents } from "./model.js";

/** Deeper parts of a result count as anyone's, which keeps this pass off a long chain. */
const MAX_DEPTH = 16;

export function ownedPartsOf(
  result: Cell,
  cells: readonly Cell[],
  referents: Referents,
): Owned | undefined {
  const cellOf = (id: number): Cell | undefined => {
    const referent = referents.get(id)!;
    return referent.kind === "cell" ? referent.cell : undefined;
  };
  const readerCounts = new Map<Cell | undefined, number>();
  for (const cell of cells.flatMap(({ expression }) => referencesIn(expression)).map(cellOf)) {
    readerCounts.set(cell, (readerCounts.get(cell) ?? 0) + 1);
  }

  /** No expression can read the result of a scope, so those need no count. */
  function inCell(cell: Cell, depth: number): Owned | undefined {
    if (cell.call || cell.view || depth > MAX_DEPTH) return undefined;
    if (cell.loop) return { kind: "list", item: inCell(cell.loop.body.result, depth + 1) };
    return inExpression(cell.expression, cell, depth + 1);
  }

  function inExpression(expression: Expression, owner: Cell, depth: number): Owned | undefined {
    if (expression.kind === "node") {
      const cell = cellOf(expression.node);
      // A cell of an outer scope gives the same value to every row.
      const isAlone = cell?.depth === owner.depth && readerCounts.get(cell) === 1;
      return isAlone ? inCell(cell, depth) : undefined;
    }
    if (expression.kind !== "object") return undefined;
    const shape = shapeOf(expression.parts);
    return (
      shape && inShape(shape, (index) => inExpression(expression.parts[index]!.value, owner, depth))
    );
  }

  return inCell(result, 0);
}

function inShape(shape: Shape, inPart: (index: number) => Owned | undefined): Owned {
  const fields = new Map<string, Owned | undefined>();
  for (const [key, field] of shape) {
    fields.set(key, typeof field === "number" ? inPart(field) : inShape(field, inPart));
  }
  return { kind: "object", fields };
}
