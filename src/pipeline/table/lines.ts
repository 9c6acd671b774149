import { type CsvRecord, filledCells } from "../../formats/record.js";
import { isYear, kindOf } from "./cell-shape.js";

export const hasFigure = ({ cells }: CsvRecord): boolean => cells.some((cell) => kindOf(cell) === "figure");

/** As in `Account:,12345`, which is how a preamble says things. */
export const startsWithLabel = ({ cells }: CsvRecord): boolean => /\p{L}\)?\.? ?:\s*$/u.test(cells[0].slice(-20));

/** As in `Station: Oslo,Height: 94`. Without a figure among the values, `Person: Name` is as likely a column's name. */
export function holdsSettings(record: CsvRecord): boolean {
  const values = filledCells(record).map((cell) => /^\s*\p{L}[\p{L} ]{1,30}(?:: |=)(.{1,80})/u.exec(cell)?.[1]);
  return !values.includes(undefined) && values.some((value = "") => kindOf(value) === "figure" && !isYear(value));
}
