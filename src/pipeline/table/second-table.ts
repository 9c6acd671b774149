import { type CsvRecord, gapBetween } from "../../formats/record.js";
import { kindOf } from "./cell-shape.js";
import { labelOf } from "./footer-judge.js";
import { hasFigure } from "./lines.js";

/** Nearly every cell that is asked about starts with a digit, which no name worth telling does. */
const isWord = (cell = ""): boolean => !(cell[0] <= "9" && cell[0] >= "0") && kindOf(cell) === "word";

const isFigureAt = (record: CsvRecord | undefined, at: number): boolean => kindOf(record?.cells[at] ?? "") === "figure";

/**
 * The first of a file's records that looks like the header of another table: different words and nothing else, under
 * records that all have figures there. Without a blank line above it, it takes two such columns.
 */
export function findSecondHeader(body: readonly CsvRecord[]): CsvRecord | undefined {
  const [first] = body;
  let figures = [...(first?.cells.slice(0, 200).keys() ?? [])].filter((at) => isFigureAt(first, at));
  for (let index = 1; index < body.length - 1 && figures.length > 0; index++) {
    const record = body[index];
    const worded = figures.filter((at) => isWord(record.cells[at]));
    if (worded.length === 0 || record.cells.length === 1) continue;
    const above = body[index - 1];
    const least = gapBetween(above, record) > 0 ? 1 : 2;
    const isBetweenFigures = index > 1 && worded.some((at) => isFigureAt(above, at)) && hasFigure(body[index + 1]);
    if (worded.length >= least && isBetweenFigures && isAllWords(record) && !labelOf(record)) return record;
    figures = figures.filter((at) => !worded.includes(at));
  }
  return undefined;
}

const isAllWords = ({ cells }: CsvRecord): boolean =>
  new Set(cells).size === cells.length &&
  cells.every((cell, at) => kindOf(cell) === "word" || (at === 0 && cell === ""));
