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

/** The only visible sheet with cells, or else the only one whose header fits. `others` are the visible ones with cells that are not read. */
export async function chooseSheet(
  sheets: readonly Sheet[],
  records: SheetRecords,
  expectation: Expectation,
): Promise<{ sheet: Sheet; others: Sheet[] }> {
  const withCells = async (isHidden: boolean) => {
    const found: { sheet: Sheet; fit: number }[] = [];
    for (const sheet of sheets.filter((one) => one.isHidden === isHidden)) {
      const top = await records.sample(sheet, MOST_TITLES);
      if (top.length > 0) found.push({ sheet, fit: Math.max(...top.map((record) => headerFit(record, expectation))) });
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
  const fitting = filled.filter(({ fit }) => fit === best).map(({ sheet }) => sheet);
  const all = filled.map(({ sheet }) => sheet);
  if (fitting.length === 1) return { sheet: fitting[0], others: all.filter((sheet) => sheet !== fitting[0]) };
  const why = best > 0 ? `, and the headers of ${namesOf(fitting)} all fit the layout` : "";
  throw ambiguous(`The workbook has several sheets with cells${why}`, all);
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
