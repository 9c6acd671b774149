import { isExcelText } from "../formats/csv/scanner.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Column } from "../settings/settings.js";
import { codeAt } from "../values/code-at.js";
import { typeParser } from "../values/column-types.js";
import type { Conventions } from "../values/conventions.js";
import { type Rules, ruleCheck } from "../values/rules.js";
import type { Parsed, Parser } from "../values/value.js";

const NULL_WORDS = ["NULL", "N/A", "NA", "#N/A", "\\N", "-"];
const REQUIRED: Parsed = { kind: "misfit", code: "REQUIRED", reason: "is required, but has no value." };

/** Trims a cell, and unwraps `="02134"`. Most cells need neither, which their first and last characters show. */
export function clean(cell: string, trim: boolean): string {
  if (cell === "") return cell;
  const first = codeAt(cell, 0);
  const last = codeAt(cell, cell.length - 1);
  if (first > 32 && first < 127 && first !== 61 && last > 32 && last < 127) return cell;
  const trimmed = cell.trim();
  if (isExcelText(trimmed)) return trim ? trimmed.slice(2, -1).trim() : trimmed.slice(2, -1);
  return trim ? trimmed : cell;
}

/** Reads a cell by its column's type and rules. It is built once for each column of a file. */
export function cellParser(
  column: Pick<Column, "type" | "required" | "default"> & Rules,
  conventions: Conventions,
  { trim = true, nulls = NULL_WORDS }: Pick<ImportOptions, "trim" | "nulls">,
): Parser {
  const empty = column.default ?? (column.required ? REQUIRED : null);
  const check = ruleCheck(column.type, column);
  if (column.type === "text") {
    return (cell) => {
      const text = clean(cell, trim);
      return text === "" ? empty : (check?.(text) ?? text);
    };
  }
  const parse = typeParser(column.type, conventions);
  const nullWords = new Set(nulls.map((word) => word.toUpperCase()));
  const isNull = (text: string) => nullWords.has(text.toUpperCase());
  // Unless a null word is itself a value, such as 0, only cells that fail to parse need looking up.
  const nullsFirst = nulls !== NULL_WORDS;
  return (cell) => {
    const text = clean(cell, true);
    if (text === "" || (nullsFirst && isNull(text))) return empty;
    const parsed = parse(text);
    if (typeof parsed !== "object") return check?.(parsed) ?? parsed;
    if (parsed === null || isNull(text)) return empty;
    return parsed.kind === "warning" ? (check?.(parsed.value) ?? parsed) : parsed;
  };
}
