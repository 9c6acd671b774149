import type { Conventions, Spelling } from "./conventions.js";
import type { Currency } from "./currency.js";

/** What a provider's `formats` declares of one column. */
export interface Format extends Spelling {
  /** Years of two digits fall in the hundred years that end here. */
  readonly latestYear?: number;
  /** What a bare number in a date column counts. */
  readonly dates?: "excel" | "unix" | "unixMillis";
}

/** The earliest and latest of some ISO days. */
class Span {
  first = "";
  last = "";

  add(day: string): void {
    if (this.first === "" || day < this.first) this.first = day;
    if (day > this.last) this.last = day;
  }

  get days(): number {
    return this.first === "" ? 0 : (Date.parse(this.last) - Date.parse(this.first)) / 86_400_000;
  }
}

/**
 * What one column has declared, and what its own cells have shown of the file's date order or decimal mark. A cell may
 * be read more than once, so nothing here counts cells.
 */
export class ColumnConventions {
  /** Whether a cell read only in the file's way. */
  agrees = false;
  /** Whether a cell read both ways, with two results. */
  readsBothWays = false;
  /** The first two cells that read only the other way. */
  readonly against: string[] = [];
  /** The first currency that it had. */
  currency: Currency | undefined = undefined;
  /** The last byte of that currency's sign, if the quick reader knows the sign. */
  quickSign = -1;
  /** Its dates such as 24/03/25, as they were read and with the year first. Undefined once one rules that out. */
  shortDates: { readonly asRead: Span; readonly yearFirst: Span } | undefined = {
    asRead: new Span(),
    yearFirst: new Span(),
  };

  constructor(
    readonly file: Conventions,
    readonly format: Format,
  ) {}

  disagree(cell: string): void {
    if (this.against.length < 2 && !this.against.includes(cell)) this.against.push(cell);
  }
}
