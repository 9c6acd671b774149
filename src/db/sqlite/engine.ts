import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, sql } from "kysely";
import type { Settings } from "../../settings/settings.js";
import { InFlight } from "../../support/in-flight.js";
import { kyselyOver } from "../driver.js";
import type { BulkTable, BulkWriter, Engine } from "../engine.js";
import { int } from "../ids.js";
import type { Db } from "../tables.js";
import { exportLine, sqliteDialect } from "./dialect.js";
import type { Request } from "./protocol.js";
import { ThreadPool } from "./thread-pool.js";

/** Values in one insert statement. Longer statements were no quicker. */
const STATEMENT_VALUES = 600;
/** Enough batches ahead that the writer never waits for the parser. */
const BATCHES_AHEAD = 4;

/** One writer, and readers that it never blocks. With `:memory:` one connection does both. */
export function sqliteEngine(location: string, { pool }: Settings): Engine {
  const inMemory = location === ":memory:";
  const path = inMemory ? location : resolve(location);
  if (!inMemory) mkdirSync(dirname(path), { recursive: true });
  const waitMs = Math.round(pool.waitSeconds * 1000);
  const writer = new ThreadPool({ path, writes: true, waitMs }, 1);
  const readers = inMemory ? writer : new ThreadPool({ path, writes: false, waitMs }, pool.size);
  const write = kysely(writer);

  async function ask<Result>(threads: ThreadPool, request: Request): Promise<Result> {
    const { thread, release } = await threads.borrow();
    const answer = thread.ask<Result>(request);
    // The writer works in order, so outside a transaction the next request can queue behind this one at once.
    if (threads !== writer) return answer.finally(release);
    release();
    return answer;
  }

  function bulkWriter(table: BulkTable): BulkWriter {
    const width = table.columns.length;
    const rows = Math.ceil(STATEMENT_VALUES / width);
    const shape = {
      op: "insert",
      many: insertSql(write, table, rows),
      one: insertSql(write, table, 1),
      rows,
      width,
    } as const;
    const inFlight = new InFlight(BATCHES_AHEAD);
    return {
      write: (firstId, values) => inFlight.start(() => ask(writer, { ...shape, firstId, values })),
      flush: () => inFlight.finish(),
    };
  }

  return {
    read: kysely(readers),
    write,
    dialect: sqliteDialect,
    folder: inMemory ? undefined : dirname(path),
    lists(query, on) {
      const { sql: text, parameters } = query.compile(write);
      return ask(on === "read" ? readers : writer, { op: "lists", sql: text, parameters });
    },
    bulkWriter,
    async exportTo(query, { fd }, signal) {
      const { sql: text, parameters } = sql`select ${exportLine(query)} ${query.rest}`.compile(write);
      const stop = new Int32Array(new SharedArrayBuffer(4));
      const onAbort = () => Atomics.store(stop, 0, 1);
      signal.addEventListener("abort", onAbort);
      try {
        await ask(readers, { op: "export", sql: text, parameters, fd, stop });
      } finally {
        signal.removeEventListener("abort", onAbort);
      }
      signal.throwIfAborted();
    },
    // A transaction already holds the one write lock.
    lockSchema: async () => {},
    async close() {
      // The writer closes last, and so moves the log into the file.
      await readers.close();
      await writer.close();
    },
  };
}

function kysely(threads: ThreadPool): Db {
  const dialect = {
    createAdapter: () => new SqliteAdapter(),
    createIntrospector: (db: Db) => new SqliteIntrospector(db),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
  return kyselyOver(dialect, async () => {
    const { thread, release } = await threads.borrow();
    return {
      query: (text, parameters) => thread.ask({ op: "objects", sql: text, parameters }),
      transaction: (op) => thread.ask({ op }),
      release,
    };
  });
}

function insertSql(db: Db, { name, constants, columns }: BulkTable, rows: number): string {
  const names = ["_id", ...Object.keys(constants), ...columns.map((column) => column.name)];
  const rest = [
    ...Object.values(constants).map((value) => int(value).compile(db).sql),
    ...columns.map(() => "?"),
  ].join();
  const tuples = Array.from({ length: rows }, (_, row) => `(@id + ${row},${rest})`).join();
  return sql`insert or fail into ${sql.table(name)} (${sql.join(names.map(sql.ref))}) values ${sql.raw(tuples)}`.compile(
    db,
  ).sql;
}
