import type { CsvRecord } from "../record.js";
import type { Candidate } from "./candidates.js";
import { EVERYDAY_DELIMITERS, type Expectation, RARE_DELIMITERS } from "./delimiter.js";
import type { Rating } from "./rate-sample.js";

// Which readings of a file are out of the question, however even their tables are.

export type Reading = Candidate & Rating & { readonly sample: CsvRecord[] };

/** From this share of regular records, a table is even. */
export const EVEN = 0.8;

export function isQuotedThroughout({ evenness }: Rating, { delimiter }: Candidate, lines: readonly string[]): boolean {
  const quoted = lines.filter((line) => line.startsWith("'") || line.replaceAll(" '", "'").includes(`${delimiter}'`));
  return evenness >= EVEN / 2 && (quoted.length * 2 >= lines.length || quoted[0] === lines[0] || delimiter === " ");
}

/** `1.870,25` is one, and `870.25,766` is two. */
const ONE_NUMBER = /^-?(\d[\d.]*|(\d+|\d{1,3}(\.\d{3})+),\d+)$/;

const isOneCellOverNumbers = ([first, ...below]: readonly CsvRecord[]): boolean =>
  first.cells.length === 1 && below.every(({ cells }) => ONE_NUMBER.test(cells.join()));

/** Whether `1,5` and its like stand under a line that may be their column's name, or the title of two whole numbers. */
export function mayBePairs({ delimiter, records, names }: Reading, expectation: Expectation): boolean {
  const [first, ...below] = records;
  if (delimiter !== "," || names > 0 || below.length === 0 || !isOneCellOverNumbers(records)) return false;
  const isPair = ({ cells }: CsvRecord) => /^-?\d+,(0|[1-9]\d*)$/.test(cells.join());
  const isName = !first.cells[0].trim().includes(" ") && expectation.readsAsName(first.cells[0]);
  return expectation.width !== 1 && below.every(isPair) && !isName && !ONE_NUMBER.test(first.cells[0]);
}

/** A fraction ends in 0 only to be as long as the others. */
function areFractions(records: readonly CsvRecord[]): boolean {
  const fractions = records.flatMap(({ cells }) => cells[1] ?? []);
  return fractions.every(({ length }) => length === fractions[0].length) || !fractions.some((one) => /.0$/.test(one));
}

/** Sentences, or numbers such as `1,5` under one name, are a single column. */
export function cutsValues(reading: Reading, expectation: Expectation): boolean {
  const { delimiter, records, names } = reading;
  const split = records.filter(({ cells }) => cells.length > 1);
  if (delimiter !== "," || names > 1 || split.length === 0) return false;
  if (mayBePairs(reading, expectation)) return expectation.width !== 2 && areFractions(records);
  if (isOneCellOverNumbers(records)) return true;
  const later = records.slice(records.indexOf(split[0]));
  const isProse = split.every(({ cells }) => cells.slice(1).every((cell) => /^( \p{L}|\d{3})/u.test(cell)));
  return isProse && split.length < later.length * 0.6;
}

/** A time, an address or a date, in which a colon or a space separates no cells. */
const WHOLE_VALUE =
  /^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T])?\d\d?:\d\d[\d:.+Z-]*( [AP]M)?$|^\w+:\/\/\S*$|^[\da-f]{0,4}(:[\da-f]{0,4}){5,7}$|^\d\d? \p{L}+ \d{4}$|^\p{L}+ (\d\d? )?\d{4}$/iu;

export function isPlausible(
  reading: Reading,
  usualNames: number,
  isMisquoted: boolean,
  expectation: Expectation,
): boolean {
  const { delimiter, width, evenness, names, records } = reading;
  if (width < 2) return false;
  if (names > Math.max(usualNames, 1) && (evenness >= EVEN || names > 2)) return true;
  if (RARE_DELIMITERS.includes(delimiter))
    return evenness >= (width > 2 || records.some(({ cells }) => cells.length > 2) ? 0.3 : 0.5);
  if (evenness < EVEN) return false;
  // As in `"a" "b"`, whose quotes close only before a space.
  if (isMisquoted) return true;
  const [first, ...below] = records;
  if (usualNames > 0 || (first.cells.length < Math.max(width - 1, 2) && width < 4)) return false;
  if (width === expectation.width) return true;
  if (below.length < 2 || records.every(({ cells }) => WHOLE_VALUE.test(cells.join(delimiter)))) return false;
  const hasNumbers = below[0].cells.some((_, at) =>
    below.every(({ cells }) => /^[-+]?[\d.]|^NA$/.test(cells[at] ?? "0")),
  );
  return hasNumbers || delimiter === "#" || (delimiter === ":" && width > 2);
}

/** Whether it only finds a part of the other's delimiter, as `|` does in `~|~`, or cuts the text within the other's cells. */
export function isOutdoneBy(other: Reading, { delimiter, width, names }: Reading, lines: readonly string[]): boolean {
  if (!RARE_DELIMITERS.includes(other.delimiter) || names > other.names) return false;
  if (EVERYDAY_DELIMITERS.includes(delimiter)) return other.evenness >= EVEN && other.width >= width;
  // `||` may as well enclose an empty cell.
  const isPart =
    other.delimiter !== delimiter && other.delimiter.includes(delimiter) && new Set(other.delimiter).size > 1;
  return isPart && !lines.some((line) => line.replaceAll(other.delimiter, "").includes(delimiter));
}
