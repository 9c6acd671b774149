import { sql } from "kysely";
import type { MessageCode, Severity } from "../../generated/schema.js";
import type { Message } from "../../messages/message.js";
import type { Integer } from "../../values/value.js";
import type { Sql } from "../engine.js";
import { idOf, inRun, int, runOf } from "../ids.js";
import { all } from "../rows/visibility.js";
import type { Db } from "../tables.js";

export interface MessageFilter {
  readonly runIds: readonly number[];
  readonly severity?: Severity;
  readonly code?: MessageCode;
}

/** A record as it came: the index of its file, its line, why it was rejected, and its cells. */
export type RejectedRecord = [file: number, line: number, reason: string, cells: string[]];

/** SQLite takes 500 terms in a union. */
const RUNS_AT_ONCE = 250;

/** Runs one query for each run, as a union. */
async function forEachRun<Row>(
  db: Db,
  { runIds, severity, code }: MessageFilter,
  query: (runId: number, from: Sql) => Sql,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (let at = 0; at < runIds.length; at += RUNS_AT_ONCE) {
    const queries = runIds.slice(at, at + RUNS_AT_ONCE).map((runId) => {
      const where = all([inRun(runId), severity && sql`severity = ${severity}`, code && sql`code = ${code}`]);
      return sql`select * from (${query(runId, sql`from intake_messages where ${where}`)}) as one`;
    });
    for (const row of (await sql<Row>`${sql.join(queries, sql` union all `)} order by 1`.execute(db)).rows)
      rows.push(row);
  }
  return rows;
}

export async function listMessages(db: Db, filter: MessageFilter, size: number, after: Integer = 0) {
  const page = (_: number, from: Sql) =>
    sql`select _id as id, body ${from} and _id > ${int(after)} order by _id limit ${int(size)}`;
  const lists = new Map<number, { id: Integer; message: Message }[]>();
  for (const { id, body } of await forEachRun<{ id: Integer; body: string }>(db, filter, page)) {
    const list = lists.get(runOf(id)) ?? [];
    list.push({ id, message: JSON.parse(body) as Message });
    lists.set(runOf(id), list);
  }
  return lists;
}

export async function countMessages(db: Db, filter: MessageFilter): Promise<Map<number, number>> {
  const count = (runId: number, from: Sql) => sql`select ${int(runId)} as run, count(*) as count ${from}`;
  return new Map(
    (await forEachRun<{ run: number; count: number }>(db, filter, count)).map((row) => [row.run, row.count]),
  );
}

const REJECTED_BATCH = 1000;
const REJECTED_BYTES = 2_000_000;

/** In batches that are bounded by bytes too, since each record may be as long as the limit on one. */
export async function* readRejected(db: Db, runId: number): AsyncGenerator<RejectedRecord[]> {
  const entries = db.selectFrom("intake_rejected").orderBy("_id");
  for (let ordinal = 0; ; ordinal += REJECTED_BATCH) {
    const sizes = await entries
      .select(["_id", sql<number>`octet_length(record)`.as("size")])
      .where("_id", ">=", idOf(runId, ordinal))
      .where("_id", "<", idOf(runId, ordinal + REJECTED_BATCH))
      .execute();
    if (sizes.length === 0) return;
    for (let at = 0; at < sizes.length; ) {
      const first = sizes[at]._id;
      for (let bytes = 0; at < sizes.length && bytes < REJECTED_BYTES; at++) bytes += sizes[at].size;
      const rows = await entries
        .select("record")
        .where("_id", ">=", first)
        .where("_id", "<=", sizes[at - 1]._id)
        .execute();
      yield rows.map(({ record }) => JSON.parse(record) as RejectedRecord);
    }
  }
}
