import { quoted } from "../../messages/message.js";
import { cellParser } from "../../pipeline/cell-parser.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { COLUMN_TYPES, type ColumnType, TYPES } from "../../values/column-types.js";
import { Conventions } from "../../values/conventions.js";
import { isProblem, type Parsed } from "../../values/value.js";
import { labelRemark, wordsOf } from "./labels.js";

export interface Guess {
  readonly type: ColumnType;
  /** Why it is text, where that may surprise. */
  readonly remark?: string;
}

/** A column is worth a remark if all but this share of its cells fit a type. */
const NEARLY = 0.1;

/** Whether a cell is stored with all that it says, once the file's spelling is settled. */
function keepsAll(parsed: Parsed, type: ColumnType): boolean {
  if (!isProblem(parsed) || parsed.kind === "ambiguous") return true;
  if (parsed.kind === "misfit" || parsed.code === "MIXED_CURRENCY") return false;
  return !(parsed.code === "TIME_DROPPED" && type === "date");
}

/** The narrowest type whose reader takes every cell, and changes what none says. Empty cells are left out beforehand. */
export function guessType(name: string, cells: readonly string[], options: ImportOptions, commas: boolean): Guess {
  const reader = (type: ColumnType) => cellParser({ name, type, required: false }, new Conventions(options), options);
  const isNull = reader("boolean");
  const filled = cells.filter((cell) => isNull(cell) !== null);
  if (filled.length === 0) return { type: "text", remark: cells.length === 0 ? "empty in the sample" : undefined };
  const isDay = reader("date");
  if (
    /\b(date|day|dob)\b/i.test(wordsOf(name)) &&
    filled.every((cell) => /^\d{8}$/.test(cell) && !isProblem(isDay(cell)))
  )
    return { type: "date" };

  let remark: string | undefined;
  for (const type of COLUMN_TYPES) {
    const { looks } = TYPES[type];
    if (!looks) continue;
    const read = reader(type);
    const fits = (cell: string) => {
      // Between commas, 1,500 is a whole number. Elsewhere it may well be one and a half.
      if (!looks.test(cell) || (type === "integer" && (commas ? /,(?!\d{3}\b)/ : /,/).test(cell))) return false;
      // A date would drop the time of a cell whose century is in doubt too, and say only the latter.
      if (type === "date" && /[1-9]\d?:\d\d|:\d?[1-9]/.test(cell) && isProblem(read(cell))) return false;
      return keepsAll(read(cell), type);
    };
    const misfits = firstMisfits(filled, fits, Math.floor(filled.length * NEARLY));
    if (!misfits) continue;
    const label = labelRemark(type, name, filled);
    if (label) return { type: "text", remark: label };
    if (misfits.length === 0) return { type };
    remark ??= `would be ${type}, but for ${quoted(misfits[0])}`;
  }
  return { type: "text", remark };
}

/** The cells that do not fit, or undefined as soon as they are more than `most`. */
function firstMisfits(cells: readonly string[], fits: (cell: string) => boolean, most: number): string[] | undefined {
  const misfits: string[] = [];
  for (const cell of cells) if (!fits(cell) && misfits.push(cell) > most) return undefined;
  return misfits;
}
