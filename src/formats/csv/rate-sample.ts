import { isRowCount, isRuler, startsAsComment } from "../asides.js";
import { type CsvRecord, commonWidth, isEmpty } from "../record.js";
import type { Expectation } from "./delimiter.js";

/** How good a table one reading of a file's first records makes. */
export interface Rating {
  readonly score: number;
  readonly width: number;
  /** The share of the records that have that width, and nothing wrong with their quotes. */
  readonly evenness: number;
  /** The share of the cells that seem to hold another delimiter. */
  readonly uncut: number;
  /** The most known names in one record. */
  readonly names: number;
  /** The share of the typed cells that fit their columns. */
  readonly fit: number;
  /** Its records, without comments and rulers. */
  readonly records: readonly CsvRecord[];
}

const MOST_TITLES = 50;
const JUDGED_RECORDS = 20;
/** A header that one delimiter splits and another does not is a single line among hundreds, so these count twice. */
const OPENING_RECORDS = 5;
const TITLE_WEIGHT = 0.25;

const NUMBER_WITH_COMMAS = /^[^\d,]{0,4}\d[\d.' ]*(,\d+)+(\.\d+)?[^\d,]{0,4}$/;

/** A comma belongs in a number, and before a space. */
const isUncut = (cell: string): boolean =>
  /[;|\t^~\p{Cc}]/u.test(cell.replace(/[\r\n]/g, "")) || (/,(?! )/.test(cell) && !NUMBER_WITH_COMMAS.test(cell));

const mean = (numbers: readonly number[]): number => numbers.reduce((sum, one) => sum + one, 0) / (numbers.length || 1);

function mostNames(records: readonly CsvRecord[], expectation: Expectation): number {
  let most = 0;
  for (const { cells } of records.slice(0, MOST_TITLES)) {
    most = Math.max(most, expectation.knownNames(cells));
    // No later line can do better than one that names every column.
    if (most > 1 && most === cells.length && most >= (expectation.width ?? Number.POSITIVE_INFINITY)) break;
  }
  return most;
}

export function rateSample(sample: readonly CsvRecord[], expectation: Expectation): Rating {
  const isSplit = ({ cells }: CsvRecord) => cells.length > 1 || expectation.width === 1;
  const lines = sample.filter(({ cells }) => !isRuler(cells) && !isRowCount(cells));
  const uncommented = lines.filter(({ cells }) => !startsAsComment(cells));
  const table = uncommented.length > 0 ? uncommented : lines;
  const width = commonWidth(table.some(isSplit) ? table.filter(isSplit) : table, expectation.width);
  const isRegular = ({ cells }: CsvRecord) => cells.length === width;
  const records = lines.filter((record) => isRegular(record) || !startsAsComment(record.cells));

  const start = records.findIndex(isSplit);
  const weight = (at: number) => (at < start ? TITLE_WEIGHT : 1);
  const soundness = ({ flaw }: CsvRecord) => (flaw === "bad-quote" || flaw === "stray-quote" ? 0.5 : 1);
  const share = (holds: (record: CsvRecord) => boolean) =>
    mean(records.map((record, at) => (holds(record) ? soundness(record) * weight(at) : 0))) /
    (mean(records.map((_, at) => weight(at))) || 1);
  // R writes no name above the names of its rows.
  const hasRowNames = width > 2 && records[0].cells.length === width - 1 && records.slice(1).every(isRegular);
  const evenness = share((record) => hasRowNames || isRegular(record));
  const opening = mean(records.slice(0, OPENING_RECORDS).map((record) => Number(isRegular(record))));

  const judged = records.filter(isRegular).slice(0, JUDGED_RECORDS);
  const filled = judged.flatMap(({ cells }) => cells.filter((cell) => !isEmpty(cell)));
  const uncut = mean(filled.map((cell) => Number(isUncut(cell.slice(0, 200)))));
  const names = mostNames(records, expectation);
  const fits = judged.map(({ cells }) => expectation.fit(cells) ?? 0);
  const fit = (mean(fits) * fits.length) / Math.min(records.length || 1, JUDGED_RECORDS);
  const breadth = Math.min(filled.length / (judged.length || 1), 100) / 5000;
  const shape = evenness + share(isSplit) + opening * evenness - 0.3 * uncut + breadth;
  const score =
    (names > 1 ? 10 + names : 0) +
    (width > 1 ? Math.max(shape, 0.001) * (2 / 3) : 0) +
    (width === expectation.width ? 2.5 * evenness : 0) +
    fit;
  return { score, width, evenness, uncut, names, fit, records };
}
