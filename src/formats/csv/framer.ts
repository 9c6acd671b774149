import { giveWay } from "../../concurrency/give-way.js";
import { CHUNK_SIZE } from "../../files/streams.js";
import { ImportFailure } from "../../messages/errors.js";
import { formatSize } from "../../messages/size.js";
import type { Limits } from "../../settings/schema.js";
import { codeAt } from "../../values/code-at.js";
import { type CsvRecord, type Flaw, isEmpty, isUnreadable, type RecordShape } from "../record.js";
import type { Text } from "../text/utf8.js";
import { Grid } from "./grid.js";
import { escapedLines, isEscaped, lastLineEnd, pastLineEnd } from "./line-ends.js";
import { type Dialect, type Scanned, Scanner } from "./scanner.js";

const LINE_END = /\r\n|\r|\n/;
const CTRL_Z = "\x1a";
const LONGEST_PAUSE = 16;
/** For each character that is read, this many may be scanned in vain for a closing quote. That keeps the time linear. */
const SEARCH_CREDIT = 4;
/** What a quoted cell may span however little credit is left. */
const LEAST_REACH = 256;
/** A cell of many lines is judged by its first ones, and by about this many cells' types. */
const JUDGED_LINES = 2000;
const JUDGED_CELLS = 2000;

/** Text of more than this is slow enough to be worked on in steps, between which the event loop turns. */
export const LONG_TEXT = 2 * CHUNK_SIZE;

/** Has the last word on a record that has quotes or comments, given its text. Over a long one it may take its time. */
export type Refine = (record: CsvRecord, text: string) => Promise<void> | void;

export interface Framing {
  readonly dialect: Dialect;
  readonly limits: Pick<Limits, "recordSize" | "columns">;
  readonly firstLine?: number;
  readonly lastLine?: number;
  readonly shape?: RecordShape;
  readonly refine?: Refine;
  /** Whether `refine` may change any record in this text. Without this, it may change all. */
  readonly needsRefining?: (text: string) => boolean;
  /** Whether a backslash before a line end keeps it in its cell. */
  readonly escapesLineEnds?: () => boolean;
  /** The most records that one call gives, and fewer of long ones. While `hasMore` is set, the next call gives more. */
  readonly batchSize?: number;
  /** Keep the last record back until the line after it is seen, so that the two come in one batch. */
  readonly looksAhead?: boolean;
  /** While this is clean, the text need not be searched for what is unreadable. */
  readonly source?: { readonly isClean: boolean };
}

/** Cuts text into records. A bad quote costs its own line and no other. Where the text is cut changes nothing. */
export class Framer {
  hasMore = false;
  private rest = "";
  private credit: number;
  /** An unfinished record is not scanned again until this much is held, which keeps the time linear. */
  private wanted = 0;
  private line = 1;
  /** Set while the rest of an overlong line is thrown away. */
  private skipping = false;
  /** What the last records still wait for. */
  private readonly unfinished: Promise<void>[] = [];
  private readonly standard: Scanner;
  private readonly backslashed: Scanner;
  private readonly lenient: Scanner;
  private readonly mostCells: number;
  private readonly grid: Grid | undefined;
  /** Grids that failed in a row, and chunks to let pass before the next try. Trying each cost an irregular file 8%. */
  private refusals = 0;
  private pause = 0;

  constructor(private readonly framing: Framing) {
    const { dialect, shape, limits, refine, needsRefining } = framing;
    this.credit = limits.recordSize * 2;
    this.standard = new Scanner(dialect, limits.columns);
    this.backslashed = new Scanner(dialect, limits.columns, "\\");
    this.lenient = new Scanner(dialect, limits.columns);
    this.mostCells = shape ? shape.width * 2 + 8 : limits.columns;
    const width = shape?.width ?? 0;
    const isPlain = (!refine || needsRefining) && (dialect.quote === '"' || dialect.quote === "");
    if (width > 0 && width <= limits.columns && isPlain && Buffer.byteLength(dialect.delimiter) === 1)
      this.grid = new Grid(width, dialect.delimiter.charCodeAt(0), limits.recordSize);
  }

