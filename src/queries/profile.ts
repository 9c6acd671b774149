import { positionOf } from "../db/rows/filter.js";
import { countRows } from "../db/rows/page.js";
import { profileColumn } from "../db/rows/profile.js";
import type { ColumnProfile, ColumnType, Profile } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { toJson } from "../values/column-types.js";
import { type RowQuery, select, tableFor } from "./select.js";

/** Columns are read one after another, so that a profile takes one connection and leaves the rest to other queries. */
export async function readProfile(
  services: Services,
  query: RowQuery & { columns?: readonly string[] | null },
): Promise<Profile> {
  const table = await tableFor(services, query);
  const { dataset } = table;
  const positions = new Set(query.columns?.map((name) => positionOf(dataset, name)) ?? dataset.columns.keys());
  const selection = await select(services, table, query);
  const rowCount = await countRows(selection);
  const columns: ColumnProfile[] = [];
  for (const position of positions) {
    const { name, type } = dataset.columns[position];
    const { filledCount, distinctCount, min, max, topValues, histogram } = await profileColumn(selection, position);
    columns.push({
      name,
      type: type.toUpperCase() as ColumnType,
      nullCount: rowCount - filledCount,
      distinctCount,
      min: toJson(type, min),
      max: toJson(type, max),
      topValues: topValues.map(({ value, count }) => ({ value: toJson(type, value), count })),
      histogram: histogram.map(({ from, to, count }) => ({ from: toJson(type, from), to: toJson(type, to), count })),
    });
  }
  return { dataset: dataset.name, rowCount, columns };
}
