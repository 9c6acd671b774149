import { kindOf } from "./cell-shape.js";
import type { ColumnProfile } from "./profile.js";

// Words that people write above and below a table's records.

const NOTE =
  /^\W*(sources?|notes?|footnotes?|caveats?|quelle|stand|fuente|fonte|bron|copyright|generated|exported|printed|created|last updated|report|disclaimer|rows|records|(row|record) count)\b ?(:|[\p{L}\d(]+\W+[\p{L}\d])|^\W*(end of|ende de[rs]|fin d[eu]) |^\W*(end|ende|eof|fin)\W*$|^\s*(©|\(c\) |\*+ ?\p{L})|^\d+ (rows|records|lines)\b|^\p{L}[\p{L} ]{2,30}: \S/iu;

/** Whether a cell reads as a remark on a table, such as `Source: our own survey`. */
export const readsAsNote = (cell: string): boolean => NOTE.test(cell.slice(0, 100));

/** Alone, such a word could be a record, but not after a blank line. */
export const headsNotes = (cell: string): boolean =>
  /^\W*((foot|end)?notes?|sources?|legend|key|anmerkungen|fußnoten|notas|remarques)\W*$|:\s*$/i.test(cell.slice(-100));

const BALANCE = /^\W*(\p{L}+ )?(balance|\p{L}*saldo|kontostand|solde)( \p{L}+){0,2}\W*$/iu;

/** As in `Closing balance` or `Endsaldo`, with which a bank ends a statement. */
export const readsAsBalance = (cell: string): boolean => cell.length < 40 && BALANCE.test(cell);

const wordCount = (text: string): number => text.trim().split(/\s+/, 40).length;

/** Several words among figures, or far more of them than any cell of the column has. */
export function isProseIn(cell: string, column: ColumnProfile): boolean {
  if (kindOf(cell) !== "word" || column.filled.length < 2) return false;
  if (column.figureShare === 1) return wordCount(cell) > 1;
  return wordCount(cell) > Math.max(2, ...column.filled.map(wordCount)) * 2;
}
