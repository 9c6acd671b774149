import { type CsvRecord, gapBetween } from "../../formats/record.js";
import { kindOf } from "./cell-shape.js";
import { labelOf } from "./footer-judge.js";
import { hasFigure } from "./lines.js";

const isAllWords = ({ cells }: CsvRecord): boolean =>
  cells.length > 1 &&
  new Set(cells).size === cells.length &&
  cells.every((cell, at) => kindOf(cell) === "word" || (at === 0 && cell === ""));

/**
 * The record after a file's first blank line, if it looks like the header of another table: it has different words and
 * nothing else, also in a column where all the records above have figures. Later blank lines may be the file's habit.
 */
export function findSecondHeader(body: readonly CsvRecord[]): CsvRecord | undefined {
  const index = body.findIndex((record, at) => at > 0 && gapBetween(body[at - 1], record) > 0);
  if (index < 2 || index === body.length - 1) return undefined;
  const [above, record] = [body.slice(0, index), body[index]];
  const isUnderFigures = (_: string, at: number) => above.every(({ cells }) => kindOf(cells[at] ?? "") === "figure");
  const isHeader = isAllWords(record) && !labelOf(record) && hasFigure(body[index + 1]);
  return isHeader && record.cells.some(isUnderFigures) ? record : undefined;
}
