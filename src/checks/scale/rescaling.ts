import type { Sizes } from "../number-statistics.js";
import type { Spread } from "../spread.js";
import type { ColumnStatistics } from "../statistics.js";

/** How a column's numbers have moved. */
export interface Rescaling {
  /** Factors are common logarithms throughout this folder: 2 is a hundredfold. */
  readonly log: number;
  readonly isFlipped: boolean;
  readonly before: Spread;
  readonly after: Spread;
  /** The share of matched rows that moved so, if those are what showed it. */
  readonly matched?: number;
}

export const DOUBLE = Math.log10(2);

/** Fewer numbers other than 0 show no factor. */
export const ENOUGH_NUMBERS = 10;

export type Sized = ColumnStatistics & { readonly numbers: { readonly sizes: Sizes } };

export const isSized = (column: ColumnStatistics): column is Sized =>
  (column.numbers?.sizes?.count ?? 0) >= ENOUGH_NUMBERS;
