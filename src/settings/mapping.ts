import * as z from "zod";
import type { Path } from "./explain.js";
import { nameKey, noSuchColumn } from "./names.js";
import type { Dataset } from "./settings.js";
import type { SettingsSource } from "./source.js";

/** Where cells go. A `source` is a name in the header, or `cell 3` for a position. A null `column` drops it. */
export type Mapping = { source: string; column: string | null }[];

const MOST_ENTRIES = 2000;
const LONGEST_NAME = 1000;

const entryName = z.string().trim().min(1).max(LONGEST_NAME);

export const mappingSchema = z
  .array(z.strictObject({ source: entryName, column: entryName.nullable().default(null) }))
  .max(MOST_ENTRIES);

/** A provider's `aliases`, as a mapping. */
export function buildAliases(
  aliases: Readonly<Record<string, string | readonly string[]>>,
  dataset: Dataset,
  path: Path,
  source: SettingsSource,
): Mapping {
  const columns = new Map<string, string>();
  return Object.entries(aliases).flatMap(([given, names]) => {
    const position = dataset.positions.get(given);
    if (position === undefined) source.fail([...path, given], noSuchColumn(given, dataset.columns));
    const column = dataset.columns[position].name;
    return [names].flat().map((name) => {
      const other = columns.get(name.toLowerCase()) ?? column;
      if (nameKey(other) !== nameKey(column))
        source.fail([...path, given], `"${name}" already names the column "${other}". Choose another name.`);
      columns.set(name.toLowerCase(), column);
      return { source: name, column };
    });
  });
}
