import pg from "pg";
import { batchingWriter } from "../batching-writer.js";
import type { BulkTable, BulkWriter } from "../engine.js";
import { CopyEncoder } from "./copy-encoder.js";
import { type Copiers, CopyQueue } from "./copy-queue.js";

const BATCHING = { bytes: 880 * 1024, ahead: 4 };

/** Writes rows by a binary COPY. */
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
