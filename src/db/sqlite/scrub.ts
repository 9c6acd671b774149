import { setTimeout } from "node:timers/promises";
import { sql } from "kysely";
import type { Db } from "../tables.js";

const RETRY_MS = 500;

/**
 * Writes the file anew, and empties its log. `secure_delete` would not do: it misses what was deleted before it was
 * set, such as pruned history and the rows of failed imports.
 */
export async function scrub(write: Db, signal: AbortSignal): Promise<void> {
  await sql`vacuum`.execute(write);
  // The old pages stay for as long as a reader is on them.
  while ((await sql<{ busy: number }>`pragma main.wal_checkpoint(truncate)`.execute(write)).rows[0].busy)
    await setTimeout(RETRY_MS, undefined, { signal });
}
