import type { Key } from "../../db/rows/by-key.js";
import type { Grid } from "../../formats/csv/grid.js";
import type { Draft } from "../../pipeline/draft.js";
import type { Action } from "../../settings/settings.js";
import type { Carried, Value } from "../../values/value.js";
import { type Applying, refuseDuplicate } from "./apply-action.js";
import type { Entry } from "./key-states.js";
import type { KeyedRows } from "./keyed-rows.js";
import { HASH_WORDS, isNumeric } from "./row-hasher.js";

/**
 * Inserts or upserts the rows of a grid, whose cells stay bytes. They carry every column and have no parent, so the only
 * thing that can be wrong with one is its key. It gives the records that it has rejected for that.
 */
export async function applyGrid(
  staged: KeyedRows,
  grid: Grid,
  values: readonly Carried[],
  action: Action,
  applying: Applying,
): Promise<Draft[]> {
  const { hasher, table } = staged;
  const width = table.slots.length + 1;
  const keyAt = (row: number): Key =>
    table.dataset.key.map((position) => {
      const value = values[row * width + 1 + position] as Value;
      if (typeof value !== "number" || isNumeric(table.dataset.columns[position])) return value;
      // The bytes of a date have been rewritten in ISO 8601.
      return grid.bytes.toString("utf8", grid.starts[value], grid.ends[value]);
    });
  hasher.addRows(values, width, grid);
  const hashes = hasher.take();
  await staged.liveKeys.load(hashes, keyAt);
  const rejected = writeRows(staged, hashes, values, action === "insert", applying.file).map(({ row, entry }) => {
    const record = grid.record(row);
    refuseDuplicate(record, staged, keyAt(row), entry, applying);
    return record;
  });
  await staged.store(applying.file, grid);
  return rejected;
}

function writeRows(staged: KeyedRows, hashes: Int32Array, values: readonly Carried[], isInsert: boolean, file: number) {
  const { states, table } = staged;
  const width = table.slots.length + 1;
  const duplicates: { row: number; entry: Entry }[] = [];
  for (let row = 0, at = 0; at < values.length; row++, at += width) {
    const entry = states.find(hashes, row * HASH_WORDS);
    if (isInsert && staged.exists(entry)) duplicates.push({ row, entry });
    else staged.write(entry, values, at + 1, values[at] as number, file);
  }
  return duplicates;
}
