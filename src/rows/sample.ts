import type { Dataset } from "../settings/settings.js";
import type { Message } from "../support/message.js";
import { toJson } from "../values/value.js";
import type { Carried } from "./batch.js";

/** A record as it would be stored. */
export interface SampleRow {
  line: number;
  dataset: string;
  values: Record<string, unknown>;
  /** Why it would be rejected. */
  problems: Message[];
}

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
