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

/** How many of the first records are a preamble that ends in pairs, whose keys or values do not fit the wider table. */
export function countPreamble(
  records: readonly CsvRecord[],
  profileOf: (below: readonly CsvRecord[]) => Profile,
): number {
  const firstWide = records.findIndex((record) => filledCells(record).length > 2);
  const opening = records.slice(0, Math.max(firstWide, 0));
  const end = opening.findLastIndex(isPair) + 1;
  // In a short file, the pairs would be among the typical records.
  const body = profileOf(records.length - end > 2 ? records.slice(end) : records);
  const first = body.column(0);
  const isKey = ({ cells: [key] }: CsvRecord) =>
    isWords(key) &&
    (first.likeness(key) === 0 || (readsAsName(key.trim()) && shareOf(first.filled, readsAsName) < 0.2));
  // The first could be a header that lacks some names.
  const pairs = opening.filter(isPair).slice(1);
  return shareOf(pairs, isKey) >= 0.5 || hasMixedValues(pairs, body) ? end : 0;
}

const isWords = (key: string): boolean => /^\D*\p{Ll}\D*$/u.test(key.slice(0, 100));

/** A word comes after a figure, above a column that holds only one of the two, beside one that is mostly filled. */
function hasMixedValues(pairs: readonly CsvRecord[], body: Profile): boolean {
  const kinds = pairs.map(({ cells }) => kindOf(cells[1]));
  if (!kinds.includes("figure") || !kinds.includes("word", kinds.indexOf("figure"))) return false;
  const isOfOneKind = [0, 1].includes(body.column(1).figureShare);
  return isOfOneKind && body.column(2).blankShare < 0.5 && pairs.every(({ cells: [key] }) => isWords(key));
}

/**
 * Above two columns, the pairs end at the first line of nothing but names, or else at the first line of words below
 * their last figure.
 */
export function endOfPairs(records: readonly CsvRecord[], lines: readonly { at: number; evidence: number }[]): number {
  const lastFigure = lines.findLastIndex(({ at }) => hasFigure(records[at]));
  const worded = lines.slice(lastFigure + 1).filter(({ evidence }) => evidence >= TELLING);
  const named = worded.find(({ at }) => isAllNames(records[at]));
  return named?.at ?? (lastFigure >= 0 ? worded[0]?.at : undefined) ?? 0;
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
    const pairs = new Profile(records.slice(0, at), 2);
    const below = new Profile(records.slice(at + 1), width);
    const isAllFigures = (position: number) => below.column(position).figureShare === 1;
    const [keys, values] = [pairs.column(0), pairs.column(1)];
    // Right under a header, words above figures in both columns are the header's second line.
    const headsFigures = at > top + 1 && isAllFigures(0);
    const isMixed =
      values.figureShare < 0.6 && !isAllFigures(0) && isAllFigures(1) && namesBetter(records, at, top, below);
    const isUnlike = keys.figureShare === 0 && (headsFigures || isMixed);
    if (isUnlike && values.figureShare > 0 && headerEvidence(cells, below) >= TELLING * 1.5) return at;
  }
  return undefined;
}

/** The line may also be a record with a word for its figure, or the file may be pairs throughout. */
function namesBetter(records: readonly CsvRecord[], at: number, top: number, below: Profile): boolean {
  const [name = "", rival = ""] = [at, top].map((one) => records[one].cells[1]?.trim());
  if (at > top + 1 && isAllNames(records[at])) return true;
  if (readsAsName(rival) || isUnit(name) || shareOf(below.column(0).filled, readsAsName) >= 0.5) return false;
  if (shareOf(records.slice(top + 1, at), hasFigure) > 0.5) return false;
  const isAmidPairs = top > 0 && isPair(records[top - 1]);
  return isAmidPairs ? /^\p{Lu}\p{Ll}/u.test(name) : at > top + 1 && readsAsName(name);
}
