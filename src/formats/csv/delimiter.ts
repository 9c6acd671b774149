import { ImportFailure } from "../../messages/errors.js";
import { type CsvRecord, commonWidth } from "../record.js";

export const DELIMITERS = [",", ";", "\t", "|"];

/** What the reader of the records hopes to find, which tells one reading from another. */
export interface Expectation {
  readonly width: number | undefined;
  /** How many of these cells are known column names. */
  knownNames(cells: readonly string[]): number;
  /** The share of typed cells that fit their columns by position, or undefined if there are none. */
  fit(cells: readonly string[]): number | undefined;
}

/** The delimiter of Excel's first line `sep=;`. */
export const declaredDelimiter = (head: string): string | undefined =>
  /^"?sep=([^"\r\n])"?[,;\t ]*(\r|\n|$)/i.exec(head)?.[1];

const named = (delimiter: string) => (delimiter === "\t" ? "a tab" : `'${delimiter}'`);

/** Reads the start of the file with each delimiter, and takes the one that makes the best table. */
export function detectDelimiter(sampleWith: (delimiter: string) => CsvRecord[], expectation: Expectation): string {
  let failure: unknown;
  const readings = DELIMITERS.flatMap((delimiter) => {
    try {
      return [{ delimiter, ...rate(sampleWith(delimiter), expectation) }];
    } catch (error) {
      failure ??= error;
      return [];
    }
  });
  const [best, second] = readings.sort((a, b) => b.score - a.score);
  if (failure && (!best || best.width < 2)) throw failure;
  if (second && second.score === best.score && second.width > 1) {
    const text = `The cells could be separated by ${named(best.delimiter)} or by ${named(second.delimiter)}. Set the option delimiter.`;
    throw new ImportFailure("AMBIGUOUS_DELIMITER", text);
  }
  return best.delimiter;
}

function rate(sample: readonly CsvRecord[], expectation: Expectation): { score: number; width: number } {
  const split = sample.filter(({ cells }) => cells.length > 1 || expectation.width === 1);
  const width = commonWidth(split.length > 0 ? split : sample, expectation.width);
  const regular = sample.filter(({ cells }) => cells.length === width);
  const share = (records: readonly CsvRecord[]) =>
    records.reduce((sum, { flaw }) => sum + (flaw === "bad-quote" || flaw === "stray-quote" ? 0.5 : 1), 0) /
    (sample.length || 1);
  const names = Math.max(0, ...sample.slice(0, 50).map(({ cells }) => expectation.knownNames(cells)));
  const fit = regular.slice(0, 20).reduce((sum, { cells }) => sum + (expectation.fit(cells) ?? 0), 0);
  const score =
    (names > 1 ? 10 + names : 0) +
    (width > 1 ? share(regular) + share(split) + Math.min(width, 100) / 1000 : 0) +
    (width === expectation.width ? 2.5 * share(regular) : 0) +
    fit / Math.min(sample.length || 1, 20);
  return { score, width };
}
