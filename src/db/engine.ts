import type { RawBuilder } from "kysely";
import type { Grid } from "../formats/csv/grid.js";
import type { ColumnType } from "../values/column-types.js";
import type { Integer, Value } from "../values/value.js";
import type { View } from "./schema/view.js";
import type { Db } from "./tables.js";

export type Sql<T = unknown> = RawBuilder<T>;

export interface TypedSql {
  readonly sql: Sql;
  readonly type: ColumnType;
}

export interface BulkTable {
  readonly name: string;
  /** Columns with one value for every row. */
  readonly constants: Readonly<Record<string, number>>;
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
  /** A column with an index that rows enter at any place, if it has one. */
  readonly index?: string;
  /** Whether it has the index of a key. */
  readonly isKeyed?: boolean;
}

/** Inserts rows in short transactions of their own. Between them it holds no lock and no connection. */
export interface BulkWriter {
  /**
   * Takes rows as one flat list, and numbers their `_id` from `firstId`, which goes on from the last. With a grid, a
   * number in a text or date column stands for that cell. It resolves once there is room for more.
   */
  write(firstId: Integer, values: readonly Value[], grid?: Grid): Promise<void>;
  /** Resolves once everything is written, or else rejects once nothing is under way. */
  flush(): Promise<void>;
}

export interface ExportCell extends TypedSql {
  /** What to make harmless to a spreadsheet: all of a text, or only the inside of JSON. */
  readonly guard?: "text" | "json";
}

export interface ExportQuery {
  /** Expressions for the cells of a CSV record. Without a `delimiter`, the one expression is a line as it stands. */
  readonly cells: readonly ExportCell[];
  readonly delimiter?: string;
  /** The query from its `from` on. */
  readonly rest: Sql;
  /** Whether it has a bounded number of rows. */
  readonly isSegment: boolean;
}

/** The SQL that differs between engines. Each piece gives the same result on both. */
export interface Dialect {
  readonly columnTypes: Readonly<Record<ColumnType | "serial" | "id", string>>;
  /** The database's clock, in milliseconds. */
  readonly now: Sql<number>;
  /** The most columns that a table and a key may have. */
  readonly mostColumns: { readonly table: number; readonly key: number };
  /** Puts a view in the place of an earlier one, and keeps what others have granted on it or built on it. */
  replaceView(db: Db, formerName: string, view: View): Promise<void>;
  hasTable(name: string): Sql<{ found: number }>;
  /** A column in a form that can be compared, sorted and grouped. */
  comparable(column: TypedSql): Sql;
  contains(text: Sql, lowerCasePart: string): Sql<boolean>;
  /** A value as a file has it. */
  asText(column: TypedSql): Sql<string>;
  jsonString(text: Sql): Sql<string>;
  /** Gathers a column's values as UTF-8, with NUL between them and nulls left out. A flag is 1 or 0. */
  joinedBytes(column: TypedSql): Sql<Uint8Array | null>;
  /** The sum of a column of integers or decimals, as the text of a number that no rounding has touched. */
  exactSum(column: TypedSql): Sql<string | null>;
  /** The day of a date or time, as `2024-03-25`, in UTC. */
  dayOf(column: TypedSql): Sql<string>;
  /** Always true. A query that may look at many rows `t` tests it first, or else it may not be able to stop. */
  readonly stoppable: Sql<boolean>;
  /** The value is one of those that the query gives. They are found once, and each is then sought in an index. */
  isAmong(value: Sql, query: Sql): Sql<boolean>;
  /** A table `k` of these tuples, with the columns `n` (from 0) and `k0`, `k1` and so on. */
  tuples(types: readonly ColumnType[], tuples: readonly (readonly Value[])[]): Sql;
  /** Joins `table` as `t` to what stands before, seeking its rows once for each outer row whatever the statistics say. */
  probe(table: string, on: Sql<boolean>): Sql;
}

/** A database. A transaction is durable once it commits. Every failure of the database is a `StorageError`. */
export interface Engine {
  /** For queries that may be slow. It must not be used inside a transaction, since it may be the same connection. */
  readonly read: Db;
  readonly write: Db;
  readonly dialect: Dialect;
  /** Where to spool, if the engine has a natural place. */
  readonly folder: string | undefined;
  /**
   * Runs a query and gives its rows as lists, which is several times quicker than as objects.
   * An import's `lookup` waits neither for slow reads nor for a write.
   *
   * A `read` fails with a `StorageError` if no connection comes free within `waitSeconds`, or if it runs past
   * `querySeconds`. When `signal` fires it stops waiting or working, and rejects with the signal's reason.
   */
  lists(query: Sql, purpose: "read" | "lookup", signal?: AbortSignal): Promise<Value[][]>;
  bulkWriter(table: BulkTable): BulkWriter;
  /**
   * Gives the query's lines to `write`, in chunks that may end anywhere and are the caller's to keep. It holds a
   * connection meanwhile, so `write` must not wait for a client. It ends as a `read` does, or with what `write` throws.
   */
  exportTo(query: ExportQuery, write: (chunk: Buffer) => Promise<void>, signal: AbortSignal): Promise<void>;
  /** Changes when another server takes over the database, which may lack the last writes. Not if none ever can. */
  readonly serverStamp?: (db: Db) => Promise<string | undefined>;
  /** Keeps other servers from changing the schema until the transaction ends. */
  lockSchema(transaction: Db): Promise<void>;
  /** Leaves nothing of deleted values in the database's files, where the engine can see to that. */
  scrub(signal: AbortSignal): Promise<void>;
  close(): Promise<void>;
}
