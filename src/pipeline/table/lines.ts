import { type CsvRecord, isEmpty } from "../../formats/record.js";

export const filledCells = ({ cells }: CsvRecord): string[] => cells.filter((cell) => !isEmpty(cell));

/** How many blank lines stand between two records that follow each other. */
export function gapBetween(above: CsvRecord, below: CsvRecord): number {
  if (below.line - above.line === 1) return 0;
  const breaks = above.cells.reduce((sum, cell) => sum + lineEndsIn(cell), 0);
  return Math.max(below.line - above.line - breaks - 1, 0);
}

function lineEndsIn(cell: string): number {
  let count = 0;
  for (let at = 0; at < cell.length; at++) {
    if (cell[at] === "\n" || (cell[at] === "\r" && cell[at + 1] !== "\n")) count++;
  }
  return count;
}

/** As in `Account:,12345`, which is how a preamble says things. */
export const startsWithLabel = ({ cells }: CsvRecord): boolean => /\p{L}\)?\.? ?:\s*$/u.test(cells[0].slice(-20));
