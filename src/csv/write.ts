export const BOM = "\uFEFF";

/** A spreadsheet runs a cell that starts with one of these. */
export const FORMULA_STARTS = ["=", "+", "-", "@", "\t", "\r"];

/** Makes text harmless to a spreadsheet. */
export const harmless = (text: string): string =>
  FORMULA_STARTS.includes(text.replace(/^ +/, "")[0]) ? `'${text}` : text;

export function csvLine(cells: readonly string[], delimiter: string): string {
  const quote = (cell: string) =>
    /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return `${cells.map(quote).join(delimiter)}\n`;
}
