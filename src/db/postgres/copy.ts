import type { FileHandle } from "node:fs/promises";
import type { CompiledQuery } from "kysely";
import pg from "pg";
import { to as copyTo } from "pg-copy-streams";
import { batchingWriter } from "../batching-writer.js";
import type { BulkTable, BulkWriter } from "../engine.js";
import { CopyEncoder } from "./copy-encoder.js";
import { type Copiers, CopyQueue } from "./copy-queue.js";
import type { Pool } from "./pool.js";

const BATCHING = { bytes: 880 * 1024, ahead: 4 };

export function copyWriter(copiers: Copiers, { name, constants, columns }: BulkTable): BulkWriter {
  const names = ["_id", ...Object.keys(constants), ...columns.map((column) => column.name)].map(pg.escapeIdentifier);
  const statement = `copy ${pg.escapeIdentifier(name)} (${names.join()}) from stdin (format binary)`;
  const encoder = new CopyEncoder(
    Object.values(constants),
    columns.map(({ type }) => type),
  );
  const queue = new CopyQueue(copiers, statement);
  const { write, flush } = batchingWriter(encoder, BATCHING, (bytes) => queue.send(bytes).then(() => bytes.buffer));
  return { write, flush: () => flush().finally(() => queue.commit()) };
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
