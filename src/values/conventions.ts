import type { DateOrder } from "../generated/schema.js";

export type DecimalMark = "." | ",";

export interface Spelling {
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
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

  /** `learns` is false for records that come from several files, where one says nothing about the next. */
  constructor(
    given: Spelling & { timezone?: string },
    private readonly learns = true,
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
}

/** For values that are not a provider's cells: those in the settings, in filters and from expressions. */
export const plainConventions = (timezone?: string): Conventions =>
  new Conventions({ decimalMark: ".", dateOrder: "YMD", timezone }, false);