  /** Offers the records that this text completes as a grid, if they are regular. Unless that is taken, nothing changes. */
  offer<Whole>(more: Text, take: (grid: Grid) => Whole | undefined): Whole | undefined {
    const { grid, line, rest } = this;
    if (!grid || this.pause-- > 0) return undefined;
    if (this.skipping || line < (this.framing.firstLine ?? 1) || rest.length > CHUNK_SIZE) return undefined;
    const isText = typeof more === "string";
    if (this.isSuspect(rest) || (isText && this.isSuspect(more))) return undefined;
    const { needsRefining, looksAhead, dialect } = this.framing;
    const isRegular =
      grid.cut(rest, isText ? Buffer.from(more) : more, line, looksAhead) &&
      !needsRefining?.(grid.latin1) &&
      (dialect.quote === '"' || !grid.latin1.includes('"'));
    const whole = isRegular ? take(grid) : undefined;
    if (whole === undefined) {
      this.pause = Math.min(this.refusals++, LONGEST_PAUSE);
      return undefined;
    }
    this.refusals = 0;
    this.line += grid.length;
    this.earn(grid.latin1.length);
    this.rest = grid.rest;
    this.wanted = 0;
    return whole;
  }

  push(text: string): CsvRecord[] {
    this.rest += text;
    return this.rest.length < this.wanted ? [] : this.frame(false, this.framing.looksAhead);
  }

  /** The records that are whole so far. */
  flush(): CsvRecord[] {
    return this.frame(false);
  }

  end(text = ""): CsvRecord[] {
    this.rest += text;
    let { length } = this.rest;
    while (this.rest[length - 1] === CTRL_Z) length--;
    this.rest = this.rest.slice(0, length);
    return this.frame(true);
  }

  /** Records that the other methods gave, once they are fully refined. */
  async finished(records: CsvRecord[]): Promise<CsvRecord[]> {
    if (this.unfinished.length === 0) return records;
    await Promise.all(this.unfinished.splice(0));
    return records.filter(({ cells }) => !isBlank(cells));
  }

  private frame(atEnd: boolean, looksAhead = false): CsvRecord[] {
    const text = this.rest;
    const { limits, refine, batchSize = Number.POSITIVE_INFINITY } = this.framing;
    const batchEnd = this.framing.batchSize && !this.framing.looksAhead ? LONG_TEXT : text.length;
    const stop = atEnd ? text.length : lastLineEnd(text);
    const suspect = this.isSuspect(text);
    const records: CsvRecord[] = [];
    this.standard.over(text);
    this.backslashed.over(text);
    let at = 0;
    const last = { start: 0, next: -1, line: 0, credit: 0 };
    while (at < stop && at < batchEnd && records.length < batchSize) {
      // Files that were joined keep the Ctrl-Z that ended each.
      while (codeAt(text, at) === 26 && at + 1 < stop) at++;
      const { line, credit } = this;
      if (this.skipping || this.isIgnored(text, at)) {
        this.skipping = false;
        at = this.nextLine(text, this.standard.lineEnd(at, stop));
        continue;
      }
      const record: CsvRecord = { line, cells: [], flaw: undefined };
      const end = this.read(record, text, at, stop, atEnd);
      if (end < 0) break;
      this.earn(end + 1 - at);
      const refining = record.cells.length < this.standard.cutoff && refine?.(record, text.slice(at, end));
      if (refining) this.checkAfter(refining, record, suspect);
      else this.check(record, suspect);
      const next = this.nextLine(text, end);
      if (!isBlank(record.cells)) {
        records.push(record);
        last.start = at;
        last.next = next;
        last.line = line;
        last.credit = credit;
      }
      at = next;
    }
    this.hasMore = at < stop && (at >= batchEnd || records.length >= batchSize);
    if (at >= stop && !this.skipping && text.length - at > limits.recordSize + 2) {
      if (!this.isIgnored(text, at))
        records.push({ line: this.line, cells: this.overlong(text, at), flaw: "bad-quote" });
      this.skipping = true;
    } else if ((looksAhead || (this.hasMore && this.framing.looksAhead)) && last.next === at && this.mayGoOn(records)) {
      records.pop();
      [at, this.line, this.credit] = [last.start, last.line, last.credit];
    }
    if (at > LONG_TEXT) this.unfinished.push(giveWay());
    this.rest = text.slice(this.skipping ? text.length - 1 : at);
    this.wanted = this.hasMore ? 0 : this.rest.length * 1.25;
    return records;
  }

