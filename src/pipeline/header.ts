import { type CsvRecord, commonWidth, filledCells, isEmpty } from "../formats/record.js";
import type { ImportOptions } from "../settings/import-options.js";
import { clean } from "./cell-parser.js";
import type { Expected } from "./layout.js";
import { TELLING } from "./table/header-evidence.js";
import type { Location } from "./table/locate-table.js";
import { mendedNames } from "./table/mend-header.js";
import { distinctNames } from "./table/names.js";

/** Below this many lines, only a line that has most of the layout's names is taken for the header. */
const USUAL_TITLES = 50;

export interface Header {
  readonly line: number;
  readonly names: readonly string[];
  /** Whether it has names that the layout knows. If not, cells go by position. */
  readonly known: boolean;
  /** How the names were made to stand above their cells, if they did not. */
  readonly mend?: "delimiter" | "row names" | "row names that misfit";
}

const isFigure = (cell: string): boolean => /\d/.test(cell) && !/\p{L}/u.test(cell);

/** Names are stored with the import several times over, as JSON, in which a control character takes six. */
const asName = (cell: string): string =>
  cell.length > 10_000 || /[^\s\P{Cc}]/u.test(cell) ? cell.slice(0, 200).toWellFormed() : cell;

/** The header, if there is one. `location` is asked only if the layout's names do not show it. */
export function findHeader(
  sample: readonly CsvRecord[],
  expected: Expected,
  options: ImportOptions,
  location: () => Location,
): Header | undefined {
  if (options.header === false || sample.length === 0) return undefined;
  const { transform, schemaless, provider } = expected.layout;
  const candidates = options.headerLine ? sample.slice(0, 1) : sample;
  const below = (record: CsvRecord) => sample.filter(({ line }) => line > record.line);
  const header = ({ line, cells }: CsvRecord, known: boolean): Header => ({
    line,
    known,
    names: cells.map((cell) => asName(clean(cell, true))),
  });
  const mended = (record: CsvRecord): Header | undefined => {
    const width = commonWidth(below(record));
    const names = provider.mixed || width < 2 ? undefined : mendedNames(record.cells, width, expected);
    return names && { ...header({ ...record, cells: names }, true), mend: "delimiter" };
  };
  const known = knownHeader(candidates, expected, options.header === true || options.headerLine !== undefined);
  if (known) return mended(known) ?? header(known, true);
  const runTogether = mended(sample[0]);
  if (runTogether) return runTogether;

  const top = options.headerLine ? sample[0] : provider.mixed ? firstWide(sample) : location().top;
  // With no names of its own to go by, a transform or a document takes whatever words the header has.
  const takesAnyName = Boolean(schemaless || (transform && !provider.columns));
  const isCertain = options.header || options.headerLine || schemaless;
  if (isCertain || (takesAnyName && !top.cells.some(isFigure))) return header(top, takesAnyName);
  const next = below(top).slice(0, 20);
  const isWords = expected.fit(top.cells) === 0 && !top.cells.some(isFigure);
  const fitsBelow = next.length === 0 || next.some(({ cells }) => (expected.fit(cells) ?? 0) > 0.5);
  // Words above figures are a header even if its cells are in another order, so that none of them fit.
  const isPlain = () => !provider.mixed && location().evidence >= TELLING * 3;
  return isWords && (fitsBelow || isPlain()) ? header(top, repeatsNames(top.cells, expected.names)) : undefined;
}

/** Where record types mix, the records have no one shape to judge by. */
function firstWide(sample: readonly CsvRecord[]): CsvRecord {
  const least = Math.min(commonWidth(sample) / 2, 2);
  return sample.find((record) => filledCells(record).length > least) ?? sample[0];
}

/** A name that is repeated, or too odd for a column, counts under the one that `init` would make of it. */
function knownIn(cells: readonly string[], expected: Expected): number {
  const count = expected.knownNames(cells);
  if (count === 0 && !cells.some(({ length }) => length > 100)) return 0;
  return Math.max(count, expected.knownNames(distinctNames(cells).filter((_, at) => !isEmpty(cells[at]))));
}

function knownHeader(candidates: readonly CsvRecord[], expected: Expected, isCertain: boolean): CsvRecord | undefined {
  const counts: number[] = [];
  for (const { cells } of candidates) {
    const count = knownIn(cells, expected);
    counts.push(counts.length < USUAL_TITLES || count * 2 > cells.length ? count : 0);
    // No later line can do better than one that names every column.
    if (count > 1 && count === cells.length && count >= (expected.width ?? Number.POSITIVE_INFINITY)) break;
  }
  const most = Math.max(...counts);
  if (most === 0) return undefined;
  const best = candidates[counts.indexOf(most)];
  const above = candidates.slice(0, counts.indexOf(most));
  const isAllNames = most >= filledCells(best).length;
  const looksLikeData = (record: CsvRecord) =>
    record.cells.length === best.cells.length &&
    filledCells(record).length > best.cells.length / 2 &&
    (expected.fit(record.cells) ?? 1) > 0.5;
  if (isCertain) return best;
  // A record may hold a column's name by chance, but then it has values beside it.
  if (!isAllNames && most * 2 <= filledCells(best).length && (expected.fit(best.cells) ?? 0) > 0.5) return undefined;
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

/** Where no column has a type to judge by: words, above figures or above cells that are plainly unlike them. */
export function mayBeHeader([first, ...below]: readonly CsvRecord[], { top, evidence }: Location): boolean {
  if (below.length < 2) return false;
  if (top === first && evidence >= Math.max(first.cells.length * 1.5, 4)) return true;
  if (first.cells.some((cell) => isEmpty(cell) || /\d/.test(cell))) return false;
  return first.cells.some((_, at) => below.every(({ cells }) => isFigure(cells[at] ?? "")));
}
