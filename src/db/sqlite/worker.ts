import { parentPort } from "node:worker_threads";
import Database from "better-sqlite3";
import { free } from "../../concurrency/free.js";
import { codeOf, textOf } from "../../messages/errors.js";
import { toInteger } from "../../values/value.js";
import { BatchTable } from "./batch-table.js";
import { exportLines } from "./export-lines.js";
import { addFunctions } from "./functions.js";
import { prepareWriter } from "./prepare-writer.js";
import {
  type FlatRows,
  type Insert,
  LARGE_BATCH,
  type Opening,
  type Reply,
  type Request,
  type Statement,
} from "./protocol.js";
import type { Control } from "./thread-control.js";

// One connection, on a thread of its own, since better-sqlite3 blocks. It answers requests in the order they came.

const MOST_STATEMENTS = 100;

/** The first message says this. */
let opening: Opening;
const statements = new Map<string, Database.Statement>();
let connection: Database.Database | undefined;
let control: Control | undefined;
let batchTable: BatchTable | undefined;

function database(): Database.Database {
  if (connection) return connection;
  const { path, writes, waitMs } = opening;
  const db = new Database(path, { timeout: waitMs, fileMustExist: !writes });
  try {
    addFunctions(db, () => control);
    if (writes) prepareWriter(db);
    else db.pragma("query_only = true");
    db.pragma(`cache_size = ${writes ? -16_000 : -4000}`);
  } catch (error) {
    db.close();
    throw error;
  }
  connection = db;
  return db;
}

function prepared(sql: string): Database.Statement {
  const known = statements.get(sql);
  if (known) return known;
  if (statements.size >= MOST_STATEMENTS) forgetStatements();
  const statement = database().prepare(sql);
  statements.set(sql, statement);
  return statement;
}

/** The collector cannot see how large a statement is, and let 30 MB of them gather. Only closing frees them at once. */
function forgetStatements(): void {
  statements.clear();
  if (opening.writes || connection?.inTransaction) return;
  connection?.close();
  connection = undefined;
}

const exact = (value: unknown): unknown => (typeof value === "bigint" ? toInteger(value) : value);

function objects({ sql, parameters }: Statement): unknown[] {
  const statement = prepared(sql);
  if (!statement.reader) {
    statement.run(...parameters);
    return [];
  }
  const rows = statement
    .raw(false)
    .safeIntegers()
    .all(...parameters) as Record<string, unknown>[];
  for (const row of rows) for (const name of Object.keys(row)) row[name] = exact(row[name]);
  return rows;
}

/** Bigints are slow to make, so they are asked for only if a first reading has a number that may have been rounded. */
function lists({ sql, parameters }: Statement): FlatRows {
  const statement = prepared(sql).raw();
  const read = (isSafe: boolean): FlatRows => {
    const rows = statement.safeIntegers(isSafe).all(...parameters) as unknown[][];
    const values: unknown[] = [];
    for (const row of rows) for (const value of row) values.push(exact(value));
    return { width: rows[0]?.length ?? 0, values };
  };
  const quick = read(false);
  const isLarge = (value: unknown) => typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return quick.values.some(isLarge) ? read(true) : quick;
}

/** Lookups follow each other so closely that the log would never start anew by itself. A slow reader is not waited for. */
function restartLog(): void {
  database().pragma("busy_timeout = 100");
  try {
    database().pragma("main.wal_checkpoint(restart)");
  } finally {
    database().pragma(`busy_timeout = ${opening.waitMs}`);
  }
}

function insert({ sql, parameters, records }: Insert): ArrayBuffer {
  if (records.length > LARGE_BATCH) restartLog();
  batchTable ??= new BatchTable(database());
  batchTable.fill(Buffer.from(records.buffer, records.byteOffset, records.length));
  prepared(sql).run(...parameters);
  return records.buffer;
}

function perform(request: Request): unknown {
  control = "control" in request ? request.control : undefined;
  switch (request.op) {
    case "objects":
      return objects(request);
    case "steps":
      return request.steps.map(perform).at(-1);
    case "lists":
      return lists(request);
    case "insert":
      return insert(request);
    case "export":
      return exportLines(prepared, request, (chunk) => parentPort?.postMessage({ chunk }, [chunk.buffer]));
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
      batchTable?.close();
      batchTable = undefined;
      return;
  }
}

/** The memory that moves with a result, and is not copied: an insert's records, and large blobs. */
function handedOver({ op }: Request, result: unknown): ArrayBuffer[] {
  if (op !== "lists") return result instanceof ArrayBuffer ? [result] : [];
  const blobs = (result as FlatRows).values.filter((value) => value instanceof Uint8Array);
  return blobs.flatMap(({ buffer, length }) =>
    length >= 16 * 1024 && length === buffer.byteLength ? (buffer as ArrayBuffer) : [],
  );
}

parentPort?.on("message", (request: Request | Opening) => {
  if (!("op" in request)) {
    opening = request;
    return;
  }
  let reply: Reply;
  try {
    reply = { result: perform(request) };
  } catch (error) {
    reply = { error: textOf(error), code: codeOf(error) ?? "SQLITE_MISUSE" };
  }
  parentPort?.postMessage(reply, "result" in reply ? handedOver(request, reply.result) : []);
  const { parameters = [] } = request as Partial<Statement>;
  for (const value of parameters) if (value instanceof Uint8Array) free(value);
  if (request.op === "close") parentPort?.close();
});

// The driver loads its native code with its first database. Doing that now overlaps with the start of a command.
new Database(":memory:").close();
