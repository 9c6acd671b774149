import { sql } from "kysely";
import type { Dataset } from "../settings/settings.js";
import type { TypedSql } from "./engine.js";

/** Where a dataset is stored. Columns are numbered slots, so no user's text names anything but the view. */
export interface Table {
  readonly id: number;
  readonly dataset: Dataset;
  /** The name of each of the dataset's columns in the table. */
  readonly slots: readonly string[];
  readonly revision: number;
  /** The sequence number at which its key last changed. Earlier states may not fit the key. */
  readonly keyedAt: number;
}

/** Columns: `_id`, `_provider`, `_file`, `_line`, `_before` and the slots. */
export const rowsTable = (datasetId: number): string => `intake_rows_${datasetId}`;

/** Each entry says that its run retires the row `row_id`. It counts only while that run is published. */
export const marksTable = (datasetId: number): string => `intake_marks_${datasetId}`;

/** `_before` is the id of the row that this one changes, null if it is new, and this if a `REPLACE` sent it unchanged. */
export const UNCHANGED = 0;

export const columnOf = ({ slots, dataset }: Table, position: number, alias = "t"): TypedSql => ({
  sql: sql.ref(`${alias}.${slots[position]}`),
  type: dataset.columns[position].type,
});
