import type { CsvRecord } from "../formats/record.js";
import { columnLetters } from "../formats/xlsx/cell-name.js";
import type { Message } from "../messages/message.js";
import type { Reading } from "../pipeline/read-file.js";

/** Says in a message which file it is about and, if that is a sheet, which cell. */
export function locate(said: Message, { name, firstColumn, mapping }: Reading): void {
  said.file ??= name;
  const { line, column } = said;
  if (firstColumn === undefined || line === undefined || column === undefined || said.cell) return;
  const found = mapping.find((cell) => cell.column === column) ?? mapping.find(({ source }) => source === column);
  if (!found) return;
  said.cell = `${columnLetters(firstColumn + found.position - 1)}${line}`;
  const place = `Line ${line}, ${column}`;
  if (said.text.startsWith(place)) said.text = `${place} (${said.cell})${said.text.slice(place.length)}`;
}

/**
 * A rejected record's cells as a CSV file must spell them. A sheet's numbers become text there, so they take the mark
 * of its text cells, and 1.234 gains a zero so that it cannot be read as 1234.
 */
export function asText(
  { cells, kinds }: Pick<CsvRecord, "cells" | "kinds">,
  { decimalMark = ".", textCells }: Reading,
): string[] {
  if (!kinds) return cells;
  return cells.map((cell, at) =>
    kinds[at] !== "n" || textCells?.includes(at)
      ? cell
      : cell.replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0").replace(".", decimalMark),
  );
}
