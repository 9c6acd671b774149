import { codeAt } from "../../values/code-at.js";
import { scratchText, scratchUnits } from "../../values/scratch-text.js";
import { CachedSearch } from "./cached-search.js";

const TAB = 9;
const SPACE = 32;
const EQUALS = 61;
const BACKSLASH = 92;
/** Columns that are lined up have an empty cell for each space, so a scan goes this far past the most columns. */
const SPARE_CELLS = 50_000;

export interface Dialect {
  readonly delimiter: string;
  /** Empty if nothing is quoted. */
  readonly quote: string;
  readonly escape: string;
  readonly comment?: string;
  /** Set if the quote is common in text, as an apostrophe is. It then closes a cell only where the cell ends. */
  readonly isLoose?: boolean;
}

/** `open` means that the text ended inside quotes, and `bad` that a closing quote had more text after it. */
export type Scanned = "whole" | "open" | "bad";

/** Splits one record into cells. It keeps its results in fields, since it runs for every record. */
export class Scanner {
  cells: string[] = [];
  /** Where the record's line end stands, or how far a scan got that failed. */
  end = 0;
  /** Line ends inside its quotes. */
  breaks = 0;
  /** Whether an unquoted cell holds a quote. */
  stray = false;

  /** A scan stops at this many cells, and leaves out the rest of the line. */
  readonly cutoff: number;

  private text = "";
  /** Records are mostly as wide as the one before, and a copy of this never has to grow. */
  private blank: string[] = [""];
  private quotedText = "";
  private readonly quote: number;
  private readonly mark: number;
  private readonly escaper: number;
  private readonly delimiters: CachedSearch;
  private readonly quotes: CachedSearch;
  private readonly escapes: CachedSearch;
  private readonly feeds = new CachedSearch("\n");
  private readonly returns = new CachedSearch("\r");

  constructor(
    private readonly dialect: Dialect,
    columns: number,
    escaper = dialect.escape,
  ) {
    this.cutoff = columns + SPARE_CELLS;
    this.quote = dialect.quote === "" ? -1 : dialect.quote.charCodeAt(0);
    this.mark = dialect.delimiter.charCodeAt(0);
    this.escaper = escaper === "" ? -1 : escaper.charCodeAt(0);
    this.delimiters = new CachedSearch(dialect.delimiter);
    this.quotes = new CachedSearch(dialect.quote);
    this.escapes = escaper === dialect.quote ? this.quotes : new CachedSearch(escaper);
  }

  /** Sets the text that `scan` reads. */
  over(text: string): this {
    this.text = text;
    for (const search of [this.delimiters, this.quotes, this.escapes, this.feeds, this.returns]) search.reset(text);
    return this;
  }

  /**
   * Reads the record at `start`, looking no further than `stop`. Over several lines it gives up past `mostCells`.
   * `lenient` reads a cell with bad quotes as if it had none.
   */
  scan(start: number, stop: number, mostCells: number, lenient = false): Scanned {
    const { text, delimiters, quotes } = this;
    const step = this.dialect.delimiter.length;
    const cells = this.blank.slice();
    this.cells = cells;
    this.breaks = 0;
    this.stray = false;
    let lineEnd = this.lineEnd(start, stop);
    let mayRunOn = true;
    for (let at = start, count = 1; ; at += step, count++) {
      if (count > cells.length) {
        if (count > this.cutoff) return this.giveUp("whole", lineEnd);
        cells.push("");
      }
      const from = at;
      const quoteAt = quotes.next(from);
      let isQuoted = quoteAt < lineEnd && (quoteAt === from || this.skipSpaces(from, quoteAt) === quoteAt);
      if (isQuoted) {
        const closed = this.scanQuoted(quoteAt + 1, mayRunOn ? stop : Math.min(delimiters.next(from), lineEnd));
        if (closed >= 0) {
          if (closed > lineEnd) lineEnd = this.countBreaks(lineEnd, closed, stop);
          at = this.skipSpaces(closed, lineEnd);
        }
        if (closed < 0 || (at < lineEnd && !this.isDelimiterAt(at))) {
          if (!lenient) return this.giveUp(closed < 0 ? "open" : "bad", closed < 0 ? stop : at);
          isQuoted = false;
          // No loose quote closed this cell, so to search the line again for each later one would be in vain.
          mayRunOn = !this.dialect.isLoose;
        }
      }
      if (isQuoted) {
        cells[count - 1] = this.quotedText;
        if (count > mostCells && this.breaks > 0) return this.giveUp("bad", at);
      } else {
        at = Math.min(delimiters.next(from), lineEnd);
        const cell = text.slice(from, at);
        if (quoteAt < at && !this.dialect.isLoose && !isExcelText(cell.trim())) this.stray = true;
        cells[count - 1] = cell;
      }
      if (at >= lineEnd) {
        if (count < cells.length) cells.length = count;
        if (count !== this.blank.length && count <= mostCells) this.blank = cells.slice();
        this.end = at;
        return "whole";
      }
    }
  }

