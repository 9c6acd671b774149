import type { DateOrder } from "../../generated/schema.js";
import type { Spelling } from "../../values/conventions.js";
import type { CsvRecord } from "../record.js";
import { escapeInnerFormulas, harmless, startsFormula, unescapeInnerFormulas } from "./write.js";

// The format of rejected.csv: each record as it came, behind its line and reason. It can be uploaded again.

const LINE = "rejected_line";
const REASON = "rejected_reason";

/** Stands under a column that only another file of the import had, since an empty cell would clear it in an update. */
export const NOT_SENT = "(not in its file)";

/** The few records in such a file may not show how their file spelled dates and numbers, so its header does. */
export interface Origin extends Spelling {
  /** Set if they come from files that differ in that. */
  mixed?: boolean;
}

export function correctionsHeader(names: readonly string[], { dateOrder, decimalMark, mixed }: Origin): string[] {
  const mark = decimalMark && (decimalMark === "." ? "decimal point" : "decimal comma");
  const notes = (mixed ? ["mixed spellings"] : [dateOrder && `${dateOrder} dates`, mark]).filter(Boolean).join(" and ");
  return [LINE, notes ? `${REASON} (${notes})` : REASON, ...names.map(escapeCell)];
}

export function correctionsRecord(line: number, reason: string, cells: readonly string[]): string[] {
  return [String(line), harmless(reason, ""), ...cells.map(escapeCell)];
}

/** Besides formulas, a spreadsheet would change codes with leading zeros and long runs of digits. */
function needsEscape(cell: string): boolean {
  const bare = cell.replace(/^'+/, "");
  return /^(0\d+|\d{12,})$/.test(bare) || (startsFormula(bare) && !/^-\d[\d.,]*$/.test(bare));
}

const escapeCell = (cell: string): string =>
  ((needsEscape(cell) ? "'" : "") + escapeInnerFormulas(cell)).toWellFormed().replaceAll("\0", "\uFFFD");

export const startsCorrections = (head: string): boolean => new RegExp(`^"?${LINE}"?[,;\t|] ?"?${REASON}`).test(head);

export function originOf([, reason]: readonly string[]): Origin {
  const mark = /decimal (point|comma)/.exec(reason)?.[1];
  return {
    dateOrder: /\b(DMY|MDY|YMD) dates/.exec(reason)?.[1] as DateOrder | undefined,
    decimalMark: mark === undefined ? undefined : mark === "point" ? "." : ",",
    mixed: reason.includes("mixed spellings"),
  };
}

/** Gives the record back as its provider wrote it. A character that we could not read must have been corrected. */
export function undoCorrections(record: CsvRecord): CsvRecord {
  const cells = record.cells
    .slice(2)
    .map(unescapeInnerFormulas)
    .map((cell) => (cell[0] === "'" && needsEscape(cell) ? cell.slice(1) : cell));
  const flaw = record.flaw === "holds-records" ? undefined : record.flaw;
  return { line: record.line, cells, flaw: cells.some((cell) => cell.includes("\uFFFD")) ? "unreadable" : flaw };
}
