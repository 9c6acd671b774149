import { Worker } from "node:worker_threads";
import { packageFile } from "../../support/package-file.js";
import { StorageError } from "../storage-error.js";
import type { Opening, Reply, Request } from "./protocol.js";

interface Waiter {
  resolve(result: unknown): void;
  reject(error: StorageError): void;
}

/** The main thread's end of one connection. */
export class Thread {
  alive = true;
  private readonly worker: Worker;
  private readonly waiting: Waiter[] = [];
  private readonly exited: Promise<void>;

  constructor(opening: Opening) {
    this.worker = new Worker(packageFile("dist/db/sqlite/worker.js"), {
      workerData: opening,
      // Flags of the host program, such as --input-type, may not be valid for a worker.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    let cause: unknown = "The database's thread has stopped.";
    this.worker.on("error", (error) => {
      cause = error;
    });
    this.worker.on("message", (reply: Reply) => {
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

  ask<Result = void>(request: Request): Promise<Result> {
    if (!this.alive) return Promise.reject(new StorageError("The database's thread has stopped."));
    return new Promise((resolve, reject) => {
      this.worker.postMessage(request);
      this.waiting.push({ resolve: resolve as Waiter["resolve"], reject });
    });
  }

  /** Lets it finish what it was asked: terminating a thread inside SQLite can crash the process. */
  async close(): Promise<void> {
    await this.ask({ op: "close" }).catch(() => {});
    await this.exited;
  }
}
