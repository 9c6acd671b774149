import { PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql } from "kysely";
import { Semaphore } from "../../concurrency/semaphore.js";
import { SetupError, textOf } from "../../messages/errors.js";
import type { Log } from "../../messages/log.js";
import type { Settings } from "../../settings/settings.js";
import { TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import { kyselyOver, serverStartOf } from "../driver.js";
import type { Engine } from "../engine.js";
import type { Db } from "../tables.js";
import { parseAddress } from "./address.js";
import { Commits } from "./commit.js";
import type { Connecting } from "./connect.js";
import { copyWriter } from "./copy-in.js";
import { copyOut } from "./copy-out.js";
import { postgresDialect } from "./dialect.js";
import { Hosts, WRITABLE } from "./hosts.js";
import { Pool } from "./pool.js";
import type { Session } from "./session.js";
import { Standbys } from "./standbys.js";
import { namingWideRows } from "./wide-rows.js";

/** With several hosts, how long one may take to answer before the others are tried. */
const CONNECT_SECONDS = 5;

function connecting(url: string, { pool, jobs }: Pick<Settings, "pool" | "jobs">): Connecting {
  const address = parseAddress(url);
  const usual = address.hosts.length > 1 ? CONNECT_SECONDS : Math.max(pool.waitSeconds, CONNECT_SECONDS);
  const { waitSeconds, querySeconds } = pool;
  return {
    address,
    connectSeconds: address.connectSeconds ?? usual,
    waitSeconds,
    querySeconds,
    leaseSeconds: jobs.leaseSeconds,
  };
}

/** Reads, COPY and other writes each have a pool, so that none of them can starve the others. */
export function postgresEngine(url: string, settings: Settings, log?: Log): Engine {
  const { pool, readDatabase } = settings;
  const options = connecting(url, settings);
  if (/standby|read-only/.test(options.address.role))
    throw new Error("Its target_session_attrs asks for a standby, which takes no imports. Name those in readDatabase");
  const readOptions = readDatabase === undefined ? undefined : standbyOptions(readDatabase, settings);
  const hosts = new Hosts(options, WRITABLE);
  const [readers, copying] = [pool.size, pool.writers].map((size) => new Pool(hosts, size, pool.waitSeconds));
  const writers = new Pool({ connect: () => hosts.connect({ pipeline: true }) }, pool.writers, pool.waitSeconds);
  const standbys = readOptions && new Standbys(readers, readOptions, pool, log);
  const rowReaders = standbys ?? readers;
  const copiers = { pool: copying, turns: new Semaphore(pool.writers), querySeconds: pool.querySeconds };
  const closing = new AbortController();
  const commits = new Commits(hosts, pool.failoverSeconds, closing.signal);
  const write = kyselyOverSessions(writers, (session) => commits.commit(session));
  return {
    read: kyselyOverSessions(readers),
    write,
    dialect: postgresDialect,
    folder: "data",
    async lists(query, purpose, signal) {
      const { sql: text, parameters } = query.compile(write);
      const config = { text, values: [...parameters], rowMode: "array" as const };
      const from = purpose === "read" ? rowReaders : writers;
      return (await from.use((client) => client.query<Value[]>(config), signal)).rows;
    },
    bulkWriter: (table) => namingWideRows(copyWriter(copiers, table), table),
    exportTo({ cells, delimiter, rest }, onChunk, signal) {
      // COPY's own form is right for the other types, and quicker than a cast.
      const list = cells.map((cell) =>
        ["flag", "instant"].includes(TYPES[cell.type].encoding) ? postgresDialect.asText(cell) : cell.sql,
      );
      return copyOut(
        rowReaders,
        sql`select ${sql.join(list)} ${rest}`.compile(write),
        { cells, delimiter },
        onChunk,
        signal,
      );
    },
    serverStamp: serverStartOf,
    lockSchema,
    // Its log, standbys and backups are out of our reach, and autovacuum frees the pages.
    scrub: async () => {},
    async close() {
      closing.abort();
      await Promise.all([readers.close(), writers.close(), copying.close(), standbys?.close()]);
      await hosts.close();
    },
  };
}

function standbyOptions(url: string, settings: Settings): Connecting {
  try {
    const options = connecting(url, settings);
    return { ...options, connectSeconds: options.address.connectSeconds ?? CONNECT_SECONDS };
  } catch (error) {
    throw new SetupError(`readDatabase cannot be used. ${textOf(error)}.`);
  }
}

export async function lockSchema(transaction: Db): Promise<void> {
  await sql`set local statement_timeout = 0`.execute(transaction);
  const { rows } = await sql<{ schema: string | null; encoding: string }>`
    select current_schema() as schema, current_setting('server_encoding') as encoding,
    pg_advisory_xact_lock(hashtext('csv-intake ' || current_schema()))`.execute(transaction);
  const [{ schema, encoding }] = rows;
  if (encoding !== "UTF8")
    throw new SetupError(`The database's encoding is ${encoding}. Create one with ENCODING 'UTF8'.`);
  if (schema === null)
    throw new SetupError(
      "No schema on the search_path exists that this role may use. Create one, and grant it USAGE and CREATE.",
    );
  // Otherwise a `drop … if exists` would go on to the next schema of the path, and find another's index or view.
  await sql`select set_config('search_path', quote_ident(${schema}), true)`.execute(transaction);
}

export function kyselyOverSessions(
  pool: Pick<Pool, "borrow">,
  commit = (session: Session) => session.end("commit"),
): Db {
  const dialect = {
    createAdapter: () => new PostgresAdapter(),
    createIntrospector: (db: Db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  };
  return kyselyOver(dialect, async () => {
    const { session, release } = await pool.borrow();
    const steps = {
      begin: () => session.begin(),
      commit: () => commit(session),
      rollback: () => session.rollBack(),
    };
    return {
      query: (statement) => session.execute(statement),
      defer: session.canDefer ? (statement) => session.defer(statement) : undefined,
      serverStart: () => session.serverStart(),
      transaction: (step) => steps[step](),
      release,
    };
  });
}
