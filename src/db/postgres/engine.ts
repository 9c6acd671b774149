import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql } from "kysely";
import { Semaphore } from "../../concurrency/semaphore.js";
import { SetupError } from "../../messages/errors.js";
import type { Settings } from "../../settings/settings.js";
import { TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import { kyselyOver } from "../driver.js";
import type { Engine } from "../engine.js";
import type { Db } from "../tables.js";
import { copyOut, copyWriter } from "./copy.js";
import { postgresDialect } from "./dialect.js";
import { Pool } from "./pool.js";

/** Reads, COPY and other writes each have a pool, so that none of them can starve the others. */
export function postgresEngine(url: string, { pool, jobs }: Settings): Engine {
  const options = { ...pool, url, leaseSeconds: jobs.leaseSeconds };
  const readers = new Pool(options);
  const writers = new Pool({ ...options, size: pool.writers });
  const copiers = {
    pool: new Pool({ ...options, size: pool.writers }),
    turns: new Semaphore(pool.writers),
    querySeconds: pool.querySeconds,
  };
  const write = kysely(writers);
  return {
    read: kysely(readers),
    write,
    dialect: postgresDialect,
    folder: "data",
    async lists(query, purpose) {
      const { sql: text, parameters } = query.compile(write);
      const config = { text, values: [...parameters], rowMode: "array" as const };
      return (await (purpose === "read" ? readers : writers).use((client) => client.query<Value[]>(config))).rows;
    },
    bulkWriter: (table) => copyWriter(copiers, table),
    exportTo({ cells, delimiter, rest }, file, signal) {
      // COPY's own form is right for the other types, and quicker than a cast.
      const list = cells.map((cell) =>
        ["flag", "instant"].includes(TYPES[cell.type].encoding) ? postgresDialect.asText(cell) : cell.sql,
      );
      return copyOut(readers, sql`select ${sql.join(list)} ${rest}`.compile(write), delimiter, file, signal);
    },
    async lockSchema(transaction) {
      await sql`set local statement_timeout = 0`.execute(transaction);
      const { rows } = await sql<{ encoding: string }>`
        select pg_advisory_xact_lock(hashtext('csv-intake ' || current_schema())), current_setting('server_encoding') as encoding
      `.execute(transaction);
      const [{ encoding }] = rows;
      if (encoding !== "UTF8")
        throw new SetupError(`The database's encoding is ${encoding}. Create one with ENCODING 'UTF8'.`);
    },
    async close() {
      await Promise.all([readers.close(), writers.close(), copiers.pool.close()]);
    },
  };
}

function kysely(pool: Pool): Db {
  const dialect = {
    createAdapter: () => new PostgresAdapter(),
    createIntrospector: (db: Db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  };
  return kyselyOver(dialect, async () => {
    const { client, run, release } = await pool.borrow();
    return {
      query: async (text, parameters) => (await run(() => client.query(text, [...parameters]))).rows,
      async transaction(step) {
        await run(() => client.query(step === "begin" ? "begin isolation level read committed" : step));
      },
      release,
    };
  });
}
