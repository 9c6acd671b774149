import { sql } from "kysely";
import { Spill } from "../../files/spill.js";
import { ImportFailure, RequestError } from "../../messages/errors.js";
import { TYPES } from "../../values/column-types.js";
import { concat } from "../concat.js";
import type { Dialect, ExportCell, ExportQuery, Sql, TypedSql } from "../engine.js";
import { int } from "../ids.js";
import { cellAt } from "./origin.js";
import { fromAll, orderBy, type Segment, type Selection, segments } from "./selection.js";
import { readState } from "./state.js";

/** Segments start small, and grow to about this many bytes once the length of a line is known. */
const SEGMENT_BYTES = 1_500_000;
const FIRST_ROWS = 32;
const MOST_ROWS = 16_000;
/** Segments that the database works on at once, which gives it both cores. */
const AHEAD = 2;

export type LineFormat =
  | { readonly kind: "csv"; readonly delimiter: string; readonly raw: boolean }
  | { readonly kind: "object"; readonly labels: readonly string[] }
  | { readonly kind: "array" };

/**
 * The selection's rows as lines, in chunks that may end anywhere. A negative position is one of `ORIGIN_COLUMNS`.
 * Segments are read at the database's pace and wait in memory, or else in a temporary file, as a sorted export does.
 * So a slow reader holds no connection, and no snapshot but the pinned sequence number.
 */
export async function* exportLines(
  selection: Selection,
  positions: readonly number[],
  format: LineFormat,
  tempDir: string,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const { engine, reader, table, order, state } = selection;
  const columns = positions.map((position) => cellAt(table, position));
  const line = lineOf(engine.dialect, columns, format);
  const left = new AbortController();
  const stop = AbortSignal.any([signal, left.signal]);
  const pending: Promise<Spill>[] = [];
  let segmentRows = FIRST_ROWS;
  const start = async ({ from, order: sorted, rows }: Segment): Promise<Spill> => {
    const rest = sql`${from} ${sorted}`;
    const spill = new Spill(tempDir, 3 * SEGMENT_BYTES);
    let bytes = 0;
    const write = (chunk: Buffer) => {
      bytes += chunk.length;
      return spill.add(chunk);
    };
    try {
      await reader.inTurn(true, stop, () =>
        engine.exportTo({ ...line, rest, isSegment: order.length === 0 }, write, stop),
      );
      await readState(engine.read, selection, state);
      segmentRows = Math.min(MOST_ROWS, Math.ceil((rows * SEGMENT_BYTES) / bytes));
      return spill;
    } catch (error) {
      await spill.clear();
      throw error instanceof ImportFailure ? new RequestError("LIMIT_EXCEEDED", error.message) : error;
    }
  };
  async function* sendFirst(): AsyncGenerator<Buffer> {
    yield* (await pending[0]).drain();
    pending.shift();
  }
  try {
    for await (const segment of order.length > 0
      ? [{ from: fromAll(selection), order: orderBy(order), rows: state.count }]
      : segments(selection, undefined, () => segmentRows)) {
      const spill = start(segment);
      // Its failure is heard when its turn comes.
      spill.catch(() => {});
      if (pending.push(spill) > AHEAD) yield* sendFirst();
    }
    while (pending.length > 0) yield* sendFirst();
  } finally {
    left.abort();
    await Promise.allSettled(pending.map(async (spill) => (await spill).clear()));
  }
}

function lineOf(
  dialect: Dialect,
  columns: readonly TypedSql[],
  format: LineFormat,
): Pick<ExportQuery, "cells" | "delimiter"> {
  if (format.kind === "csv") {
    const { delimiter, raw } = format;
    const guarded = (cell: TypedSql): ExportCell => {
      const { encoding } = TYPES[cell.type];
      return !raw && (encoding === "text" || encoding === "json") ? { ...cell, guard: encoding } : cell;
    };
    return { cells: columns.map(guarded), delimiter };
  }
  const [open, close] = format.kind === "object" ? "{}" : "[]";
  const pieces = columns.flatMap((column, at) => {
    const label = format.kind === "object" ? `${JSON.stringify(format.labels[at])}:` : "";
    return [sql.val((at === 0 ? open : ",") + label), sql`coalesce(${asJson(dialect, column)}, 'null')`];
  });
  return { cells: [{ sql: concat([...pieces, sql.lit(close)]), type: "text" }] };
}

function asJson(dialect: Dialect, column: TypedSql): Sql {
  const text = dialect.asText(column);
  const { encoding } = TYPES[column.type];
  if (encoding === "text" || encoding === "day" || encoding === "instant") return dialect.jsonString(text);
  if (encoding !== "integer") return text;
  const safe = int(Number.MAX_SAFE_INTEGER);
  return sql`case when ${column.sql} between -${safe} and ${safe} then ${text} else '"' || ${text} || '"' end`;
}
