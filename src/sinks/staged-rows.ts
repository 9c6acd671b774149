import type { Table } from "../db/dataset-table.js";
import { type Appender, rowAppender } from "../db/imports/staging.js";
import type { Store } from "../db/store.js";
import type { Grid } from "../formats/csv/grid.js";
import type { Value } from "../values/value.js";

/** The run on whose behalf rows are staged. */
export interface Staging {
  readonly store: Store;
  readonly runId: number;
  readonly providerId: number;
  /** A dry run stages only what it needs for checking keys. */
  readonly dryRun: boolean;
}

/** What one run stages in one dataset. The counts are net: a row added and removed again in one file is in none. */
export class StagedRows {
  readonly counts = {
    /** Rows that it stores, and earlier rows that it marks: the provider's own, and reference rows. */
    added: 0,
    retired: 0,
    retiredPopulated: 0,
    /** As the report has them. */
    inserted: 0,
    updated: 0,
    unchanged: 0,
    deleted: 0,
    /** Live keys that a whole stock has sent again, and so does not delete. */
    resent: 0,
  };
  readonly rows: Appender;

  constructor(
    protected readonly staging: Staging,
    readonly table: Table,
  ) {
    this.rows = rowAppender(staging.store.engine, staging.runId, staging.providerId, table);
  }

  /** Adds rows of a dataset with no key, each as its line and then its values. */
  async append(values: readonly Value[], file: number, grid?: Grid): Promise<void> {
    const count = values.length / (this.table.slots.length + 1);
    this.counts.added += count;
    this.counts.inserted += count;
    if (this.staging.dryRun) return;
    await this.rows.set("_file", file);
    await this.rows.append(values, grid);
  }

  flush(): Promise<void> {
    return this.rows.flush();
  }
}
