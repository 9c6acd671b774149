import { ImportFailure } from "../../messages/errors.js";
import { listed, quoted } from "../../messages/message.js";
import type { Expectation } from "../csv/delimiter.js";
import { type CsvRecord, isEmpty } from "../record.js";
import type { SheetRecords } from "./sheet-records.js";
import type { Sheet } from "./workbook.js";

/** How far down a header is sought. */
const MOST_TITLES = 50;

const namesOf = (sheets: readonly Sheet[]): string => listed(sheets.map(({ name }) => name));

export function namedSheet(sheets: readonly Sheet[], wanted: string): Sheet {
  const key = (name: string) => name.trim().normalize().toLowerCase();
  const sheet = sheets.find(({ name }) => name === wanted) ?? sheets.find(({ name }) => key(name) === key(wanted));
  if (sheet) return sheet;
  const text = `The workbook has no sheet ${quoted(wanted)}. Set the option sheet to one that it has: ${namesOf(sheets)}.`;
  throw new ImportFailure("UNKNOWN_SHEET", text);
}

export interface Choice {
  readonly sheet: Sheet;
  /** The visible sheets with cells that are not read. */
  readonly others: readonly Sheet[];
  /** Whether its header spoke for it. */
  readonly fits?: boolean;
}

/** The only visible sheet with cells, or else the only one whose header fits, or else, if it may guess, the only table among notes. */
export async function chooseSheet(
  sheets: readonly Sheet[],
  records: SheetRecords,
  expectation: Expectation,
  mayGuess = false,
): Promise<Choice> {
  const withCells = async (isHidden: boolean) => {
    const found: { sheet: Sheet; fit: number; isNotes: boolean }[] = [];
    for (const sheet of sheets.filter((one) => one.isHidden === isHidden)) {
      const top = await records.sample(sheet, MOST_TITLES);
      const fit = Math.max(...top.map((record) => headerFit(record, expectation)));
      if (top.length > 0) found.push({ sheet, fit, isNotes: mayGuess && isNotes(top) });
    }
    return found;
  };
  const filled = await withCells(false);
  if (filled.length === 0) {
    const hidden = (await withCells(true)).map(({ sheet }) => sheet);
    if (hidden.length > 0) throw ambiguous("Only hidden sheets have cells", hidden);
    if (sheets.length === 0) throw new ImportFailure("NOT_CSV", "The workbook has only charts. Send one with a table.");
    return { sheet: sheets.find(({ isHidden }) => !isHidden) ?? sheets[0], others: [] };
  }
  const best = Math.max(...filled.map(({ fit }) => fit));
  const tables = filled.length > 1 && best === 0 ? filled.filter((one) => !one.isNotes) : filled;
  const fitting = tables.filter(({ fit }) => fit === best).map(({ sheet }) => sheet);
  const all = filled.map(({ sheet }) => sheet);
  if (fitting.length === 1)
    return { sheet: fitting[0], others: all.filter((sheet) => sheet !== fitting[0]), fits: best > 0 };
  const why = best > 0 ? `, and the headers of ${namesOf(fitting)} all fit the layout` : "";
  throw ambiguous(`The workbook has several sheets with cells${why}`, all);
}

/** Notes are lines of text, or labels such as `Author:` with their values. */
function isNotes(top: readonly CsvRecord[]): boolean {
  const rows = top.map(({ cells }) => cells.filter((cell) => !isEmpty(cell)));
  const wide = rows.filter((cells) => cells.length > (cells[0]?.trimEnd().endsWith(":") ? 2 : 1));
  return (
    wide.length < Math.min(rows.length, 2) &&
    rows.length < MOST_TITLES &&
    rows.some((cells) => /\p{L}/u.test(cells[0] ?? ""))
  );
}

const ambiguous = (cause: string, sheets: readonly Sheet[]): ImportFailure =>
  new ImportFailure("AMBIGUOUS_SHEET", `${cause}. Set the option sheet to the one to read: ${namesOf(sheets)}.`);

/**
 * 2 for a row that names most of the layout's columns, and 1 for a row that is mostly such names. So a summary or a
 * list of makes, which shares a name or two with the table, does not stand in its way.
 */
function headerFit({ cells }: CsvRecord, expectation: Expectation): number {
  const known = expectation.knownNames(cells);
  if (known * 2 > (expectation.width ?? Number.POSITIVE_INFINITY)) return 2;
  return known > 1 && known * 2 > cells.filter((cell) => !isEmpty(cell)).length ? 1 : 0;
}
