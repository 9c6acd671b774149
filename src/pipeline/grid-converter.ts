import type { Grid } from "../formats/csv/grid.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Column } from "../settings/settings.js";
import type { ColumnConventions } from "../values/column-conventions.js";
import { TYPES } from "../values/column-types.js";
import type { Conventions } from "../values/conventions.js";
import { mayBeGarbled, mayBeShortened } from "../values/damaged-text.js";
import { makeIsoDay } from "../values/quick-day.js";
import { quickNumberIn } from "../values/quick-number.js";
import { type Check, ruleCheck } from "../values/rules.js";
import type { TypeDescriptor } from "../values/type-descriptor.js";
import type { Parser } from "../values/value.js";
import { isProblem, type Parsed, type Value } from "../values/value.js";
import type { Batch } from "./batch.js";
import { cellParser } from "./cell-parser.js";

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
  private readonly values: Value[] = [null];
  /** Whether no cell of this grid can be garbled. */
  private isSound = true;

  constructor(
    columns: readonly Column[],
    positions: readonly number[],
    conventions: Conventions,
    options: ImportOptions,
  ) {
    this.readers = columns.map((column, position) => {
      const check = ruleCheck(column.type, column);
      const shortcut = shortcutFor(column, options.nulls !== undefined);
      const mostBytes = column.maxLength ?? Number.POSITIVE_INFINITY;
      const parse = cellParser(column, conventions, options);
      return { at: positions[position], shortcut, mostBytes, check, parse, own: conventions.of(column) };
    });
  }

  convert(grid: Grid): Batch | undefined {
    const { readers, values } = this;
    const { firstLine, length, width } = grid;
    this.isSound = !mayBeGarbled(grid.bytes, grid.ends[length * width - 1]);
    let count = 0;
    for (let row = 0; row < length; row++) {
      values[count++] = firstLine + row;
      for (let position = 0; position < readers.length; position++) {
        const reader = readers[position];
        const value = reader.at < 0 ? reader.parse("") : this.read(grid, row * width + reader.at, reader);
        if (isProblem(value)) return undefined;
        values[count++] = value;
      }
    }
    values.length = count;
    return { records: [], values, messages: [], grid };
  }

  private read(grid: Grid, cell: number, { shortcut, mostBytes, check, parse, own }: Reader): Parsed {
    if (shortcut === "text") {
      const end = grid.ends[cell];
      const isPlain = grid.isBare[cell] === 1 && end - grid.starts[cell] <= mostBytes;
      if (isPlain && this.isSound && !mayBeShortened(grid.bytes, end)) return cell;
    } else if (shortcut === "date") {
      if (makeIsoDay(grid.bytes, grid.starts[cell], grid.ends[cell], own)) return cell;
    } else if (shortcut !== undefined) {
      const isWhole = shortcut === "integer";
      const number = quickNumberIn(grid.bytes, grid.starts[cell], grid.ends[cell], own, isWhole);
      if (number !== undefined) return check?.(number) ?? number;
    }
    return parse(grid.cell(cell));
  }
}

/** Rules on text and dates need the text, but for `maxLength`, and a provider's own null word may look like a value. */
function shortcutFor(column: Column, hasOwnNulls: boolean): Reader["shortcut"] {
  const { shortcut } = TYPES[column.type];
  const hasRules = ruleCheck(column.type, { ...column, maxLength: undefined }) !== undefined;
  if (hasRules && (shortcut === "text" || shortcut === "date")) return undefined;
  return hasOwnNulls && shortcut !== "text" ? undefined : shortcut;
}
