import type { Grid } from "../../formats/csv/grid.js";
import { codeOf, ImportFailure } from "../../messages/errors.js";
import type { Value } from "../../values/value.js";
import type { BulkTable, BulkWriter } from "../engine.js";

const ROW_BYTES = 8160;
/** The most that a row's header and our own columns take. */
const OWN_BYTES = 320;
/** Text up to this size stays in its row. Longer text can move out, and then leaves a pointer. */
const INLINE_BYTES = 24;
const POINTER_BYTES = 18;

function sizeOf(value: Value, grid: Grid | undefined, isText: boolean): number {
  if (value === null) return 0;
  if (!isText) return 8;
  const bytes =
    grid && typeof value === "number" ? grid.ends[value] - grid.starts[value] : Buffer.byteLength(String(value));
  return bytes < INLINE_BYTES ? bytes + 1 : POINTER_BYTES;
}

/**
 * A row must fit in one page, which a few hundred short texts can overfill. Only PostgreSQL can tell for sure, and it
 * does not know the file's lines, so this remembers the largest row to name it. Narrower tables are left as they are.
 */
export function namingWideRows(writer: BulkWriter, { columns }: BulkTable): BulkWriter {
  if (OWN_BYTES + columns.length * INLINE_BYTES <= ROW_BYTES) return writer;
  const isText = columns.map(({ type }) => type === "text" || type === "json");
  const lineAt = columns.findIndex(({ name }) => name === "_line");
  let largest = { bytes: 0, line: 0 };
  const explain = (error: unknown): never => {
    if (codeOf(error) !== "54000") throw error;
    const { line } = largest;
    const text = `The row of line ${line} is too big for PostgreSQL, where a row takes at most 8,160 bytes: 8 for each number, and up to ${INLINE_BYTES} for each text. Nothing was loaded. Keep fewer columns in the dataset, or split it in two.`;
    throw new ImportFailure("LIMIT_EXCEEDED", text, { line });
  };
  return {
    write(firstId, values, grid) {
      for (let start = 0; start < values.length; start += columns.length) {
        const bytes = isText.reduce((sum, flag, at) => sum + sizeOf(values[start + at], grid, flag), 0);
        if (bytes > largest.bytes) largest = { bytes, line: Number(values[start + lineAt]) };
      }
      return writer.write(firstId, values, grid).catch(explain);
    },
    flush: () => writer.flush().catch(explain),
  };
}
