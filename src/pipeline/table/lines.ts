import type { CsvRecord } from "../../formats/record.js";
import { kindOf } from "./cell-shape.js";

export const hasFigure = ({ cells }: CsvRecord): boolean => cells.some((cell) => kindOf(cell) === "figure");

/** As in `Account:,12345`, which is how a preamble says things. */
export const startsWithLabel = ({ cells }: CsvRecord): boolean => /\p{L}\)?\.? ?:\s*$/u.test(cells[0].slice(-20));
