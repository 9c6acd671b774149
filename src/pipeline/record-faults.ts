import { isEmpty, isUnreadable } from "../formats/record.js";
import type { MessageCode } from "../generated/schema.js";
import { counted, quoted, readable } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import { type Draft, note } from "./draft.js";

/** Says what the framer found wrong with a record's text. */
export function noteFlaw(record: Draft, names: readonly string[]): void {
  const about = (test: (cell: string) => boolean) => {
    const at = record.cells.findIndex(test);
    return { column: names[at] || undefined, value: record.cells[at] && readable(record.cells[at]) };
  };
  if (record.flaw === "bad-quote") {
    const text = "A quote is not properly closed. Close it, and write any quote inside the cell twice.";
    note(
      record,
      "ERROR",
      "BAD_QUOTE",
      text,
      about((cell) => cell.trimStart().startsWith('"')),
    );
  } else if (record.flaw === "unreadable") {
    const subject = about((cell) => isUnreadable(cell) || cell.includes("\uFFFD"));
    const cause = record.cells.some((cell) => cell.includes("\0"))
      ? "a NUL character. Remove it."
      : "bytes that are not in the file's encoding. Type them again, or set the option encoding.";
    note(record, "ERROR", "BAD_VALUE", `${quoted(subject.value ?? "")} holds ${cause}`, subject);
  } else if (record.flaw === "stray-quote") {
    const subject = about((cell) => cell.includes('"'));
    const text = `${quoted(subject.value ?? "")} has a quote in it, which was kept as text. Check that no delimiter is missing.`;
    note(record, "WARNING", "STRAY_QUOTE", text, subject);
  } else if (record.flaw === "holds-records") {
    const text =
      "A quoted cell runs over lines that could each be a record. Check that its quote was meant to stay open.";
    note(
      record,
      "WARNING",
      "STRAY_QUOTE",
      text,
      about((cell) => /[\r\n]/.test(cell)),
    );
  }
}

/** Says what is wrong with a record that does not have `width` cells. Empty cells up to `paddedWidth` are no fault. */
export function noteWidth(record: Draft, width: number, paddedWidth: number, { raggedRows }: ImportOptions): void {
  const { cells } = record;
  const sizes = `The record has ${counted(cells.length, "cell")} where ${width} are expected.`;
  const keep = (code: MessageCode, what: string) =>
    note(record, "WARNING", code, `${sizes} ${what}, so check that its cells have not shifted.`);
  if (cells.length < width) {
    if (record.action !== "delete") keep("TOO_FEW_CELLS", "The missing ones are left empty");
  } else if (cells.slice(width).every(isEmpty)) {
    if (cells.length > paddedWidth) keep("TOO_MANY_CELLS", "The others are empty, and were dropped");
  } else if (raggedRows === "KEEP") {
    keep("TOO_MANY_CELLS", "The others were dropped");
  } else {
    note(
      record,
      "ERROR",
      "TOO_MANY_CELLS",
      `${sizes} Its cells have probably shifted: put quotes around any cell that holds the delimiter.`,
    );
  }
}
