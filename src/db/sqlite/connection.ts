import type { Release } from "../../concurrency/semaphore.js";
import type { Connection, Statement } from "../driver.js";
import type { Step } from "./protocol.js";
import type { Thread } from "./thread.js";

/**
 * A thread, lent for one statement or one transaction. Waking it costs more than most statements do, so in a
 * transaction what needs no answer waits, and goes along with the next step that does.
 */
export class ThreadConnection implements Connection {
  private waiting: Step[] = [];
  /** A step that went along may be the one that failed, so nothing but a rollback may follow. */
  private failure: unknown;

  private isInTransaction = false;

  constructor(
    private readonly thread: Thread,
    private giveBack: Release | undefined,
    /** Whether others may queue their statements behind this one's, outside a transaction. */
    private readonly isShared: boolean,
  ) {}

  query({ sql, parameters }: Statement): Promise<unknown[]> {
    const answer = this.send<unknown[]>({ op: "objects", sql, parameters });
    if (this.isShared && !this.isInTransaction) this.release();
    return answer;
  }

  release(): void {
    this.giveBack?.();
    this.giveBack = undefined;
  }

  defer({ sql, parameters }: Statement): void {
    this.waiting.push({ op: "objects", sql, parameters });
  }

  async transaction(op: "begin" | "commit" | "rollback"): Promise<void> {
    this.isInTransaction = true;
    if (op === "begin") this.waiting.push({ op });
    else await (op === "commit" ? this.send({ op }) : this.thread.ask({ op }));
  }

  private async send<Result>(step: Step): Promise<Result> {
    if (this.failure) throw this.failure;
    const steps = [...this.waiting.splice(0), step];
    if (steps.length === 1) return this.thread.ask(step);
    return this.thread.ask<Result>({ op: "steps", steps }).catch((error: unknown) => {
      this.failure = error;
      throw error;
    });
  }
}
