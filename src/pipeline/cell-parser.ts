import { isExcelText } from "../formats/csv/scanner.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Column } from "../settings/settings.js";
import { codeAt } from "../values/code-at.js";
import { TYPES } from "../values/column-types.js";
import type { Conventions } from "../values/conventions.js";
import { damageIn } from "../values/damaged-text.js";
import { type Rules, ruleCheck } from "../values/rules.js";
import type { Parsed, Parser } from "../values/value.js";

const NULL_WORDS = /^(?:null|none|na[nt]?|#?n\/a|\\N|[-–—]|0000-00-00(?:[ T]00:00:00(?:\.0+)?Z?)?)$/i;
/** Spaces, and the characters of no width that come along when text is copied from a page. */
const BLANK = /[\s\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069]/;
const REQUIRED: Parsed = { kind: "misfit", code: "REQUIRED", reason: "is required, but has no value." };

function trimBlanks(cell: string): string {
  let start = 0;
  let end = cell.length;
  while (start < end && BLANK.test(cell[start])) start++;
  while (end > start && BLANK.test(cell[end - 1])) end--;
  return cell.slice(start, end);
}

const LEAST_INVISIBLE = 0x180e;

/** The built-in `trim` is far quicker, and is nearly always enough. */
function trimmedCell(cell: string): string {
  const text = cell.trim();
  const isDone = text === "" || (codeAt(text, 0) < LEAST_INVISIBLE && codeAt(text, text.length - 1) < LEAST_INVISIBLE);
  return isDone ? text : trimBlanks(text);
}

/** Trims a cell, and unwraps `="02134"`. Most cells need neither, which their first and last characters show. */
export function clean(cell: string, trim: boolean): string {
  if (cell === "") return cell;
  const first = codeAt(cell, 0);
  const last = codeAt(cell, cell.length - 1);
  if (first > 32 && first < 127 && first !== 61 && last > 32 && last < 127) return cell;
  const trimmed = trimmedCell(cell);
  if (isExcelText(trimmed)) return trim ? trimmedCell(trimmed.slice(2, -1)) : trimmed.slice(2, -1);
  return trim ? trimmed : cell;
}

function nullTest(nulls: readonly string[] | undefined): (text: string) => boolean {
  if (!nulls) return (text) => NULL_WORDS.test(text);
  const words = new Set(nulls.map((word) => word.toUpperCase()));
  return (text) => words.has(text.toUpperCase());
}

/** Reads a cell by its column's type, rules and, if it has a name, format. It is built once for each column of a file. */
export function cellParser(
  column: Pick<Column, "type" | "required" | "default"> & Rules & { readonly name?: string },
  conventions: Conventions,
  { trim = true, nulls }: Pick<ImportOptions, "trim" | "nulls">,
  isKey = false,
): Parser {
  const empty = column.default ?? (column.required ? REQUIRED : null);
  const check = ruleCheck(column.type, column);
  if (column.type === "text") {
    return (cell) => {
      const text = clean(cell, trim);
      return text === "" ? empty : (check?.(text) ?? damageIn(text, isKey) ?? text);
    };
  }
  const parse = TYPES[column.type].parser(conventions.of(column));
  const isNull = nullTest(nulls);
  // Unless a null word is itself a value, such as 0, only cells that fail to parse need looking up.
  const nullsFirst = nulls !== undefined;
  return (cell) => {
    const text = clean(cell, true);
    if (text === "" || (nullsFirst && isNull(text))) return empty;
    const parsed = parse(text);
    if (typeof parsed !== "object") return check?.(parsed) ?? parsed;
    if (parsed === null || isNull(text)) return empty;
    return parsed.kind === "warning" ? (check?.(parsed.value) ?? parsed) : parsed;
  };
}