  private check(record: CsvRecord, isSuspect: boolean): void {
    const { columns } = this.framing.limits;
    if (record.cells.length > columns) {
      const text = `The record has more than ${columns} cells, which is the limit columns.`;
      throw new ImportFailure("LIMIT_EXCEEDED", text, { line: record.line });
    }
    if (isSuspect && record.flaw !== "bad-quote" && record.cells.some(isUnreadable)) record.flaw = "unreadable";
  }

  private checkAfter(refining: Promise<void>, record: CsvRecord, isSuspect: boolean): void {
    const checked = refining.then(() => this.check(record, isSuspect));
    // If a later record ends the import first, nobody awaits this.
    checked.catch(() => {});
    this.unfinished.push(checked);
  }

  private mayGoOn(records: readonly CsvRecord[]): boolean {
    return !this.skipping && records[records.length - 1].cells.length === this.framing.shape?.width;
  }

  private earn(length: number): void {
    this.credit = Math.min(this.credit + length * SEARCH_CREDIT, this.framing.limits.recordSize * 2);
  }

  private isSuspect(text: string): boolean {
    return !this.framing.source?.isClean && isUnreadable(text);
  }

  private isIgnored(text: string, at: number): boolean {
    const { dialect, firstLine = 1, lastLine = Number.POSITIVE_INFINITY } = this.framing;
    return (
      this.line < firstLine || this.line > lastLine || Boolean(dialect.comment && text.startsWith(dialect.comment, at))
    );
  }

  private nextLine(text: string, end: number): number {
    this.line++;
    return pastLineEnd(text, end);
  }

  /** Fills in the record at `start`, and gives where it ends, or -1 if more text is needed. */
  private read(record: CsvRecord, text: string, start: number, textEnd: number, atEnd: boolean): number {
    const { standard, backslashed, mostCells } = this;
    const { dialect } = this.framing;
    const { recordSize } = this.framing.limits;
    const firstEnd = standard.lineEnd(start, textEnd);
    if (isEscaped(text, firstEnd) && this.framing.escapesLineEnds?.())
      return this.readEscaped(record, text, start, textEnd, atEnd);
    const reach = start + Math.min(Math.max(this.credit, LEAST_REACH), recordSize + 2);
    const stop = Math.min(Math.max(reach, firstEnd), textEnd);
    const scanned = standard.scan(start, stop, mostCells);
    if (scanned === "whole" && standard.breaks === 0 && !standard.stray && standard.end - start <= recordSize) {
      record.cells = standard.cells;
      return standard.end;
    }

    if (firstEnd - start > recordSize) {
      record.cells = this.overlong(text, start);
      record.flaw = "bad-quote";
      return firstEnd;
    }
    const mayClose = !atEnd && text.length <= reach;
    if (scanned === "open" && mayClose) return -1;
    let scanner = standard;
    let flaw = this.judge(standard, scanned, text, start);
    let searched = effort(standard, firstEnd);
    // Unless a backslash stands before a quote, reading it as an escape would meet the same flaw.
    const mayDiffer = () =>
      dialect.escape !== dialect.quote || text.slice(start, standard.end).includes(`\\${dialect.quote}`);
    if (flaw && flaw !== "holds-records" && mayDiffer()) {
      const again = backslashed.scan(start, stop, mostCells);
      if (again === "open" && mayClose) return -1;
      if (this.judge(backslashed, again, text, start) === undefined) [scanner, flaw] = [backslashed, undefined];
      searched += effort(backslashed, firstEnd);
    }
    record.flaw = flaw;
    if (flaw === "bad-quote") {
      this.credit = Math.max(this.credit - searched, 0);
      record.cells = this.split(text.slice(start, firstEnd));
      return firstEnd;
    }
    record.cells = scanner.cells;
    this.line += scanner.breaks;
    return scanner.end;
  }

