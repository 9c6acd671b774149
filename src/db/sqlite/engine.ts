import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, sql } from "kysely";
import type { Settings } from "../../settings/settings.js";
import type { Value } from "../../values/value.js";
import { kyselyOver } from "../driver.js";
import type { Engine } from "../engine.js";
import type { Db } from "../tables.js";
import { BulkWriters } from "./bulk-writer.js";
import { ThreadConnection } from "./connection.js";
import { exportLine, sqliteDialect } from "./dialect.js";
import type { FlatRows, Request } from "./protocol.js";
import { scrub } from "./scrub.js";
import { ThreadPool } from "./thread-pool.js";
import { stoppableRead } from "./thread-reads.js";

/** One writer, and readers that it never blocks. With `:memory:` one connection does both. */
export function sqliteEngine(location: string, { pool }: Settings): Engine {
  const inMemory = location === ":memory:";
  const path = inMemory ? location : resolve(location);
  if (!inMemory) mkdirSync(dirname(path), { recursive: true });
  const waitMs = Math.round(pool.waitSeconds * 1000);
  const writer = new ThreadPool({ path, writes: true, waitMs }, 1);
  const readers = inMemory ? writer : new ThreadPool({ path, writes: false, waitMs }, pool.size, waitMs);
  const lookups = inMemory ? writer : new ThreadPool({ path, writes: false, waitMs }, 1);
  const write = kysely(writer, true);

  async function ask<Result>(threads: ThreadPool, request: Request): Promise<Result> {
    const { thread, release } = await threads.borrow();
    const answer = thread.ask<Result>(request);
    // The writer works in order, so outside a transaction the next request can queue behind this one at once.
    if (threads !== writer) return answer.finally(release);
    release();
    return answer;
  }

  const bulkWriters = new BulkWriters(writer, write, (request) => ask(writer, request));

  return {
    read: kysely(readers, false),
    write,
    dialect: sqliteDialect,
    folder: inMemory ? undefined : dirname(path),
    async lists(query, purpose, signal) {
      const { sql: text, parameters } = query.compile(write);
      const request = { op: "lists", sql: text, parameters } as const;
      const { width, values } = await (purpose === "read"
        ? stoppableRead<FlatRows>(readers, request, { querySeconds: pool.querySeconds, signal })
        : ask<FlatRows>(lookups, request));
      const rows: Value[][] = [];
      for (let at = 0; at < values.length; at += width) rows.push(values.slice(at, at + width) as Value[]);
      return rows;
    },
    bulkWriter: (table) => bulkWriters.open(table),
    exportTo(query, onChunk, signal) {
      const { sql: text, parameters } = sql`select ${exportLine(query)} as line ${query.rest}`.compile(write);
      const { cells, delimiter, isSegment } = query;
      const guards = cells.map(({ guard }) => guard);
      const request = { op: "export", sql: text, parameters, guards, delimiter, isSegment } as const;
      return stoppableRead(readers, request, { querySeconds: pool.querySeconds, signal, write: onChunk });
    },
    // A transaction already holds the one write lock.
    lockSchema: async () => {},
    scrub: (signal) => scrub(write, signal),
    async close() {
      // The writer closes last, and so moves the log into the file.
      if (!inMemory) await Promise.all([readers.close(), lookups.close()]);
      await writer.close();
    },
  };
}

function kysely(threads: ThreadPool, isWriter: boolean): Db {
  const dialect = {
    createAdapter: () => new SqliteAdapter(),
    createIntrospector: (db: Db) => new SqliteIntrospector(db),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
  return kyselyOver(dialect, async () => {
    const { thread, release } = await threads.borrow();
    return new ThreadConnection(thread, release, isWriter);
  });
}
