import { writeFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import Database from "better-sqlite3";
import { codeOf, textOf } from "../../support/errors.js";
import { toInteger } from "../../values/value.js";
import { Inbox } from "./inbox.js";
import type { Export, Insert, Opening, Reply, Request } from "./protocol.js";

// One connection, on a thread of its own, since better-sqlite3 blocks. It answers requests in the order they came.

const { path, writes, waitMs } = workerData as Opening;
const statements = new Map<string, Database.Statement>();
let connection: Database.Database | undefined;
let inbox: Inbox | undefined;

function database(): Database.Database {
  if (connection) return connection;
  const db = new Database(path, { timeout: waitMs, fileMustExist: !writes });
  try {
    if (writes) {
      db.pragma("page_size = 16384");
      db.pragma("journal_mode = wal");
      db.pragma("synchronous = normal");
      db.pragma("wal_autocheckpoint = 1000");
      db.pragma("journal_size_limit = 134217728");
    } else db.pragma("query_only = true");
    db.pragma(`cache_size = ${writes ? -16_000 : -4000}`);
  } catch (error) {
    db.close();
    throw error;
  }
  connection = db;
  return db;
}

function prepared(sql: string): Database.Statement {
  const statement = statements.get(sql) ?? database().prepare(sql).safeIntegers();
  statements.delete(sql);
  statements.set(sql, statement);
  if (statements.size > 100) statements.delete(statements.keys().next().value as string);
  return statement;
}

function query(sql: string, parameters: readonly unknown[], asLists: boolean): unknown[] {
  const statement = prepared(sql);
  if (!statement.reader) {
    statement.run(...parameters);
    return [];
  }
  const rows = statement.raw(asLists).all(...parameters) as Record<string | number, unknown>[];
  const keys = asLists ? statement.columns().map((_, at) => at) : Object.keys(rows[0] ?? {});
  for (const row of rows) {
    for (const key of keys) {
      const value = row[key];
      if (typeof value === "bigint") row[key] = toInteger(value);
    }
  }
  return rows;
}

function insert({ sql, parameters, records }: Insert): ArrayBuffer {
  inbox ??= new Inbox(database());
  inbox.fill(Buffer.from(records.buffer, records.byteOffset, records.length));
  prepared(sql).run(...parameters);
  return records.buffer;
}

function exportLines({ sql, parameters, fd, stop }: Export): void {
  let text = "";
  for (const line of database()
    .prepare(sql)
    .pluck()
    .iterate(...parameters)) {
    text += `${line}\n`;
    if (text.length < 65_536) continue;
    if (Atomics.load(stop, 0) !== 0) return;
    writeFileSync(fd, text);
    text = "";
  }
  writeFileSync(fd, text);
}

function perform(request: Request): unknown {
  switch (request.op) {
    case "objects":
    case "lists":
      return query(request.sql, request.parameters, request.op === "lists");
    case "insert":
      return insert(request);
    case "export":
      return exportLines(request);
    case "begin":
      // Syncing this commit syncs the whole log before it, so staged batches need no sync of their own.
      return void database().exec("pragma synchronous = full; begin immediate");
    case "commit":
      return void database().exec("commit; pragma synchronous = normal");
    case "rollback":
      if (database().inTransaction) database().exec("rollback");
      return void database().pragma("synchronous = normal");
    case "close":
      connection?.close();
      return inbox?.close();
  }
}

parentPort?.on("message", (request: Request) => {
  let reply: Reply;
  try {
    reply = { result: perform(request) };
  } catch (error) {
    reply = { error: textOf(error), code: codeOf(error) ?? "SQLITE_MISUSE" };
  }
  parentPort?.postMessage(reply, "result" in reply && reply.result instanceof ArrayBuffer ? [reply.result] : []);
  if (request.op === "close") parentPort?.close();
});
