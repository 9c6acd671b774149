import type { ImportOptions } from "../../settings/import-options.js";
import type { Column } from "../../settings/settings.js";
import { TYPES } from "../../values/column-types.js";
import { Conventions } from "../../values/conventions.js";
import { shareOf } from "../../values/share.js";
import { isProblem, type Parser, type Value } from "../../values/value.js";
import { cellParser } from "../cell-parser.js";
import { shapeOf } from "../table/cell-shape.js";

type Filled = NonNullable<Value>;

/** How the cells at one position suit one column. */
export interface Suitability {
  /** The share that its type and rules take. Undefined if the cells are all empty. */
  readonly fit?: number;
  /** How like its live values they are, from 0 to 1. Undefined if it has none. */
  readonly likeness?: number;
}

/** One column, against which the cells of any position can be tried. */
export class ColumnTrial {
  /** Whether its type or rules refuse anything, so that fitting them says something. */
  readonly isChoosy: boolean;
  private readonly parse: Parser;
  private readonly live: Filled[];
  private readonly traits: Set<string>[];

  constructor(
    private readonly column: Column,
    live: readonly Value[],
    options: ImportOptions,
  ) {
    this.isChoosy = column.type !== "text" || Boolean(column.pattern ?? column.oneOf);
    const { decimalMark, dateOrder, timezone } = options;
    const conventions = new Conventions({ decimalMark, dateOrder, timezone }, false);
    this.parse = cellParser({ ...column, required: false, default: undefined }, conventions, options);
    this.live = live.filter((value) => value !== null).sort(byOrder);
    this.traits = TRAITS.map((trait) => new Set(this.live.map((value) => trait(String(value)))));
  }

  try(cells: readonly string[]): Suitability {
    const parsed = cells.map((cell) => this.parse(cell)).filter((result) => result !== null);
    if (parsed.length === 0) return {};
    const fit = shareOf(parsed, (result) => !isProblem(result) || result.kind !== "misfit");
    const values = parsed.flatMap((result) => (isProblem(result) ? [] : [result]));
    if (this.live.length === 0 || (values.length === 0 && fit > 0)) return { fit };
    return { fit, likeness: values.length === 0 ? 0 : fit * this.likeness(values) };
  }

  private likeness(values: Filled[]): number {
    const { encoding } = TYPES[this.column.type];
    if (encoding !== "text" && encoding !== "json") return 1 - distance(values.sort(byOrder), this.live);
    const shares = TRAITS.map((trait, at) => shareOf(values, (value) => this.traits[at].has(trait(String(value)))));
    return shares.reduce((sum, share) => sum + share) / shares.length;
  }
}

/** What text can have in common with other text, from all of it down to its length. */
const TRAITS: ((text: string) => string)[] = [
  (text) => text.slice(0, 100).toLowerCase(),
  (text) => `${shapeOf(text).slice(0, 2)} ${text.length}`,
  (text) => [...new Set(shapeOf(text))].sort().join(""),
];

const byOrder = (a: Filled, b: Filled): number => (a < b ? -1 : a > b ? 1 : 0);

/** The widest gap between the cumulative shares of two sorted samples, as in the Kolmogorov-Smirnov test. */
function distance(a: readonly Filled[], b: readonly Filled[]): number {
  let widest = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const least = byOrder(a[i], b[j]) < 0 ? a[i] : b[j];
    while (i < a.length && !(a[i] > least)) i++;
    while (j < b.length && !(b[j] > least)) j++;
    widest = Math.max(widest, Math.abs(i / a.length - j / b.length));
  }
  return widest;
}
