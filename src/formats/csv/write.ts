export const BOM = "\uFEFF";

/** A spreadsheet runs a cell that starts with one of these. In East Asian locales the full-width forms count too. */
export const FORMULA_SIGNS = "=+@＝＋＠－-";
/** Where a spreadsheet ends a cell if it expects another delimiter than the file's, and so overlooks its quotes. */
export const CELL_BREAKS = "\t\r\n,;";

// Text needs an apostrophe at its start if `START` matches, and after each of `breaks` that is followed by `formula`.
const breaks = `[${CELL_BREAKS}]`;
const formula = `[ "]*[${FORMULA_SIGNS}]`;
const START = new RegExp(`^ *[\t\r\n${FORMULA_SIGNS}]`);
const INNER = new RegExp(`${breaks}(?=${formula})`, "g");
const INNER_OR_ESCAPED = new RegExp(`${breaks}(?='*${formula})`, "g");
const ESCAPED = new RegExp(`(${breaks})'(?='*${formula})`, "g");

export const startsFormula = (text: string): boolean => START.test(text);

/** Makes harmless what follows a break inside a cell. The file's own delimiter is safe in its quotes. */
export const harmlessInside = (text: string, delimiter: string): string =>
  text.replace(INNER, (mark) => (mark === delimiter ? mark : `${mark}'`));

/** Makes text harmless to a spreadsheet, wherever that splits the line. */
export const harmless = (text: string, delimiter: string): string =>
  (startsFormula(text) ? "'" : "") + harmlessInside(text, delimiter);

/** Guards the formulas inside a cell in a way that `unescapeInnerFormulas` takes back exactly. */
export const escapeInnerFormulas = (text: string): string => text.replace(INNER_OR_ESCAPED, "$&'");
export const unescapeInnerFormulas = (text: string): string => text.replace(ESCAPED, "$1");

export const csvCell = (cell: string, delimiter: string): string =>
  /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;

export const csvLine = (cells: readonly string[], delimiter: string): string =>
  `${cells.map((cell) => csvCell(cell, delimiter)).join(delimiter)}\n`;

export const harmlessLine = (cells: readonly string[], delimiter: string): string =>
  csvLine(
    cells.map((cell) => harmless(cell, delimiter)),
    delimiter,
  );
