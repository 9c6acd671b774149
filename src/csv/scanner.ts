const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const EQUALS = 61;
export const BACKSLASH = 92;

export interface Dialect {
  readonly delimiter: string;
  /** Empty if nothing is quoted. */
  readonly quote: string;
  readonly escape: string;
  readonly comment?: string;
}

/** `open` means that the text ended inside quotes, and `bad` that a closing quote had more text after it. */
export type Scanned = "whole" | "open" | "bad";

/** Splits one record into cells. It keeps its results in fields, since it runs for every record. */
export class Scanner {
  cells: string[] = [];
  /** Where the record's line end stands. */
  end = 0;
  /** Line ends inside its quotes. */
  breaks = 0;
  /** Whether an unquoted cell holds a quote. */
  stray = false;

  private quotedText = "";
  private readonly quote: number;
  private readonly mark: number;

  constructor(
    private readonly dialect: Dialect,
    private readonly escaper = dialect.escape.charCodeAt(0),
  ) {
    this.quote = dialect.quote === "" ? -1 : dialect.quote.charCodeAt(0);
    this.mark = dialect.delimiter.charCodeAt(0);
  }

  /**
   * Reads the record at `start`, looking no further than `stop`. Over several lines it gives up past `mostCells`.
   * `lenient` reads a cell with bad quotes as if it had none.
   */
  scan(text: string, start: number, stop: number, mostCells: number, lenient = false): Scanned {
    const { quote, mark } = this;
    const { delimiter } = this.dialect;
    const step = delimiter.length;
    const cells: string[] = [];
    this.cells = cells;
    this.breaks = 0;
    this.stray = false;
    for (let at = start; ; at += step) {
      const from = at;
      at = this.skipSpaces(text, at, stop);
      let code = at < stop ? text.charCodeAt(at) : LF;
      let isQuoted = code === quote;
      if (isQuoted) {
        at = this.scanQuoted(text, at + 1, stop);
        if (at >= 0) {
          at = this.skipSpaces(text, at, stop);
          code = at < stop ? text.charCodeAt(at) : LF;
          isQuoted = code === LF || code === CR || (code === mark && (step === 1 || text.startsWith(delimiter, at)));
        }
        if (at < 0 || !isQuoted) {
          if (!lenient) return at < 0 ? "open" : "bad";
          isQuoted = false;
          at = from;
        }
      }
      if (isQuoted) {
        if (cells.push(this.quotedText) > mostCells && this.breaks > 0) return "bad";
      } else {
        let hasQuote = false;
        for (; at < stop; at++) {
          code = text.charCodeAt(at);
          if (code === mark) {
            if (step === 1 || text.startsWith(delimiter, at)) break;
          } else if (code === quote) hasQuote = true;
          else if (code <= CR && (code === LF || code === CR)) break;
        }
        const cell = text.slice(from, at);
        if (hasQuote && !isExcelText(cell.trim())) this.stray = true;
        cells.push(cell);
      }
      if (at >= stop || code !== mark) {
        this.end = at;
        return "whole";
      }
    }
  }

  private skipSpaces(text: string, from: number, stop: number): number {
    let at = from;
    for (; at < stop; at++) {
      const code = text.charCodeAt(at);
      if ((code !== SPACE && code !== TAB) || code === this.mark) break;
    }
    return at;
  }

  /** Gives the position after the closing quote, or -1 if there is none. */
  private scanQuoted(text: string, start: number, stop: number): number {
    const { quote, escaper } = this;
    let value = "";
    let from = start;
    for (let at = start; at < stop; at++) {
      const code = text.charCodeAt(at);
      if (code === quote || code === escaper) {
        const next = at + 1 < stop ? text.charCodeAt(at + 1) : -1;
        if (next === quote || (next === escaper && code === escaper)) {
          value += text.slice(from, at);
          from = ++at;
        } else if (code === quote) {
          this.quotedText = value + text.slice(from, at);
          return at + 1;
        }
      } else if (code <= CR && (code === LF || (code === CR && text.charCodeAt(at + 1) !== LF))) this.breaks++;
    }
    return -1;
  }
}

/** `="02134"` is how a file keeps Excel from reading a code as a number. */
export const isExcelText = (cell: string): boolean => cell.charCodeAt(0) === EQUALS && /^="[^"]*"$/.test(cell);
