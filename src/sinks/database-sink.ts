import { type Batch, eachAccepted } from "../pipeline/batch.js";
import type { Layout } from "../pipeline/layout.js";
import type { RowCounts } from "../reports/report.js";
import type { Tally } from "../reports/reporter.js";
import { datasetsOf } from "../settings/settings.js";
import type { Value } from "../values/value.js";
import type { Sink } from "./sink.js";
import { Part, type Stage } from "./staged-rows.js";

/** Stages rows that have no key, as they arrive. */
export class DatabaseSink implements Sink {
  readonly takesGrids: boolean = true;
  /** Parents come before their children. */
  parts: Part[];
  protected readonly widths: number[];

  constructor(
    protected readonly stage: Stage,
    protected readonly layout: Layout,
    protected readonly tally: Tally,
  ) {
    this.parts = datasetsOf(layout.provider).map((dataset) => new Part(stage, stage.store.tableOf(dataset)));
    this.widths = layout.types.map(({ dataset }) => dataset.columns.length);
  }

  async write(batch: Batch, file: number): Promise<void> {
    if (this.parts.length === 1) await this.parts[0].append(batch.values as Value[], file, batch.grid);
    else await this.appendKeyless(batch, file);
    await this.count(batch, file);
  }

  async flush(): Promise<void> {
    for (const part of this.parts) await part.flush();
  }

  async settle(): Promise<void> {
    await Promise.allSettled(this.parts.map((part) => part.flush()));
  }

  rowCounts(): RowCounts {
    const total = (name: keyof Part["counts"]) => this.parts.reduce((sum, { counts }) => sum + counts[name], 0);
    return {
      insertedCount: total("inserted"),
      updatedCount: total("updated"),
      unchangedCount: total("unchanged"),
      deletedCount: total("deleted"),
    };
  }

  protected async appendKeyless(batch: Batch, file: number): Promise<void> {
    for (const part of this.parts.filter(({ table }) => table.dataset.key.length === 0)) {
      const values: Value[] = [];
      eachAccepted(batch, this.widths, ({ line, type = 0 }, rows) => {
        if (this.layout.types[type].dataset === part.table.dataset)
          for (const row of rows) values.push(line, ...(row as Value[]));
      });
      await part.append(values, file);
    }
  }

  protected count(batch: Batch, file: number): Promise<void> {
    Object.assign(this.tally.report, this.rowCounts());
    return this.tally.add(batch, file);
  }
}
