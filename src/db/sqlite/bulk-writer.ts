import { setTimeout } from "node:timers/promises";
import { sql } from "kysely";
import { Semaphore } from "../../concurrency/semaphore.js";
import { batchingWriter } from "../batching-writer.js";
import type { BulkTable, BulkWriter } from "../engine.js";
import type { Db } from "../tables.js";
import type { Insert } from "./protocol.js";
import { RecordEncoder } from "./record-encoder.js";
import type { ThreadPool } from "./thread-pool.js";

const MB = 1024 * 1024;

/** Enough batches ahead that the parser goes on while the writer waits for the disk. */
const PLAIN = { bytes: 880 * 1024, ahead: 4 };
/** A commit writes every index page that it touched, which for a key is one stretch. Its time goes by rows, so narrow ones get fewer bytes. */
const keyed = (columns: number) => ({ bytes: Math.min(3.5, 0.3 * columns) * MB, ahead: 2 });
/** For a column's index and values in no order, they are most of the index. */
const INDEXED = { bytes: 15.5 * MB, ahead: 1 };

/** With an index, a batch of this size holds the writer long enough for others to notice. */
const LONG_BATCH = MB / 4;
/** How long it waits for another's second request, for each later one, and in all. */
const GIVING_WAY_MS = { first: 4, later: 25, most: 400 };

/** Makes the bulk writers of one database. */
export class BulkWriters {
  private readonly longBatches = new Semaphore(1);
  /** How often the writer had been lent when the last long batch went to it. */
  private loans = 0;

  constructor(
    private readonly writer: ThreadPool,
    private readonly db: Db,
    private readonly insert: (request: Insert) => Promise<ArrayBuffer>,
  ) {}

  open(table: BulkTable): BulkWriter {
    const text = insertSql(table);
    const encoder = new RecordEncoder(table.columns.map(({ type }) => type));
    const batching = table.index ? INDEXED : table.isKeyed ? keyed(table.columns.length) : PLAIN;
    return batchingWriter(encoder, batching, (records, firstId) => {
      const request: Insert = { op: "insert", sql: text, parameters: [BigInt(firstId)], records };
      return batching === PLAIN || records.length < LONG_BATCH
        ? this.insert(request)
        : this.longBatches.use(() => this.insertLong(request));
    });
  }

  /** A small import is a dozen short requests, each of which a long batch would stall. So it is let through first. */
  private async insertLong(request: Insert): Promise<ArrayBuffer> {
    const { writer } = this;
    const { first, later, most } = GIVING_WAY_MS;
    for (let waited = 0; waited < most && writer.loans !== this.loans; waited += later) {
      // The pause counts from when the writer has answered all that it was asked.
      await sql`select 1`.execute(this.db);
      this.loans = writer.loans;
      await setTimeout(waited === 0 ? first : later);
    }
    this.loans = writer.loans + 1;
    return this.insert(request);
  }
}

/** All names here are our own, and none is from the settings. */
function insertSql({ name, constants, columns, index }: BulkTable): string {
  const names = ["_id", ...Object.keys(constants), ...columns.map((column) => column.name)];
  const values = [...Object.values(constants), ...columns.map((_, at) => `v${at}`)];
  // In the index's order, each of its pages is read and written once.
  const order = index ? `order by v${columns.findIndex((column) => column.name === index)}` : "";
  return `insert into "${name}" ("${names.join('", "')}") select ? + rowid, ${values.join(", ")} from incoming.batch ${order}`;
}
