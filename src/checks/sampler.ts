import type { Batch } from "../pipeline/batch.js";
import type { Layout } from "../pipeline/layout.js";
import { type Dataset, datasetsOf } from "../settings/settings.js";
import { TYPES } from "../values/column-types.js";
import type { Carried } from "../values/value.js";
import { RowSample } from "./row-sample.js";

/** Samples the rows of an import as they pass, dataset by dataset. */
export class Sampler {
  readonly samples: ReadonlyMap<Dataset, RowSample>;

  constructor(private readonly layout: Layout) {
    this.samples = new Map(datasetsOf(layout.provider).map((one) => [one, new RowSample(one.columns.length)]));
  }

  add(batch: Batch): void {
    const { types } = this.layout;
    if (types.length === 1 && !types[0].actions) {
      const { dataset } = types[0];
      this.offer(batch, dataset, 0, batch.values.length / (dataset.columns.length + 1));
      return;
    }
    let start = 0;
    for (const { fate, type = 0, action, inputs } of batch.records) {
      if (fate) continue;
      const { dataset } = types[type];
      const count = inputs?.length ?? 1;
      if (action !== "delete") this.offer(batch, dataset, start, count);
      start += count * (dataset.columns.length + 1);
    }
  }

  private offer({ values, grid }: Batch, dataset: Dataset, start: number, count: number): void {
    const { columns } = dataset;
    this.samples.get(dataset)?.offer(count, (index): Carried[] => {
      const first = start + index * (columns.length + 1) + 1;
      return columns.map(({ type }, at) => {
        const value = values[first + at];
        const { shortcut } = TYPES[type];
        const isCell = grid && typeof value === "number" && (shortcut === "text" || shortcut === "date");
        return isCell ? grid.bytes.toString("utf8", grid.starts[value], grid.ends[value]) : value;
      });
    });
  }
}
