import type { Value } from "../../values/value.js";
import type { Dialect } from "../engine.js";
import type { Db } from "../tables.js";

/** The size of the batches in which rows are read. Larger ones outlive the young heap, and cost more to collect. */
export const BATCH_BYTES = 128 * 1024;

export interface TableShape {
  readonly name: string;
  readonly columns: readonly string[];
}

/** One side of a copy: a single connection with no time limits, which migrates nothing and takes no lease. */
export interface Endpoint {
  readonly db: Db;
  readonly dialect: Dialect;
  /** As an `Engine` has it. */
  readonly folder: string;
  /** A source's transaction sees one state to its end. A target's keeps out servers and other copies. */
  begin(): Promise<void>;
  commit(): Promise<void>;
  /** Every table, ours or not. */
  tables(): Promise<TableShape[]>;
  /** Gives all of a table's rows, in any order, with their values as an `Engine` gives them. */
  read(table: TableShape, take: (rows: Value[][]) => Promise<void>): Promise<void>;
  write(table: TableShape, rows: readonly Value[][]): Promise<void>;
  /** The last id that each table has given out. It may be of an entry that is gone, and must not come again. */
  counters(): Promise<Map<string, number>>;
  setCounter(table: string, last: number): Promise<void>;
  /** Rolls back what was not committed. With `isFailure`, a file that was made for the copy is removed. */
  close(isFailure: boolean): Promise<void>;
}

export type Side = "source" | "target";
