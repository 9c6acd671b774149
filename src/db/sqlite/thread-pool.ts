import { type Release, Semaphore } from "../../concurrency/semaphore.js";
import { StorageError } from "../storage-error.js";
import { takeTurn } from "../take-turn.js";
import type { Opening } from "./protocol.js";
import { Thread } from "./thread.js";

/** A thread takes about 10 MB, so those that a burst started do not stay. */
const IDLE_MS = 20_000;

/** Lends connections, and starts a new one in place of any that died. */
export class ThreadPool {
  private readonly turns: Semaphore;
  private readonly threads = new Set<Thread>();
  private readonly idle: { thread: Thread; since: number }[] = [];
  private readonly sweeper = setInterval(() => this.sweep(), IDLE_MS / 4).unref();
  private mayStart = true;
  /** How often it has lent a connection. */
  loans = 0;

  constructor(
    private readonly opening: Opening,
    size: number,
    /** How long a borrower may wait. Imports wait for as long as it takes. */
    private readonly waitMs?: number,
  ) {
    this.turns = new Semaphore(size);
  }

  async borrow(signal?: AbortSignal): Promise<{ thread: Thread; release: Release }> {
    const endTurn = await (this.waitMs ? takeTurn(this.turns, this.waitMs, signal) : this.turns.acquire(signal));
    let thread = this.idle.pop()?.thread;
    if (!thread?.alive) {
      if (thread) this.threads.delete(thread);
      if (!this.mayStart) {
        endTurn();
        throw new StorageError("The database is closed.");
      }
      thread = new Thread(this.opening);
      this.threads.add(thread);
      // A database in memory is gone with its thread, and an empty one must not take its place.
      this.mayStart = this.opening.path !== ":memory:";
    }
    const lent = thread;
    this.loans++;
    return {
      thread,
      release: () => {
        this.idle.push({ thread: lent, since: Date.now() });
        endTurn();
      },
    };
  }

  async close(): Promise<void> {
    this.mayStart = false;
    clearInterval(this.sweeper);
    await Promise.all([...this.threads].map((thread) => thread.close()));
  }

  private sweep(): void {
    while (this.idle.length > 1 && Date.now() - this.idle[0].since > IDLE_MS) {
      const [{ thread }] = this.idle.splice(0, 1);
      void thread.close().then(() => this.threads.delete(thread));
    }
  }
}
