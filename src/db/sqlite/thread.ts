import { statfsSync, statSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { StorageError } from "../storage-error.js";
import type { Chunk, Opening, Reply, Request } from "./protocol.js";
import { takeWorker } from "./start-worker.js";

interface Waiter {
  onChunk?(chunk: Buffer): void;
  resolve(result: unknown): void;
  reject(error: StorageError): void;
}

/** With less room than this on the disk, the log is kept empty, so that it cannot take what the file needs to absorb it. */
const TIGHT_BYTES = 256 * 1024 * 1024;
/** Rows may not take the last of the disk, since deleting those of a failed import takes room too. */
const RESERVE_BYTES = 16 * 1024 * 1024;
const PAGE_BYTES = 4096;
const MOST_PAGES = 0xffff_fffe;
const EMPTY_LOG = "wal_checkpoint(truncate)";

/** How many pages the file may grow to, if its disk is nearly full. */
function pagesThatFit(path: string, batchBytes: number): number | undefined {
  try {
    const { bavail, bsize, blocks } = statfsSync(path);
    if (blocks === 0 || bavail * bsize >= TIGHT_BYTES) return undefined;
    // The batch is in the batch table and in the log before it is in the file.
    const room = bavail * bsize - RESERVE_BYTES - 2 * batchBytes;
    return Math.max(1, Math.floor((statSync(path).size + room) / PAGE_BYTES));
  } catch {
    return undefined;
  }
}

/** The main thread's end of one connection. */
export class Thread {
  alive = true;
  private readonly worker: Worker;
  private readonly waiting: Waiter[] = [];
  private readonly exited: Promise<void>;

  constructor(private readonly opening: Opening) {
    this.worker = takeWorker();
    this.worker.postMessage(opening);
    let cause: unknown = "The database's thread has stopped.";
    this.worker.on("error", (error) => {
      cause = error;
    });
    this.worker.on("message", (reply: Reply | Chunk) => {
      if ("chunk" in reply) return this.waiting[0].onChunk?.(Buffer.from(reply.chunk.buffer, 0, reply.chunk.length));
      const waiter = this.waiting.shift();
      if ("error" in reply) waiter?.reject(new StorageError(reply.error, reply.code));
      else waiter?.resolve(reply.result);
    });
    this.exited = new Promise((resolve) => {
      this.worker.once("exit", () => {
        this.alive = false;
        for (const waiter of this.waiting.splice(0)) waiter.reject(new StorageError(cause, "CONNECTION_LOST"));
        resolve();
      });
    });
  }

  /** The thread works in order, and all that is sent here is sent at once, so no other request comes in between. */
  async ask<Result = void>(request: Request, onChunk?: Waiter["onChunk"]): Promise<Result> {
    const { path, writes } = this.opening;
    const pages =
      request.op === "insert" && path !== ":memory:" ? pagesThatFit(path, request.records.length) : undefined;
    if (pages) this.tell(EMPTY_LOG, `max_page_count = ${pages}`);
    const answer = this.send<Result>(request, onChunk);
    if (pages) this.tell(`max_page_count = ${MOST_PAGES}`);
    return answer.catch((error: StorageError) => {
      // A log that cannot grow refuses every later write too, until it is emptied.
      if (writes && /^SQLITE_(FULL|IOERR)/.test(error.code)) this.tell(EMPTY_LOG);
      throw error;
    });
  }

  /** These only make room, so a failure is left to the next write to report. */
  private tell(...pragmas: string[]): void {
    for (const pragma of pragmas) this.send({ op: "objects", sql: `pragma ${pragma}`, parameters: [] }).catch(() => {});
  }

  private send<Result>(request: Request, onChunk?: Waiter["onChunk"]): Promise<Result> {
    if (!this.alive) return Promise.reject(new StorageError("The database's thread has stopped."));
    return new Promise((resolve, reject) => {
      this.worker.postMessage(request, request.op === "insert" ? [request.records.buffer] : []);
      this.waiting.push({ resolve: resolve as Waiter["resolve"], reject, onChunk });
    });
  }

  /** Lets it finish what it was asked: terminating a thread inside SQLite can crash the process. */
  async close(): Promise<void> {
    await this.ask({ op: "close" }).catch(() => {});
    await this.exited;
  }
}
