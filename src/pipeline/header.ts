import { type CsvRecord, commonWidth, isEmpty } from "../formats/record.js";
import type { ImportOptions } from "../settings/import-options.js";
import { clean } from "./cell-parser.js";
import type { Expected } from "./layout.js";

/** How far down a header is sought. */
const MOST_TITLES = 50;

export interface Header {
  readonly line: number;
  readonly names: readonly string[];
  /** Whether it has names that the layout knows. If not, cells go by position. */
  readonly known: boolean;
}

const filled = ({ cells }: CsvRecord): string[] => cells.filter((cell) => !isEmpty(cell));
const isFigure = (cell: string): boolean => /\d/.test(cell) && !/\p{L}/u.test(cell);

export function findHeader(
  sample: readonly CsvRecord[],
  expected: Expected,
  options: ImportOptions,
): Header | undefined {
  if (options.header === false || sample.length === 0) return undefined;
  const { transform, schemaless, provider } = expected.layout;
  const candidates = sample.slice(0, options.headerLine ? 1 : MOST_TITLES);
  const header = ({ line, cells }: CsvRecord, known: boolean): Header => ({
    line,
    known,
    names: cells.map((cell) => clean(cell, true)),
  });
  const known = knownHeader(candidates, expected, options.header === true || options.headerLine !== undefined);
  if (known) return header(known, true);

  const width = commonWidth(sample, expected.width);
  const first = candidates.find((record) => filled(record).length > Math.min(width / 2, 2)) ?? sample[0];
  // With no names of its own to go by, a transform or a document takes whatever words the header has.
  const takesAnyName = Boolean(schemaless || (transform && !provider.columns));
  const isCertain = options.header || options.headerLine || schemaless;
  if (isCertain || (takesAnyName && !first.cells.some(isFigure))) return header(first, takesAnyName);
  const below = sample.slice(sample.indexOf(first) + 1, sample.indexOf(first) + 21);
  const isWords = expected.fit(first.cells) === 0 && !first.cells.some(isFigure);
  const fitsBelow = below.length === 0 || below.some(({ cells }) => (expected.fit(cells) ?? 0) > 0.5);
  return isWords && fitsBelow ? header(first, false) : undefined;
}

function knownHeader(candidates: readonly CsvRecord[], expected: Expected, isCertain: boolean): CsvRecord | undefined {
  const counts = candidates.map(({ cells }) => expected.knownNames(cells));
  const most = Math.max(...counts);
  if (most === 0) return undefined;
  const best = candidates[counts.indexOf(most)];
  const above = candidates.slice(0, counts.indexOf(most));
  const isAllNames = most === filled(best).length;
  const looksLikeData = (record: CsvRecord) =>
    record.cells.length === best.cells.length &&
    filled(record).length > best.cells.length / 2 &&
    (expected.fit(record.cells) ?? 1) > 0.5;
  if (isCertain) return best;
  // A record may hold a column's name by chance, but then it has values beside it.
  if (!isAllNames && most * 2 <= filled(best).length && (expected.fit(best.cells) ?? 0) > 0.5) return undefined;
  if (most === 1 && !isAllNames && (best.cells.some(isFigure) || above.some(looksLikeData))) return undefined;
  if (most === 1 && best.cells.length < commonWidth(candidates)) return undefined;
  // Records above the layout's own header: files were joined, and the first had none.
  return above.some(looksLikeData) && repeatsNames(best.cells, expected.names) ? undefined : best;
}

/** Whether a record is these names over again. It runs for every record, so it looks at one cell first. */
export function repeatsNames(cells: readonly string[], names: readonly string[]): boolean {
  if (names.length === 0 || cells.length === 0 || !isFirstName(cells[0], names[0])) return false;
  return names.every((name, at) => isName(cells[at] ?? "", name)) && cells.slice(names.length).every(isEmpty);
}

const isName = (cell: string, name: string): boolean => cell.trim().toLowerCase() === name.toLowerCase();

/** This runs for every record, and rules most out by length. */
export const isFirstName = (cell: string, name: string): boolean =>
  Math.abs(cell.length - name.length) <= 2 && isName(cell, name);

/** Where no column has a type to judge by: words, above columns that are figures all the way down. */
export function mayBeHeader([first, ...below]: readonly CsvRecord[]): boolean {
  if (below.length < 2 || first.cells.some((cell) => isEmpty(cell) || /\d/.test(cell))) return false;
  return first.cells.some((_, at) => below.every(({ cells }) => isFigure(cells[at] ?? "")));
}
