import { type CsvRecord, gapBetween } from "../../formats/record.js";
import { kindOf } from "./cell-shape.js";
import { labelOf } from "./footer-judge.js";
import { hasFigure } from "./lines.js";

const isAllWords = ({ cells }: CsvRecord): boolean =>
  cells.length > 1 &&
  new Set(cells).size === cells.length &&
  cells.every((cell, at) => kindOf(cell) === "word" || (at === 0 && cell === ""));

/**
 * The first of a file's records that looks like the header of another table: after a blank line, it has different
 * words and nothing else, also in a column where all the records above have figures.
 */
export function findSecondHeader(body: readonly CsvRecord[]): CsvRecord | undefined {
  return body.find((record, index) => {
    if (index < 2 || index === body.length - 1 || gapBetween(body[index - 1], record) === 0) return false;
    if (!isAllWords(record) || labelOf(record) || !hasFigure(body[index + 1])) return false;
    const above = body.slice(0, index);
    // Where blank lines are usual, they set nothing off.
    if (above.some((one, at) => at > 0 && gapBetween(above[at - 1], one) > 0)) return false;
    return record.cells.some((_, at) => above.every(({ cells }) => kindOf(cells[at] ?? "") === "figure"));
  });
}
