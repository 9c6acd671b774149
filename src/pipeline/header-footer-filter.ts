import type { Grid } from "../formats/csv/grid.js";
import { isEmpty, isUnreadable } from "../formats/record.js";
import { counted, quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import { codeAt } from "../values/code-at.js";
import { type Draft, note } from "./draft.js";
import type { FilePlan } from "./file-plan.js";
import type { LaterHeader } from "./later-header.js";

/** A longer run of records that look like a footer is data. */
const LONGEST_FOOTER = 20;

const TOTAL = /^\s*(grand |sub-?)?totals?\b/i;

/** The bare word, and then only figures and gaps. */
const isSum = (first: string, cells: readonly string[]): boolean =>
  TOTAL.test(first) &&
  /^:?\s*$/.test(first.replace(TOTAL, "")) &&
  cells.some(isEmpty) &&
  cells.every((cell) => cell === first || !/\p{L}/u.test(cell));

const textOf = ({ cells }: Draft): string => quoted(cells.filter((cell) => !isEmpty(cell)).join(", "));

/** Sets aside what is no record: the header, titles above it, the header again, and a footer. */
export class HeaderFooterFilter {
  /** Records that are a footer if nothing else follows them. */
  private closing: Draft[] = [];
  private afterRecord = false;

  constructor(
    private readonly plan: FilePlan,
    private readonly laterHeader: LaterHeader,
    private readonly seeksFooter: boolean,
  ) {}

  pass(records: Draft[]): Draft[] {
    const headerLine = this.plan.header?.line ?? 0;
    // Only what follows the last ordinary record can be a footer.
    const lastOrdinary = records.findLast((record) => !this.isFooter(record))?.line ?? 0;
    const passed: Draft[] = [];
    for (const record of records) {
      if (record.line === headerLine) continue;
      if (record.line < headerLine) this.skipTitle(record);
      else if (this.laterHeader.repeats(record)) {
        record.fate = "skipped";
        note(record, "INFO", "HEADER_REPEATED", "This line repeats the header, and was skipped.");
      } else {
        const isFooter = record.line > lastOrdinary;
        if (isFooter && this.afterRecord && this.closing.length < LONGEST_FOOTER) {
          this.closing.push(record);
          continue;
        }
        this.afterRecord = !isFooter;
      }
      if (this.closing.length > 0) passed.push(...this.closing.splice(0));
      passed.push(record);
    }
    return passed;
  }

  /** Whether `pass` would give all of these records, and no others, as they are. */
  passesWhole(grid: Grid): boolean {
    if (!this.afterRecord || this.closing.length > 0) return false;
    return !this.isFooter(grid.record(grid.length - 1)) && !this.laterHeader.isIn(grid);
  }

  /** The footer, if there is one. */
  end(): Draft[] {
    for (const record of this.closing) {
      record.fate = "skipped";
      note(record, "WARNING", "FOOTER_SKIPPED", `${textOf(record)} looks like a footer, and was not stored.`);
    }
    return this.closing;
  }

  private skipTitle(record: Draft): void {
    const mayBeData = record.cells.filter((cell) => !isEmpty(cell)).length > Math.max(this.plan.paddedWidth / 2, 1);
    record.fate = "skipped";
    note(
      record,
      mayBeData ? "WARNING" : "INFO",
      "TITLE_SKIPPED",
      `${textOf(record)} stands above the header, and was skipped.`,
    );
  }

  private isFooter({ cells, flaw }: Draft): boolean {
    const { width = 0 } = this.plan;
    if (!this.seeksFooter || width < 3 || flaw === "bad-quote") return false;
    let filled = 0;
    let first = "";
    for (const cell of cells) {
      if (cell === "" || (codeAt(cell, 0) <= 32 && isEmpty(cell))) continue;
      if (filled++ === 0) first = cell;
      else if (codeAt(first, 0) > 47 && codeAt(first, 0) < 58) return false;
      else if (filled * 2 > width) return first.length < 16 && isSum(first, cells);
    }
    if (TOTAL.test(first)) return true;
    // In a narrow file, one filled cell among empty ones is an ordinary record.
    return filled === 1 && (width > 3 || cells.length < width);
  }
}

/** Says what the framer found wrong with a record's text. */
export function noteFlaw(record: Draft, names: readonly string[]): void {
  const about = (test: (cell: string) => boolean) => {
    const at = record.cells.findIndex(test);
    return { column: names[at] || undefined, value: record.cells[at]?.toWellFormed().replaceAll("\0", "\uFFFD") };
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
  if (cells.length < width) {
    if (record.action !== "delete")
      note(record, "WARNING", "TOO_FEW_CELLS", `${sizes} The missing ones are left empty.`);
  } else if (cells.slice(width).every(isEmpty)) {
    if (cells.length > paddedWidth)
      note(record, "WARNING", "TOO_MANY_CELLS", `${sizes} The others are empty, and were dropped.`);
  } else if (raggedRows === "KEEP") {
    note(
      record,
      "WARNING",
      "TOO_MANY_CELLS",
      `${sizes} The others were dropped, so check that its cells have not shifted.`,
    );
  } else {
    note(
      record,
      "ERROR",
      "TOO_MANY_CELLS",
      `${sizes} Its cells have probably shifted: put quotes around any cell that holds the delimiter.`,
    );
  }
}
