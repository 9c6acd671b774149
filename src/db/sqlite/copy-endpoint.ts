import { existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import Database from "better-sqlite3";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler } from "kysely";
import { giveWay } from "../../concurrency/give-way.js";
import { toInteger, type Value } from "../../values/value.js";
import { BATCH_BYTES, type Endpoint, type Side } from "../copy/endpoint.js";
import { kyselyOver } from "../driver.js";
import { sqliteDialect } from "./dialect.js";
import { refuseOtherEncoding } from "./prepare-writer.js";

const quote = (name: string): string => `"${name.replaceAll('"', '""')}"`;

function open(path: string, side: Side): Database.Database {
  if (side === "target") {
    mkdirSync(dirname(path), { recursive: true });
    const file = new Database(path);
    try {
      refuseOtherEncoding(file);
      return file.exec("pragma synchronous = full; pragma fullfsync = on");
    } catch (error) {
      file.close();
      throw error;
    }
  }
  if (!existsSync(path)) throw new Error("There is no such file");
  // A connection that can write moves a log that it finds into the file. One that cannot leaves a new log behind.
  return new Database(path, { readonly: existsSync(`${path}-wal`) }).exec("pragma query_only = on");
}

/** It works on the caller's thread, and lets other work in between batches. */
export function sqliteEndpoint(location: string, side: Side): Endpoint {
  const path = resolve(location);
  const isNew = !existsSync(path);
  const file = open(path, side);
  async function query(text: string, parameters: readonly unknown[] = []): Promise<unknown[]> {
    const statement = file.prepare(text);
    if (statement.reader) return statement.all(...parameters);
    statement.run(...parameters);
    return [];
  }
  const parts = {
    createAdapter: () => new SqliteAdapter(),
    createIntrospector: (db: Endpoint["db"]) => new SqliteIntrospector(db),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
  return {
    db: kyselyOver(parts, async () => ({
      query: ({ sql, parameters }) => query(sql, parameters),
      transaction: async (step) => void file.exec(step),
      release() {},
    })),
    dialect: sqliteDialect,
    folder: dirname(path),
    begin: async () => void file.exec(side === "source" ? "begin" : "begin immediate"),
    commit: async () => void file.exec("commit"),
    async tables() {
      const names = file.prepare("select name from sqlite_schema where type = 'table' and name not glob 'sqlite_*'");
      const columns = file.prepare("select name from pragma_table_info(?)").pluck();
      return (names.pluck().all() as string[]).map((name) => ({ name, columns: columns.all(name) as string[] }));
    },
    async read({ name, columns }, take) {
      const statement = file.prepare(`select ${columns.map(quote)} from ${quote(name)}`);
      let rows: Value[][] = [];
      let bytes = 0;
      for (const row of statement.raw().safeIntegers().iterate() as Iterable<Value[]>) {
        for (let at = 0; at < row.length; at++) {
          const value = row[at];
          if (typeof value === "bigint") row[at] = toInteger(value);
          bytes += typeof value === "string" ? value.length + 8 : 8;
        }
        rows.push(row);
        if (bytes < BATCH_BYTES) continue;
        await take(rows);
        await giveWay();
        [rows, bytes] = [[], 0];
      }
      if (rows.length > 0) await take(rows);
    },
    async write({ name, columns }, rows) {
      const insert = file.prepare(
        `insert into ${quote(name)} (${columns.map(quote)}) values (${columns.map(() => "?")})`,
      );
      for (const row of rows) insert.run(row);
    },
    counters: async () =>
      new Map(file.prepare("select name, seq from sqlite_sequence").raw().all() as [string, number][]),
    async setCounter(table, last) {
      await query("delete from sqlite_sequence where name = ?", [table]);
      await query("insert into sqlite_sequence (name, seq) values (?, ?)", [table, BigInt(last)]);
    },
    async close(isFailure) {
      file.close();
      if (isFailure && isNew) rmSync(path, { force: true });
    },
  };
}
