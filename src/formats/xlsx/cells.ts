import { ImportFailure } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import type { Limits } from "../../settings/schema.js";
import { type CellKind, type CsvRecord, isEmpty, isUnreadable } from "../record.js";
import { columnLetters } from "./cell-name.js";
import { isoText, serialText } from "./dates.js";
import { isCutShort, numberText, padded, smallWhole } from "./numbers.js";
import type { StoredCell, StoredRow } from "./sheet-xml.js";
import type { StringStore } from "./string-store.js";
import type { Format } from "./styles.js";
import { damagedWorkbook, fromEscapes, tooLong } from "./xml.js";

/** How many days and short strings are kept ready. */
const KNOWN = 20_000;
const SHORT = 100;

/** A record from a sheet, with a cell for each column from A to its last filled one. */
export type SheetRecord = CsvRecord & { kinds: CellKind[] };

/** Gives each stored cell the text that stands for its value. */
export class CellReader {
  /** The characters in all the records so far. */
  size = 0;
  /** The kind of the cell that was read last. */
  private kind: CellKind = "t";
  /** A sheet has the same few days over and over, and the strings that repeat are among its first. */
  private readonly firstStrings = new Array<string | undefined>(KNOWN);
  private readonly days = new Map<number, string | undefined>();

  constructor(
    private readonly strings: StringStore,
    private readonly formats: readonly Format[],
    private readonly is1904: boolean,
    private readonly limits: Limits,
  ) {}

  /** Undefined for a row that is blank. */
  record(row: StoredRow): SheetRecord | undefined {
    const record: SheetRecord = { line: row.number, cells: [], flaw: undefined, kinds: [] };
    const { cells, kinds } = record;
    const start = this.size;
    for (const cell of row.cells) {
      const { column } = cell;
      const text = this.read(cell, row.number);
      if (text === "") continue;
      if (column < 0 || cells[column])
        throw damagedWorkbook(`row ${row.number} has a cell twice, or one with no column`);
      if (column >= this.limits.columns) throw this.tooWide(column, row.number);
      while (cells.length < column) {
        cells.push("");
        kinds.push("t");
      }
      cells[column] = text;
      kinds[column] = this.kind;
      if (this.kind === "t" && isUnreadable(text)) record.flaw = "unreadable";
      this.size += text.length;
      if (this.size - start > this.limits.recordSize) throw tooLong("The row", this.limits, row.number);
    }
    return cells.every(isEmpty) ? undefined : record;
  }

  private read({ type, style, value, formula, column }: StoredCell, line: number): string {
    this.kind = "t";
    // Only a formula that gives text can have an empty result.
    if (value === undefined || (value === "" && type !== "str" && type !== "inlineStr")) {
      this.kind = "f";
      return `=${formula}`;
    }
    switch (type) {
      case "s":
        return this.shared(value) ?? noString(value, column, line);
      case "n":
        return this.number(value, this.formats[style]);
      case "b":
        return /^\s*(0|false)\s*$/i.test(value) ? "FALSE" : "TRUE";
      case "d":
        return isoText(value.trim(), this.formats[style] === "time");
      case "e":
        this.kind = "e";
        return value.trim();
      default:
        return fromEscapes(value);
    }
  }

  private number(stored: string, format: Format): string {
    const whole = smallWhole(stored);
    const day = whole >= 0 && format === "date" ? this.day(whole) : undefined;
    if (day !== undefined) return day;
    const text = whole >= 0 ? stored : numberText(stored.trim());
    // Some writers leave out the type of text, or store NaN.
    if (text === undefined) return stored;
    const date = typeof format === "string" ? serialText(Number(stored), format, this.is1904) : undefined;
    if (date !== undefined) return date;
    this.kind = isCutShort(text) ? "c" : "n";
    return typeof format === "number" ? padded(text, format) : text;
  }

  private day(serial: number): string | undefined {
    let text = this.days.get(serial);
    if (text === undefined) {
      text = serialText(serial, "date", this.is1904);
      if (this.days.size < KNOWN) this.days.set(serial, text);
    }
    return text;
  }

  private shared(stored: string): string | undefined {
    const whole = smallWhole(stored);
    const known = whole >= 0 && whole < KNOWN ? this.firstStrings[whole] : undefined;
    if (known !== undefined) return known;
    const found = this.strings.get(whole < 0 ? Number(stored) : whole);
    const text = found && fromEscapes(found);
    if (whole >= 0 && whole < KNOWN && text !== undefined && text.length <= SHORT) this.firstStrings[whole] = text;
    return text;
  }

  private tooWide(column: number, line: number): ImportFailure {
    const text = `The row has a cell in column ${columnLetters(Math.min(column, 1e6))}, past the first ${this.limits.columns}, which is the limit columns.`;
    return new ImportFailure("LIMIT_EXCEEDED", text, { line });
  }
}

function noString(index: string, column: number, line: number): never {
  throw damagedWorkbook(
    `the cell ${columnLetters(column)}${line} refers to the string ${quoted(index)}, which it lacks`,
  );
}
