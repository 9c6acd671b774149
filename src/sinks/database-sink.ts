import { type Batch, eachAccepted } from "../pipeline/batch.js";
import type { Layout } from "../pipeline/layout.js";
import type { RowCounts } from "../reports/report.js";
import type { Counted, Reporter } from "../reports/reporter.js";
import { datasetsOf } from "../settings/settings.js";
import type { Value } from "../values/value.js";
import type { Sink } from "./sink.js";
import { StagedRows, type Staging } from "./staged-rows.js";

/** Stages rows that have no key, as they arrive. */
export class DatabaseSink implements Sink {
  readonly takesGrids: boolean = true;
  /** Parents come before their children. */
  datasets: StagedRows[];
  protected readonly widths: number[];

  constructor(
    protected readonly staging: Staging,
    protected readonly layout: Layout,
    protected readonly reporter: Reporter,
  ) {
    this.datasets = datasetsOf(layout.provider).map(
      (dataset) => new StagedRows(staging, staging.store.tableOf(dataset)),
    );
    this.widths = layout.types.map(({ dataset }) => dataset.columns.length);
  }

  async write(batch: Batch, file: number): Promise<void> {
    if (this.datasets.length === 1) await this.datasets[0].append(batch.values as Value[], file, batch.grid);
    else await this.appendKeyless(batch, file);
    await this.count(batch, file);
  }

  async flush(): Promise<void> {
    for (const staged of this.datasets) await staged.flush();
  }

  async finish(): Promise<void> {}

  async settle(): Promise<void> {
    await Promise.allSettled(this.datasets.map((staged) => staged.flush()));
  }

  rowCounts(): RowCounts {
    const total = (name: keyof StagedRows["counts"]) =>
      this.datasets.reduce((sum, { counts }) => sum + counts[name], 0);
    return {
      insertedCount: total("inserted"),
      updatedCount: total("updated"),
      unchangedCount: total("unchanged"),
      deletedCount: total("deleted"),
    };
  }

  protected async appendKeyless(batch: Batch, file: number): Promise<void> {
    for (const staged of this.datasets.filter(({ table }) => table.dataset.key.length === 0)) {
      const values: Value[] = [];
      eachAccepted(batch, this.widths, ({ line, type = 0 }, rows) => {
        if (this.layout.types[type].dataset === staged.table.dataset)
          for (const row of rows) values.push(line, ...(row as Value[]));
      });
      await staged.append(values, file);
    }
  }

  protected count(batch: Counted, file: number): Promise<void> {
    Object.assign(this.reporter.report, this.rowCounts());
    return this.reporter.add(batch, file);
  }
}
