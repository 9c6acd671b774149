import type { Parsed, Parser } from "../../values/value.js";
import { clean } from "../cell-parser.js";
import type { Draft } from "../draft.js";
import type { Layout } from "../layout.js";
import { parseInThread } from "./thread.js";

/** No word for null is this long, so the type's own parser has the only say on such a text. */
const LONG = 10_000;
/** This much of the slowest JSON takes about 20 ms. */
const MOST_IN_PLACE = 128 * 1024;

/** Node.js parses a JSON value in one step, of up to 150 ms for a megabyte. So long ones are parsed ahead, on a thread. */
export class LongJson {
  /** For each record type, the positions of its JSON columns. */
  private readonly columns: number[][];
  private known = new Map<string, Parsed>();

  constructor(
    { types }: Layout,
    /** For each column, where its cell is. */
    private readonly cellOf: readonly number[],
  ) {
    this.columns = types.map(({ dataset }) => dataset.columns.flatMap(({ type }, at) => (type === "json" ? [at] : [])));
  }

  /** A JSON column's parser, which uses what was parsed ahead. */
  around(parse: Parser): Parser {
    return (cell) => (cell.length > LONG ? this.known.get(cell) : undefined) ?? parse(cell);
  }

  /** Prepares for these records, and forgets those before. */
  async parseAhead(records: readonly Draft[]): Promise<void> {
    if (this.columns.every((columns) => columns.length === 0)) return;
    const cells = records.flatMap((record) => this.cellsOf(record)).filter(isLong);
    const isMuch = cells.reduce((sum, cell) => sum + cell.length, 0) > MOST_IN_PLACE;
    const parsed = isMuch ? await parseInThread(cells.map((cell) => clean(cell, true))) : [];
    this.known = new Map(parsed.map((result, at) => [cells[at], result]));
  }

  private cellsOf({ fate, type = 0, cells, inputs }: Draft): string[] {
    const columns = fate ? [] : this.columns[type];
    if (!inputs) return columns.map((position) => cells[this.cellOf[position]] ?? "");
    return inputs.flatMap((row) => columns.flatMap((position) => row[position] ?? []));
  }
}

const isLong = (cell: string): boolean => cell.length > LONG && clean(cell, true).length > LONG;
