import type { Message } from "../messages/message.js";
import type { Dataset } from "../settings/settings.js";
import { toJson } from "../values/column-types.js";
import type { Carried } from "../values/value.js";
import type { Draft, SampleRow } from "./draft.js";

/** A row's values by column name. Columns that it does not carry are left out, and `bad` ones keep their text. */
export function valuesOf(
  { columns }: Dataset,
  row: readonly Carried[],
  bad: readonly Message[] = [],
): Record<string, unknown> {
  return Object.fromEntries(
    columns.flatMap(({ name, type }, position) => {
      const value = row[position];
      if (value === undefined) return [];
      return [[name, bad.some(({ column }) => column === name) ? String(value ?? "") : toJson(type, value)]];
    }),
  );
}

/** A record's rows from a batch's flat list. One that was rejected before its cells were read has a row with no values. */
export function sampleRows({ line, notes = [] }: Draft, dataset: Dataset, values: readonly Carried[]): SampleRow[] {
  const problems = notes.filter(({ severity }) => severity === "ERROR");
  const width = dataset.columns.length + 1;
  return Array.from({ length: Math.max(values.length / width, 1) }, (_, row) => {
    const own = values.slice(row * width + 1, (row + 1) * width);
    return { line, dataset: dataset.name, values: valuesOf(dataset, own, problems), problems };
  });
}
