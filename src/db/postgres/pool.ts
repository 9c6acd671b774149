import type pg from "pg";
import { type Release, Semaphore } from "../../concurrency/semaphore.js";
import { StorageError } from "../storage-error.js";
import { takeTurn } from "../take-turn.js";
import type { Hosts } from "./hosts.js";
import type { Session } from "./session.js";

const IDLE_MS = 10_000;

/** Lends connections. One that breaks fails its own work and nothing else. */
export class Pool {
  private readonly turns: Semaphore;
  private readonly idle: { session: Session; timer: NodeJS.Timeout }[] = [];
  private closing: Promise<void> | undefined;

  constructor(
    private readonly hosts: Pick<Hosts, "connect">,
    private readonly size: number,
    private readonly waitSeconds: number,
  ) {
    this.turns = new Semaphore(size);
  }

  async borrow(signal?: AbortSignal): Promise<{ session: Session; release: Release }> {
    if (this.closing) throw new StorageError("The database is closed");
    const endTurn = await takeTurn(this.turns, this.waitSeconds * 1000, signal);
    try {
      const session = this.takeIdle() ?? (await this.hosts.connect());
      const release = () => {
        this.takeBack(session);
        endTurn();
      };
      return { session, release };
    } catch (error) {
      endTurn();
      throw error;
    }
  }

  /** Runs one statement. */
  async use<T>(work: (client: pg.Client) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { session, release } = await this.borrow(signal);
    return session.run(work, signal).finally(release);
  }

  /** Resolves once all that was lent is back, and closed. */
  close(): Promise<void> {
    this.closing ??= (async () => {
      await Promise.all(Array.from({ length: this.size }, () => this.turns.acquire()));
      for (const { timer } of this.idle) clearTimeout(timer);
      await Promise.all(this.idle.splice(0).map(({ session }) => session.close()));
    })();
    return this.closing;
  }

  private takeIdle(): Session | undefined {
    for (let entry = this.idle.pop(); entry; entry = this.idle.pop()) {
      clearTimeout(entry.timer);
      if (entry.session.isSound) return entry.session;
      void entry.session.close();
    }
    return undefined;
  }

  private takeBack(session: Session): void {
    if (!session.isSound) return void session.close();
    // The newest are lent first, so the one whose time runs out is the first in the list.
    const timer = setTimeout(() => void this.idle.shift()?.session.close(), IDLE_MS);
    this.idle.push({ session, timer });
  }
}
