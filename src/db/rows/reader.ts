import { setMaxListeners } from "node:events";
import { Semaphore } from "../../concurrency/semaphore.js";
import { RequestError } from "../../messages/errors.js";
import { formatSize } from "../../messages/size.js";
import type { Settings } from "../../settings/settings.js";
import type { Value } from "../../values/value.js";
import type { Engine, Sql } from "../engine.js";
import { takeTurn } from "../take-turn.js";

const QUERIES_AT_ONCE = 2;
/** The rows of one page, and of all the pages in one answer. Each is copied a few times on its way out. */
const PAGE_BYTES = 8_000_000;
const ANSWER_BYTES = 48_000_000;

const scanTurns = new WeakMap<Engine, Semaphore>();

/**
 * One request's share of the database. It runs two queries at a time, which stop when its signal fires. All readers'
 * scans together leave a quarter of the connections to quick queries.
 */
export class Reader {
  private readonly turns = new Semaphore(QUERIES_AT_ONCE);
  private readonly scans: Semaphore;
  private bytesLeft = ANSWER_BYTES;

  constructor(
    readonly engine: Engine,
    private readonly pool: Settings["pool"],
    readonly signal?: AbortSignal,
  ) {
    this.scans = scanTurns.get(engine) ?? new Semaphore(Math.max(1, Math.floor(pool.size * 0.75)));
    scanTurns.set(engine, this.scans);
    // Each query that waits for its turn listens.
    if (signal) setMaxListeners(0, signal);
  }

  /** Runs a query. It is a scan if its cost goes by the size of the dataset. */
  lists(query: Sql, isScan = false): Promise<Value[][]> {
    return this.inTurn(isScan, this.signal, () => this.engine.lists(query, "read", this.signal));
  }

  async inTurn<T>(isScan: boolean, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const release = await this.turns.acquire(signal);
    try {
      const endScan = isScan ? await takeTurn(this.scans, this.pool.waitSeconds * 1000, signal) : undefined;
      return await work().finally(endScan);
    } finally {
      release();
    }
  }

  /** How many bytes of rows to read now: a share of what is left for a page, which can end early, or else all of it. */
  room(isPage: boolean): number {
    if (this.bytesLeft <= 0) throw tooLarge();
    return isPage ? Math.min(PAGE_BYTES, Math.ceil(this.bytesLeft / 4)) : this.bytesLeft;
  }

  spend(bytes: number): void {
    this.bytesLeft -= bytes;
  }
}

export const tooLarge = (): RequestError =>
  new RequestError(
    "LIMIT_EXCEEDED",
    `The answer would hold over ${formatSize(ANSWER_BYTES)} of values. Ask for smaller pages, or fewer at once.`,
  );
