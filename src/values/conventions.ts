import type { DateOrder } from "../generated/schema.js";
import { ColumnConventions, type Format } from "./column-conventions.js";

export type DecimalMark = "." | ",";

export interface Spelling {
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
}

/** What the settings and options say before any cell is read. */
export interface Given extends Spelling {
  readonly timezone?: string;
  readonly latestYear?: number;
  /** By the exact name of the column. */
  readonly formats?: Readonly<Record<string, Format>>;
}

/** How one file spells its dates and numbers. The first cell that reads only one way settles it for the file. */
export class Conventions implements Spelling {
  dateOrder: DateOrder | undefined;
  decimalMark: DecimalMark | undefined;
  readonly timezone: string;
  /** Set at the end of the file, when no more evidence can come: what to assume of whatever is still unsettled. */
  assumed: Spelling | undefined;
  /** Which of those assumptions a cell needed. */
  readonly used: Spelling = {};
  private readonly columns = new Map<object, ColumnConventions>();

  /** `learns` is false for records that come from several files, where one says nothing about the next. */
  constructor(
    readonly given: Given,
    readonly learns = true,
  ) {
    this.dateOrder = given.dateOrder;
    this.decimalMark = given.decimalMark;
    this.timezone = given.timezone ?? "UTC";
  }

  learn(evidence: Spelling): void {
    if (!this.learns) return;
    this.dateOrder ??= evidence.dateOrder;
    this.decimalMark ??= evidence.decimalMark;
  }

  /** A column's own part, which all its readers share. One with a declared spelling neither follows the file nor teaches it. */
  of(column: { readonly name?: string } = {}): ColumnConventions {
    let own = this.columns.get(column);
    if (own) return own;
    const { formats = {}, latestYear, timezone } = this.given;
    const { name = "" } = column;
    const format = { latestYear, ...(Object.hasOwn(formats, name) && formats[name]) };
    const isDeclared = (format.dateOrder ?? format.decimalMark) !== undefined;
    own = new ColumnConventions(isDeclared ? new Conventions({ ...format, timezone }, false) : this, format);
    this.columns.set(column, own);
    return own;
  }
}

/** For values that are not a provider's cells: those in the settings, in filters and from expressions. */
export const plainConventions = (timezone?: string): Conventions =>
  new Conventions({ decimalMark: ".", dateOrder: "YMD", latestYear: 2068, timezone }, false);