  /** Where the line that `at` is in ends. */
  lineEnd(at: number, stop: number): number {
    return Math.min(this.feeds.next(at), this.returns.next(at), stop);
  }

  private giveUp(scanned: Scanned, reached: number): Scanned {
    this.end = reached;
    this.blank = [""];
    return scanned;
  }

  private endsCell(from: number, stop: number): boolean {
    const at = this.skipSpaces(from, stop);
    return at >= stop || this.isDelimiterAt(at) || this.text[at] === "\n" || this.text[at] === "\r";
  }

  private isDelimiterAt(at: number): boolean {
    const { delimiter } = this.dialect;
    return delimiter.length === 1 ? codeAt(this.text, at) === this.mark : this.text.startsWith(delimiter, at);
  }

  private skipSpaces(from: number, stop: number): number {
    let at = from;
    for (; at < stop; at++) {
      const code = codeAt(this.text, at);
      if ((code !== SPACE && code !== TAB) || code === this.mark) break;
    }
    return at;
  }

  /** Counts the line ends from the one at `first` up to `closed`, and gives the next. */
  private countBreaks(first: number, closed: number, stop: number): number {
    let at = first;
    for (; at < closed; at = this.lineEnd(at + 1, stop)) if (!this.text.startsWith("\r\n", at)) this.breaks++;
    return at;
  }

  /** Gives the position after the closing quote, or -1 if there is none. */
  private scanQuoted(start: number, stop: number): number {
    const { text } = this;
    const at = this.quotes.next(start);
    if (at >= stop) return -1;
    const isDoubled = at + 1 < stop && codeAt(text, at + 1) === this.quote;
    if (isDoubled || this.escapes.next(start) < at || (this.dialect.isLoose && !this.endsCell(at + 1, stop)))
      return this.scanEscaped(start, stop);
    this.quotedText = text.slice(start, at);
    return at + 1;
  }

  /** The same for a cell with quotes or escapes inside. It may have half a million, so no piece is made for each. */
  private scanEscaped(start: number, stop: number): number {
    const { text, quote, escaper, mark } = this;
    const { isLoose } = this.dialect;
    const units = scratchUnits(stop - start);
    let length = 0;
    for (let at = start; at < stop; at++) {
      let code = codeAt(text, at);
      if (code === quote || code === escaper) {
        const next = at + 1 < stop ? codeAt(text, at + 1) : -2;
        if (next === quote || (next === escaper && code !== quote)) {
          code = next;
          at++;
        } else if (code === quote) {
          if (!isLoose || ((next <= SPACE || next === mark) && this.endsCell(at + 1, stop))) {
            this.quotedText = scratchText(length);
            return at + 1;
          }
          if (codeAt(text, at - 1) === BACKSLASH) length--;
        }
      }
      units[length++] = code;
    }
    return -1;
  }
}

/** `="02134"` is how a file keeps Excel from reading a code as a number. */
export const isExcelText = (cell: string): boolean => codeAt(cell, 0) === EQUALS && /^="[^"]*"$/.test(cell);
