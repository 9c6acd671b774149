import { SetupError } from "../../messages/errors.js";
import type { ColumnType } from "../../values/column-types.js";
import { marksTable, rowsTable } from "../dataset-table.js";
import type { Dialect } from "../engine.js";
import { keyIndexColumns } from "../keys/key-index.js";

export interface StoredColumn {
  name: string;
  type: ColumnType;
  slot: string;
}

/** What a dataset's table holds. Columns that the settings no longer name stay listed, with their data. */
export interface StoredDataset {
  columns: StoredColumn[];
  slotsUsed: number;
  key: string[];
  keyedAt: number;
  /** The statement that made the key's index. Format 1 has none, and an index of another shape. */
  keyIndex?: string;
  indexes: string[];
  /** The statement that makes its view, which both engines take. */
  view: string;
}

/** PostgreSQL's indexes take 32 columns, and two of ours come before the key. */
const KEY_COLUMNS_IN_INDEX = 30;

export function tablesSql({ columnTypes }: Dialect, datasetId: number, columns: readonly StoredColumn[]): string[] {
  const { id, integer } = columnTypes;
  const [rows, marks] = [rowsTable(datasetId), marksTable(datasetId)];
  const own = ["_provider", "_file", "_line", "_before"].map((column) => `${column} ${integer}`);
  const list = [...own, ...columns.map(({ slot, type }) => `${slot} ${columnTypes[type]}`)];
  return [
    `create table ${rows} (_id ${id}, ${list.join(", ")})`,
    `create table ${marks} (_id ${id}, row_id ${integer} not null)`,
    `create index ${marks}_row on ${marks} (row_id)`,
  ];
}

export function refuseLongKey({ mostColumns }: Dialect, dataset: string, key: readonly string[]): void {
  if (key.length <= mostColumns.key) return;
  throw new SetupError(
    `The key of ${dataset} has ${key.length} columns, and in this database a key may have at most ${mostColumns.key} columns. Nothing was changed. Choose a shorter key, or join several columns into one with an expression.`,
  );
}

/** Not unique: the old and new versions of a key stand side by side. */
export function keyIndexSql(datasetId: number, key: readonly string[]): string {
  const rows = rowsTable(datasetId);
  return `create index ${rows}_key on ${rows} (${keyIndexColumns(key.slice(0, KEY_COLUMNS_IN_INDEX))})`;
}

export function columnIndexSql(datasetId: number, slot: string): string {
  const rows = rowsTable(datasetId);
  return `create index ${rows}_${slot} on ${rows} (${slot})`;
}
