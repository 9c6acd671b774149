import { free } from "../../concurrency/free.js";
import { columnValues } from "../../db/rows/column-values.js";
import type { Selection } from "../../db/rows/selection.js";
import { ImportFailure, RequestError } from "../../messages/errors.js";
import { ColumnTally, type Statistics } from "./column-tally.js";
import { ValueCounts } from "./value-counts.js";

/** The statistics of these columns, from one reading of them. In SQL each would take a scan and a sort of its own. */
export async function scanColumns(
  selection: Selection,
  positions: readonly number[],
  tempDir: string,
): Promise<{ rowCount: number; columns: Statistics[] }> {
  const { table, reader } = selection;
  const tallies = positions.map((position) => new ColumnTally(table.dataset.columns[position].type));
  const counts = new ValueCounts(tempDir, positions.length);
  let rowCount = 0;
  try {
    for await (const { rows, columns } of columnValues(selection, positions)) {
      rowCount += rows;
      for (const [column, values] of columns.entries()) {
        if (values === null) continue;
        counts.add(column, values, tallies[column].hasBins ? tallies[column] : undefined);
        free(values);
      }
      await counts.flush();
    }
    await counts.drain(
      (column, bytes, start, end, count) => tallies[column].count(bytes, start, end, count),
      reader.signal,
    );
  } catch (error) {
    throw error instanceof ImportFailure ? new RequestError("LIMIT_EXCEEDED", error.message) : error;
  } finally {
    await counts.close();
  }
  return { rowCount, columns: tallies.map((tally) => tally.statistics(rowCount)) };
}
