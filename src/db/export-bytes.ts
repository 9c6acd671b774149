import { CELL_BREAKS, csvCell, FORMULA_SIGNS, harmless, harmlessInside } from "../formats/csv/write.js";
import type { ExportCell } from "./engine.js";

// Both engines look over an export as bytes, and make a string only of a cell that may hold a formula.

/** A table of the bytes with which these characters begin. */
export function firstBytes(characters: string): Uint8Array {
  const table = new Uint8Array(256);
  for (const character of characters) table[Buffer.from(character)[0]] = 1;
  return table;
}

export const MAY_START_FORMULA = firstBytes(` \t\r\n${FORMULA_SIGNS}`);

/** The bytes inside a cell after which a formula may start. */
export const breaksBeside = (delimiter: string): Uint8Array => firstBytes(CELL_BREAKS.replace(delimiter, ""));

/** A value as a cell that is harmless, in quotes if it needs them. */
export const guardedCell = (text: string, guard: ExportCell["guard"], delimiter: string): string =>
  csvCell((guard === "text" ? harmless : harmlessInside)(text, delimiter), delimiter);
