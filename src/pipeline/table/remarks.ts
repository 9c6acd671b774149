import { shareOf } from "../../values/share.js";
import { kindOf } from "./cell-shape.js";
import type { ColumnProfile } from "./profile.js";

// Words that people write above and below a table's records.

const NOTE =
  /^\W*(sources?|notes?|footnotes?|caveats?|quelle|stand|fuente|fonte|bron|copyright|generated|exported|printed|created|last updated|report|disclaimer|rows|records|(row|record) count)\b ?(:|[\p{L}\d(]+\W+[\p{L}\d])|^\W*(end of|ende de[rs]|fin d[eu]) |^\W*(end|ende|eof|fin)\W*$|^\s*(©|\(c\) |\*+ ?\p{L})|^\d+ (rows|records|lines)\b|^\p{L}[\p{L} ]{2,30}: \S/iu;

/** Whether a cell reads as a remark on a table, such as `Source: our own survey`. */
export const readsAsNote = (cell: string): boolean => NOTE.test(cell.slice(0, 100));

const BALANCE =
  /^\W*(((opening|closing|starting|beginning|ending|total|available|ledger) )?balance( (brought|carried) forward)?|(anfangs|eröffnungs|end|schluss|begin|eind)?saldo|((alter|neuer) )?kontostand|(solde|saldo) (ini[tcz]ial|final)e?)\W*$/iu;

/** As in `Closing balance` or `Endsaldo`, with which a bank ends a statement. */
export const readsAsBalance = (cell: string): boolean => cell.length < 40 && BALANCE.test(cell);

const wordsIn = (text: string): string[] => text.trim().split(/\s+/, 40);

/** Several words among figures. Among words, a sentence: far longer than any of them, and no name with its capitals. */
export function isProseIn(cell: string, column: ColumnProfile): boolean {
  if (kindOf(cell) !== "word" || column.filled.length < 2) return false;
  const words = wordsIn(cell);
  if (column.figureShare === 1) return words.length > 1;
  const isLong = words.length > Math.max(3, ...column.filled.map((text) => wordsIn(text).length)) * 2;
  return isLong && shareOf(words, (word) => /^\p{Lu}/u.test(word)) < 0.4;
}
