import { quoted } from "../../messages/message.js";
import { cellParser } from "../../pipeline/cell-parser.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { COLUMN_TYPES, type ColumnType, TYPES } from "../../values/column-types.js";
import { Conventions } from "../../values/conventions.js";
import { isProblem } from "../../values/value.js";

export interface Guess {
  readonly type: ColumnType;
  /** Why it is text, where that may surprise. */
  readonly remark?: string;
}

const CODE_WORDS = /\b(zip|zipcode|post ?code|postal|plz|phone|telephone|tel|fax|mobile|ean|upc|gtin|isbn|sku)\b/i;
/** A column is worth a remark if all but this share of its cells fit a type. */
const NEARLY = 0.1;

const wordsOf = (name: string): string => name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").replace(/[_\d]/g, " ");

/** Why figures are labels, which would be harmed by being read as amounts. */
function codeRemark(name: string, cells: readonly string[]): string | undefined {
  const padded = cells.find((cell) => /^0\d|^\+\d{7}/.test(cell));
  if (padded) return `text, so that ${quoted(padded)} keeps its start`;
  const isLong = cells.some((cell) => /^\d{12,}$/.test(cell));
  const isFixed = cells.length > 1 && cells.every((cell) => /^\d{9,}$/.test(cell) && cell.length === cells[0].length);
  return isLong || isFixed || CODE_WORDS.test(wordsOf(name)) ? "text, since it looks like a code" : undefined;
}

/** The narrowest type whose reader takes every cell. Empty cells are left out beforehand. */
export function guessType(name: string, cells: readonly string[], options: ImportOptions, commas: boolean): Guess {
  const reader = (type: ColumnType) => cellParser({ type, required: false }, new Conventions(options), options);
  const isNull = reader("boolean");
  const filled = cells.filter((cell) => isNull(cell) !== null);
  if (filled.length === 0) return { type: "text", remark: "empty in the sample" };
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
      const parsed = read(cell);
      return !isProblem(parsed) || parsed.kind === "ambiguous" || (parsed.kind === "warning" && type !== "date");
    };
    const misfits = firstMisfits(filled, fits, Math.floor(filled.length * NEARLY));
    if (!misfits) continue;
    const code = type === "integer" || type === "decimal" ? codeRemark(name, filled) : undefined;
    if (code) return { type: "text", remark: code };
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
