import type { FileHandle } from "node:fs/promises";
import { sql } from "kysely";
import { openTempFile, readChunks } from "../../files/temp-file.js";
import { FORMULA_STARTS } from "../../formats/csv/write.js";
import { TYPES } from "../../values/column-types.js";
import { concat } from "../concat.js";
import { columnOf } from "../dataset-table.js";
import type { Dialect, ExportQuery, Sql, TypedSql } from "../engine.js";
import { int } from "../ids.js";
import { fromAll, orderBy, type Selection, segments } from "./selection.js";
import { readState } from "./state.js";

const SEGMENT_ROWS = 12_000;
/** Segments that the database works on at once, which gives it both cores. */
const AHEAD = 2;

export type LineFormat =
  | { readonly kind: "csv"; readonly delimiter: string; readonly raw: boolean }
  | { readonly kind: "object"; readonly labels: readonly string[] }
  | { readonly kind: "array" };

/**
 * The selection's rows as lines. Each segment goes through a temporary file at the database's pace, so a slow reader
 * holds no connection, and no snapshot but the pinned sequence number.
 */
export async function* exportLines(
  selection: Selection,
  positions: readonly number[],
  format: LineFormat,
  tempDir: string,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const { engine, table, order, state } = selection;
  const columns = positions.map((position) => columnOf(table, position));
  const line = lineOf(engine.dialect, columns, format);
  const left = new AbortController();
  const stop = AbortSignal.any([signal, left.signal]);
  const pending: Promise<FileHandle>[] = [];
  const start = async (rest: Sql): Promise<FileHandle> => {
    const file = await openTempFile(tempDir);
    try {
      await engine.exportTo({ ...line, rest, isSegment: order.length === 0 }, file, stop);
      await readState(engine.read, selection, state);
      return file;
    } catch (error) {
      await file.close();
      throw error;
    }
  };
  async function* sendFirst(): AsyncGenerator<Buffer> {
    const file = await pending[0];
    yield* readChunks(file, 256 * 1024);
    pending.shift();
    await file.close();
  }
  try {
    for await (const rest of order.length > 0
      ? [sql`${fromAll(selection)} ${orderBy(order)}`]
      : segments(selection, undefined, SEGMENT_ROWS)) {
      const file = start(rest);
      // Its failure is heard when its turn comes.
      file.catch(() => {});
      if (pending.push(file) > AHEAD) yield* sendFirst();
    }
    while (pending.length > 0) yield* sendFirst();
  } finally {
    left.abort();
    await Promise.allSettled(pending.map(async (file) => (await file).close()));
  }
}

function lineOf(
  dialect: Dialect,
  columns: readonly TypedSql[],
  format: LineFormat,
): Pick<ExportQuery, "cells" | "delimiter"> {
  if (format.kind === "csv") {
    const harmless = ({ sql: text, type }: TypedSql): TypedSql => ({
      sql:
        TYPES[type].encoding === "text"
          ? sql`(case when ${isFormula(dialect, text)} then '''' || ${text} else ${text} end)`
          : text,
      type,
    });
    return { cells: format.raw ? columns : columns.map(harmless), delimiter: format.delimiter };
  }
  const [open, close] = format.kind === "object" ? "{}" : "[]";
  const pieces = columns.flatMap((column, at) => {
    const label = format.kind === "object" ? `${JSON.stringify(format.labels[at])}:` : "";
    return [sql.val((at === 0 ? open : ",") + label), sql`coalesce(${asJson(dialect, column)}, 'null')`];
  });
  return { cells: [{ sql: concat([...pieces, sql.lit(close)]), type: "text" }] };
}

/** Text that begins with a digit or a letter is let through by the comparisons, which are the cheaper test. */
function isFormula(dialect: Dialect, text: Sql): Sql<boolean> {
  const codes = FORMULA_STARTS.map((character) => int(character.charCodeAt(0)));
  return sql`(${text} < 'A' and (${text} < '0' or ${text} >= ':') and ${dialect.firstCode(text)} in (${sql.join(codes)}))`;
}

function asJson(dialect: Dialect, column: TypedSql): Sql {
  const text = dialect.asText(column);
  const { encoding } = TYPES[column.type];
  if (encoding === "text" || encoding === "day" || encoding === "instant") return dialect.jsonString(text);
  if (encoding !== "integer") return text;
  const safe = int(Number.MAX_SAFE_INTEGER);
  return sql`case when ${column.sql} between -${safe} and ${safe} then ${text} else '"' || ${text} || '"' end`;
}
