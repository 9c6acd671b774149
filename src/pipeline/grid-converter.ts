import type { Grid } from "../formats/csv/grid.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Column } from "../settings/settings.js";
import type { ColumnConventions } from "../values/column-conventions.js";
import { TYPES } from "../values/column-types.js";
import type { Conventions } from "../values/conventions.js";
import { mayBeGarbled, mayBeShortened } from "../values/damaged-text.js";
import { makeIsoDay } from "../values/quick-day.js";
import { digitsIn, quickNumberIn } from "../values/quick-number.js";
import { type Check, ruleCheck } from "../values/rules.js";
import type { TypeDescriptor } from "../values/type-descriptor.js";
import { type Carried, isProblem, type Parser } from "../values/value.js";
import type { Batch } from "./batch.js";
import { cellParser } from "./cell-parser.js";

/** An integer, which is quicker to compare than infinity. */
const NO_LIMIT = 2 ** 30 - 1;

interface Reader {
  /** The position of its cell, or -1. */
  readonly at: number;
  /** Set if most of its cells can be read without a string being made of each. */
  readonly shortcut: TypeDescriptor["shortcut"];
  /** Text of no more bytes than this is within its `maxLength`, which every key and index has. */
  readonly mostBytes: number;
  readonly check: Check | undefined;
  readonly parse: Parser;
  readonly own: ColumnConventions;
}

/** Converts a grid in which every cell simply gives a value. Whatever needs a message is left to the `Converter`. */
export class GridConverter {
  private readonly readers: Reader[];
  /** It is filled anew for each grid, since a list that never grows is quicker. */
  private readonly values: Carried[] = [null];

  constructor(
    columns: readonly Column[],
    positions: readonly number[],
    conventions: Conventions,
    options: ImportOptions,
  ) {
    this.readers = columns.map((column, position) => {
      const check = ruleCheck(column.type, column);
      const shortcut = positions[position] < 0 ? undefined : shortcutFor(column, options.nulls !== undefined);
      const mostBytes = column.maxLength ?? NO_LIMIT;
      const parse = cellParser(column, conventions, options);
      return { at: positions[position], shortcut, mostBytes, check, parse, own: conventions.of(column) };
    });
  }

  convert(grid: Grid): Batch | undefined {
    const { readers, values } = this;
    const { firstLine, length, width } = grid;
    const step = readers.length + 1;
    while (values.length < length * step) values.push(null);
    values.length = length * step;
    for (let row = 0; row < length; row++) values[row * step] = firstLine + row;
    const isSound = !mayBeGarbled(grid.bytes, grid.ends[length * width - 1]);
    // A loop for each column is quicker than one that asks each cell for its kind.
    readers.forEach((reader, position) => {
      const { shortcut } = reader;
      if (shortcut === undefined || (shortcut === "text" && !isSound)) this.leave(position + 1, step);
      else if (shortcut === "text") this.readTexts(grid, reader, position + 1, step);
      else if (shortcut === "date") this.readDays(grid, reader, position + 1, step);
      else this.readNumbers(grid, reader, position + 1, step);
    });
    return this.parseLeft(grid, step) ? { records: [], values, messages: [], grid } : undefined;
  }

  // Each of these fills one column of `values`, from its place `first`. What needs the full rules is left undefined.

  private leave(first: number, step: number): void {
    const { values } = this;
    for (let to = first; to < values.length; to += step) values[to] = undefined;
  }

  private readTexts(grid: Grid, { at, mostBytes }: Reader, first: number, step: number): void {
    const { values } = this;
    const { bytes, starts, ends, isBare, width } = grid;
    for (let to = first, cell = at; to < values.length; to += step, cell += width) {
      const isPlain = isBare[cell] === 1 && ends[cell] - starts[cell] <= mostBytes;
      values[to] = isPlain && !mayBeShortened(bytes, ends[cell]) ? cell : undefined;
    }
  }

  private readDays({ bytes, starts, ends, width }: Grid, { at, own }: Reader, first: number, step: number): void {
    const { values } = this;
    for (let to = first, cell = at; to < values.length; to += step, cell += width)
      values[to] = makeIsoDay(bytes, starts[cell], ends[cell], own) ? cell : undefined;
  }

  private readNumbers(grid: Grid, { at, own, shortcut, check }: Reader, first: number, step: number): void {
    const { values } = this;
    const { bytes, starts, ends, width } = grid;
    const isWhole = shortcut === "integer";
    for (let to = first, cell = at; to < values.length; to += step, cell += width) {
      const digits = isWhole ? digitsIn(bytes, starts[cell], ends[cell]) : -1;
      const number = digits >= 0 ? digits : quickNumberIn(bytes, starts[cell], ends[cell], own, isWhole);
      values[to] = number !== undefined && check?.(number) === undefined ? number : undefined;
    }
  }

  /** The full rules read cells in the file's order, since the first evidence settles how dates and numbers are spelled. */
  private parseLeft(grid: Grid, step: number): boolean {
    const { readers, values } = this;
    for (let to = 0; to < values.length; to++) {
      if (values[to] !== undefined) continue;
      const { at, parse } = readers[(to % step) - 1];
      const value = parse(at < 0 ? "" : grid.cell(Math.floor(to / step) * grid.width + at));
      if (isProblem(value)) return false;
      values[to] = value;
    }
    return true;
  }
}

/** Rules on text and dates need the text, but for `maxLength`, and a provider's own null word may look like a value. */
function shortcutFor(column: Column, hasOwnNulls: boolean): Reader["shortcut"] {
  const { shortcut } = TYPES[column.type];
  const hasRules = ruleCheck(column.type, { ...column, maxLength: undefined }) !== undefined;
  if (hasRules && (shortcut === "text" || shortcut === "date")) return undefined;
  return hasOwnNulls && shortcut !== "text" ? undefined : shortcut;
}
