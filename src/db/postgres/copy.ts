import type { FileHandle } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import type { CompiledQuery } from "kysely";
import pg from "pg";
import { from as copyFrom, to as copyTo } from "pg-copy-streams";
import type { Semaphore } from "../../support/semaphore.js";
import { batchingWriter } from "../batching-writer.js";
import type { BulkTable, BulkWriter } from "../engine.js";
import { COPY_HEADER, COPY_TRAILER, CopyEncoder } from "./copy-encoder.js";
import type { Pool } from "./pool.js";

/** Each COPY is a transaction that waits for the disk. With batches of 0.9 MB a load took a sixth longer. */
const BATCHING = { bytes: 3.8 * 1024 * 1024, ahead: 2 };

/** A batch is whole before it takes a connection, so a stalled upload holds none. `turns` lines up those that wait. */
export function copyWriter(pool: Pool, turns: Semaphore, { name, constants, columns }: BulkTable): BulkWriter {
  const names = ["_id", ...Object.keys(constants), ...columns.map((column) => column.name)].map(pg.escapeIdentifier);
  const statement = `copy ${pg.escapeIdentifier(name)} (${names.join()}) from stdin (format binary)`;
  const encoder = new CopyEncoder(
    Object.values(constants),
    columns.map(({ type }) => type),
  );
  return batchingWriter(encoder, BATCHING, async (bytes) => {
    const chunks = [COPY_HEADER, bytes, COPY_TRAILER];
    await turns.use(() => pool.use((client) => pipeline(chunks, client.query(copyFrom(statement)))));
    return bytes.buffer;
  });
}

/** COPY takes no parameters, so the driver quotes them. The query's own text has no `$` but those of its parameters. */
const inline = ({ sql, parameters }: CompiledQuery): string =>
  sql.replace(/\$(\d+)/g, (_, number: string) => pg.escapeLiteral(String(parameters[Number(number) - 1])));

export async function copyOut(
  pool: Pool,
  query: CompiledQuery,
  delimiter: string | undefined,
  file: FileHandle,
  signal: AbortSignal,
): Promise<void> {
  // A line of JSON holds no control characters, so with these as marks it is written as it stands.
  const format =
    delimiter === undefined ? "delimiter e'\\x01', quote e'\\x02'" : `delimiter ${pg.escapeLiteral(delimiter)}`;
  const statement = `copy (${inline(query)}) to stdout (format csv, ${format})`;
  await pool.use(async (client) => {
    for await (const chunk of client.query(copyTo(statement, { highWaterMark: 256 * 1024 }))) {
      signal.throwIfAborted();
      await file.appendFile(chunk as Buffer);
    }
  });
}
