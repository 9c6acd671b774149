import { shareOf } from "../../values/share.js";
import { isRowCount, isRuler, startsAsComment } from "../asides.js";
import { type CsvRecord, commonWidth, filledCells } from "../record.js";
import type { Expectation } from "./delimiter.js";

/** What kind of table one reading of a file's first records makes. */
export interface Rating {
  readonly width: number;
  /** The share of the records that have that width, and nothing wrong with their quotes. */
  readonly evenness: number;
  /** The most known names in one record. */
  readonly names: number;
  /** Its records, without comments and rulers. */
  readonly records: readonly CsvRecord[];
}

/** How good that table is, once its cells have been looked at. */
export interface Score {
  readonly score: number;
  /** The share of the cells that seem to hold another delimiter. */
  readonly uncut: number;
  /** The share of the typed cells that fit their columns. */
  readonly fit: number;
}

const MOST_TITLES = 50;
const JUDGED_RECORDS = 20;
/** A header that one delimiter splits and another does not is a single line among hundreds, so these count twice. */
const OPENING_RECORDS = 5;
const TITLE_WEIGHT = 0.25;

const NUMBER_WITH_COMMAS = /^[^\d,]{0,4}\d[\d.' ]*(,\d+)+(\.\d+)?[^\d,]{0,4}$/;

/** How surely a cell holds another delimiter. A comma belongs in a number and before a space, and a semicolon may in a sentence. */
function uncutness(cell: string): number {
  if (/;(?! \p{Ll})|[|^~]|[^\P{Cc}\r\n]/u.test(cell) || (/,(?! )/.test(cell) && !NUMBER_WITH_COMMAS.test(cell)))
    return 1;
  return cell.includes(";") ? 0.5 : 0;
}

function mostNames(records: readonly CsvRecord[], expectation: Expectation): number {
  let most = 0;
  for (const { cells } of records.slice(0, MOST_TITLES)) {
    most = Math.max(most, expectation.knownNames(cells));
    // No later line can do better than one that names every column.
    if (most > 1 && most === cells.length && most >= (expectation.width ?? Number.POSITIVE_INFINITY)) break;
  }
  return most;
}

const isSplit = ({ cells }: CsvRecord, { width }: Expectation): boolean => cells.length > 1 || width === 1;

/**
 * A preamble counts for little, and a record with a flaw in its quotes for half. That goes for pairs above a wider table
 * as for titles, or a wrong delimiter would gain by leaving them in one piece.
 */
function weighedShare(
  { records, width }: Pick<Rating, "records" | "width">,
  expectation: Expectation,
  holds: (record: CsvRecord) => boolean,
): number {
  const start = records.findIndex((record) => (width > 2 ? record.cells.length > 2 : isSplit(record, expectation)));
  let [held, all] = [0, 0];
  records.forEach((record, at) => {
    const weight = at < start ? TITLE_WEIGHT : 1;
    all += weight;
    if (holds(record)) held += record.flaw === "bad-quote" || record.flaw === "stray-quote" ? weight / 2 : weight;
  });
  return held / (all || 1);
}

export function rateSample(sample: readonly CsvRecord[], expectation: Expectation): Rating {
  const lines = sample.filter(({ cells }) => !isRuler(cells) && !isRowCount(cells));
  const uncommented = lines.filter(({ cells }) => !startsAsComment(cells));
  const table = uncommented.length > 0 ? uncommented : lines;
  const split = table.filter((record) => isSplit(record, expectation));
  const width = commonWidth(split.length > 0 ? split : table, expectation.width);
  const isRegular = ({ cells }: CsvRecord) => cells.length === width;
  const records = lines.filter((record) => isRegular(record) || !startsAsComment(record.cells));
  // R writes no name above the names of its rows.
  const hasRowNames = width > 2 && records[0].cells.length === width - 1 && records.slice(1).every(isRegular);
  const evenness = weighedShare({ records, width }, expectation, (record) => hasRowNames || isRegular(record));
  return { width, evenness, names: mostNames(records, expectation), records };
}

export function scoreTable({ records, width, evenness, names }: Rating, expectation: Expectation): Score {
  const isRegular = ({ cells }: CsvRecord) => cells.length === width;
  const opening = shareOf(records.slice(0, OPENING_RECORDS), isRegular);
  const judged = records.filter(isRegular).slice(0, JUDGED_RECORDS);
  const filled = judged.flatMap(filledCells);
  // Cells hold commas often, but hardly ever do several of one record hold a tab.
  const tabbed = shareOf(judged, ({ cells }) => cells.filter((cell) => cell.trim().includes("\t")).length > 1);
  const uncut = Math.max(
    filled.reduce((sum, cell) => sum + uncutness(cell.slice(0, 200)), 0) / (filled.length || 1),
    tabbed,
  );
  const fits = judged.reduce((sum, { cells }) => sum + (expectation.fit(cells) ?? 0), 0);
  const fit = fits / Math.min(records.length || 1, JUDGED_RECORDS);
  const breadth = Math.min(filled.length / (judged.length || 1), 100) / 5000;
  const split = weighedShare({ records, width }, expectation, (record) => isSplit(record, expectation));
  const shape = evenness + split + opening * evenness - 0.3 * uncut + breadth;
  const score =
    (names > 1 ? 10 + names : 0) +
    (width > 1 ? Math.max(shape, 0.001) * (2 / 3) : 0) +
    (width === expectation.width ? 2.5 * evenness : 0) +
    fit;
  return { score, uncut, fit };
}