  /** As `read`, for a record whose lines end in a backslash. */
  private readEscaped(record: CsvRecord, text: string, start: number, textEnd: number, atEnd: boolean): number {
    const { dialect, limits } = this.framing;
    const { end, breaks } = escapedLines(text, start, textEnd);
    if (end - start > limits.recordSize) throw this.tooLong();
    if (!atEnd && isEscaped(text, end)) return -1;
    record.cells = text.slice(start, end).split(dialect.delimiter);
    this.line += breaks;
    return end;
  }

  /** A quote that was left open can be closed by chance lines later, and so swallow the records between. */
  private judge(
    { cells, end, breaks, stray }: Scanner,
    scanned: Scanned,
    text: string,
    start: number,
  ): Flaw | undefined {
    const { shape, limits } = this.framing;
    const isCut = end < text.length && text[end] !== "\n" && text[end] !== "\r";
    if (scanned !== "whole" || isCut || end - start > limits.recordSize) return "bad-quote";
    const flaw = stray ? "stray-quote" : undefined;
    if (breaks === 0) return flaw;
    if (!shape || shape.width < 2) return stray ? "bad-quote" : undefined;
    const [first, ...later] = text
      .slice(start, end)
      .split(LINE_END, JUDGED_LINES)
      .map((line) => this.split(line));
    const whole = later.filter((line) => line.length === shape.width);
    if (whole.length === 0) return flaw;
    if (stray || cells.length !== shape.width) return "bad-quote";
    if (first.length < shape.width) return undefined;
    const fit = whole.slice(0, JUDGED_CELLS / shape.width + 2).map((line) => shape.fits(line));
    if (fit.includes(true)) return "bad-quote";
    return whole.length === later.length && shape.width > 2 && !fit.includes(false) ? "holds-records" : undefined;
  }

  private split(line: string): string[] {
    this.lenient.over(line).scan(0, line.length, this.mostCells, true);
    return this.lenient.cells;
  }

  /** A line past the limit is one bad record if a quote is open there, and otherwise ends the import. */
  private overlong(text: string, start: number): string[] {
    const { recordSize } = this.framing.limits;
    const head = text.slice(start, start + recordSize);
    if (this.lenient.over(head).scan(0, head.length, this.mostCells) === "open")
      return this.split(head).slice(0, this.framing.limits.columns);
    throw this.tooLong();
  }

  private tooLong(): ImportFailure {
    const cause = `The record is longer than ${formatSize(this.framing.limits.recordSize)}, which is the limit recordSize. Check the file's line ends.`;
    return new ImportFailure("LIMIT_EXCEEDED", cause, { line: this.line });
  }
}

/** What a scan past a record's first line cost, in characters. A cell takes about as long as 32 of them. */
const effort = ({ end, cells }: Scanner, firstEnd: number): number =>
  end > firstEnd ? end - firstEnd + cells.length * 32 : 0;

function isBlank(cells: readonly string[]): boolean {
  return cells.length === 1 ? isEmpty(cells[0]) || cells[0] === CTRL_Z : cells.every(isEmpty);
}
