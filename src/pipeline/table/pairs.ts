import { type CsvRecord, filledCells, isEmpty } from "../../formats/record.js";
import { shareOf } from "../../values/share.js";
import { kindOf } from "./cell-shape.js";
import { headerEvidence, readsAsName, TELLING } from "./header-evidence.js";
import { hasFigure } from "./lines.js";
import { Profile } from "./profile.js";
import { isUnit } from "./unit-words.js";

// A preamble such as `Account,Savings` looks like a header, and above two columns it is as wide as one.

const isAllNames = ({ cells }: CsvRecord): boolean => cells.every((cell) => readsAsName(cell.trim()));

const isPair = (record: CsvRecord): boolean =>
  filledCells(record).length === 2 && !isEmpty(record.cells[0]) && !isEmpty(record.cells[1] ?? "");

/** How many of the first records are a preamble that ends in several pairs, above a wider table whose cells are unlike them. */
export function countPreamble(records: readonly CsvRecord[], body: Profile): number {
  const end = records.findIndex((record) => filledCells(record).length > 2);
  const opening = records.slice(0, Math.max(end, 0));
  const isUnlike = ({ cells }: CsvRecord) => cells.slice(0, 2).some((cell, at) => body.column(at).likeness(cell) === 0);
  const pairs = opening.filter(isPair);
  const unlike = shareOf(pairs.slice(1), isUnlike);
  const isPreamble = records.slice(end, -1).some(isPair) ? pairs.length > 2 && unlike >= 0.5 : unlike > 0;
  return isPreamble ? opening.findLastIndex(isPair) + 1 : 0;
}

/**
 * Of the lines above the first row, the pairs end at the first that has nothing but names. Failing that, they end at
 * the last line of words that are no units, unless those lines could be a header of two.
 */
export function endOfPairs(records: readonly CsvRecord[], lines: readonly { at: number; evidence: number }[]): number {
  const lastFigure = lines.findLastIndex(({ at }) => hasFigure(records[at]));
  const worded = lines.slice(lastFigure + 1).filter(({ evidence }) => evidence >= TELLING);
  const named = worded.find(({ at }) => isAllNames(records[at]));
  const unitless = worded.filter(({ at }) => !records[at].cells.some(isUnit));
  const last = lastFigure >= 0 || unitless.length > 2 ? (unitless.at(-1) ?? worded[0]) : undefined;
  return (named ?? last)?.at ?? 0;
}

/**
 * Pairs such as `Balance,120.50` may be most of a short file, and so pass for its records. They end before `end`, at a
 * line of words that heads figures, where the keys above are words over such figures, or the values are no one kind of
 * thing.
 */
export function headerUnderPairs(
  records: readonly CsvRecord[],
  top: number,
  end: number,
  width: number,
): number | undefined {
  for (let at = top + 1; at < Math.min(end, records.length - 2) && filledCells(records[at - 1]).length <= 2; at++) {
    const { cells } = records[at];
    if (cells.length !== width || !cells.every((cell) => kindOf(cell) === "word")) continue;
    // Right under a header, it would be the header's second line.
    if (at === top + 1 && (top === 0 || isAllNames(records[top]) || cells.some(isUnit))) continue;
    const pairs = new Profile(records.slice(0, at), 2);
    const below = new Profile(records.slice(at + 1), width);
    const isAllFigures = (position: number) => below.column(position).figureShare === 1;
    const [keys, values] = [pairs.column(0), pairs.column(1)];
    const isMixed = values.figureShare < 0.6 && isAllFigures(1) && namesBetter(records, at, top, below);
    const isUnlike = keys.figureShare === 0 && (isAllFigures(0) || isMixed);
    if (isUnlike && values.figureShare > 0 && headerEvidence(cells, below) >= TELLING * 1.5) return at;
  }
  return undefined;
}

/** A file may also be pairs throughout, of which the last happen to be figures. Their keys then read as names. */
function namesBetter(records: readonly CsvRecord[], at: number, top: number, below: Profile): boolean {
  if (isAllNames(records[at])) return true;
  const [name = "", rival = ""] = [at, top].map((one) => records[one].cells[1]?.trim());
  if (readsAsName(rival) || shareOf(below.column(0).filled, readsAsName) >= 0.5) return false;
  return readsAsName(name) || top > 0 || /\d{3}/.test(rival.replace(/(19|20)\d\d/, ""));
}
