import { randomUUID } from "node:crypto";
import { closeSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type Database from "better-sqlite3";
import { BatchPages, PAGE } from "./batch-pages.js";

/** SQLite's limit. A record may have fewer values than its table has columns. */
const COLUMNS = 2000;

/**
 * What COPY is to PostgreSQL: the table `incoming.batch`, in a temporary database whose pages we write ourselves, from
 * which `insert ... select` takes a batch. The real file is written by SQLite alone. Binding the same values as
 * parameters took two and a half times as long, and made the writer the slowest stage.
 */
export class BatchTable {
  private readonly path: string;
  private readonly fd: number;
  private changes = 100;

  constructor(db: Database.Database) {
    this.path = db.memory ? join(tmpdir(), `csv-intake-${randomUUID()}`) : `${db.name}-${randomUUID()}`;
    this.fd = openSync(this.path, "wx", 0o600);
    try {
      db.prepare("attach ? as incoming").run(this.path);
      const columns = Array.from({ length: COLUMNS }, (_, at) => `v${at}`);
      db.exec(`pragma incoming.page_size = ${PAGE}; pragma incoming.journal_mode = memory; pragma incoming.synchronous = off;
        pragma incoming.cache_size = 10; create table incoming.batch (${columns})`);
    } catch (error) {
      if (db.prepare("select 1 from pragma_database_list where name = 'incoming'").get()) db.exec("detach incoming");
      this.close();
      throw error;
    }
    // Without a name it cannot outlive the process. Windows keeps an open file until `close`.
    if (process.platform !== "win32") rmSync(this.path);
  }

  /** Puts these records, from a `RecordEncoder`, in place of the last. */
  fill(records: Buffer): void {
    const pages = new BatchPages((page, bytes) => this.write(bytes, (page - 1) * PAGE));
    pages.lay(records);
    // A new change counter makes SQLite drop the pages that it has cached. Its copy at 92 vouches for the page count.
    const header = Buffer.alloc(8);
    header.writeUInt32BE(++this.changes % 2 ** 32);
    header.writeUInt32BE(pages.last, 4);
    this.write(header, 24);
    this.write(header.subarray(0, 4), 92);
  }

  close(): void {
    closeSync(this.fd);
    rmSync(this.path, { force: true });
  }

  private write(bytes: Buffer, position: number): void {
    for (let at = 0; at < bytes.length; ) at += writeSync(this.fd, bytes, at, bytes.length - at, position + at);
  }
}
