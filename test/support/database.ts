import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import Database from "better-sqlite3";
import pg from "pg";
import { inject, onTestFinished } from "vitest";

export const engine = process.env.TEST_PROJECT_ENGINE ?? "sqlite";

/** A folder that is removed when the test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), "csv-intake-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty database of this test's own: a file, or a schema in PostgreSQL. */
export async function newDatabase() {
  if (engine === "sqlite") return join(tempFolder(), "intake.db");
  const url = new URL(inject("postgresUrl"));
  const schema = `test_${randomUUID().replaceAll("-", "")}`;
  const shared = url.href;
  await runSql(shared, `create schema ${schema}`);
  onTestFinished(() => runSql(shared, `drop schema ${schema} cascade`));
  url.searchParams.set("options", `-c search_path=${schema}`);
  return url.href;
}

/** Runs SQL on a connection of its own, as `sqlite3` or `psql` would. */
export async function runSql(database: string, text: string) {
  if (!database.startsWith("postgres")) {
    // SQLite's own waiting would block this thread, which a server in it needs to end its transaction.
    const db = new Database(database, { timeout: 0 });
    try {
      for (let tries = 1; ; tries++, await setTimeout(10)) {
        try {
          const statement = db.prepare(text);
          return statement.reader ? statement.all() : [statement.run()];
        } catch (error) {
          if (!error.code?.startsWith("SQLITE_BUSY") || tries === 1000) throw error;
        }
      }
    } finally {
      db.close();
    }
  }
  // PgBouncer refuses the `options` that name the schema, which only the product knows to set in another way.
  const port = inject("directPort");
  const client = new pg.Client(port ? database.replace(/:\d+\//, `:${port}/`) : database);
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

/** How many rows a table holds, visible or not. The first dataset's is `intake_rows_1`. */
export const countStored = async (database: string, table = "intake_rows_1") =>
  Number((await runSql(database, `select count(*) as count from ${table}`))[0].count);
