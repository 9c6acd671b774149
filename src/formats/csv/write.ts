export const BOM = "\uFEFF";

/** A spreadsheet runs a cell that starts with one of these. */
export const FORMULA_STARTS = ["=", "+", "-", "@", "\t", "\r"];

/** Makes text harmless to a spreadsheet. */
export const harmless = (text: string): string =>
  FORMULA_STARTS.includes(text.replace(/^ +/, "")[0]) ? `'${text}` : text;

const csvCell = (cell: string, delimiter: string): string =>
  /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;

export const csvLine = (cells: readonly string[], delimiter: string): string =>
  `${cells.map((cell) => csvCell(cell, delimiter)).join(delimiter)}\n`;
