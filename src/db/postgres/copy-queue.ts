import { pipeline } from "node:stream/promises";
import { from as copyFrom } from "pg-copy-streams";
import type { Semaphore } from "../../concurrency/semaphore.js";
import { COPY_HEADER, COPY_TRAILER } from "./copy-encoder.js";
import type { Pool } from "./pool.js";

/** How long a COPY waits for the next batch, so that a stalled upload holds no connection. */
const LINGER_MS = 50;
/** How long it may go on while others wait for a connection. */
const TURN_MS = 100;
/** A longer transaction would hold back a vacuum. */
const LONGEST_MS = 10_000;
/** In bytes a second. A socket holds megabytes, which even a slow database must get through within the time limit. */
const SLOWEST_RATE = 512 * 1024;
/** A stream takes less than this without waiting for it to be written. */
const BUFFERED_BYTES = 128 * 1024;

export interface Copiers {
  readonly pool: Pool;
  /** One for each connection. Waiting here, unlike in the pool, has no time limit. */
  readonly turns: Semaphore;
  /** The time limit on a statement. */
  readonly querySeconds: number;
}

interface Job {
  /** Without these, it asks for a commit. */
  readonly bytes: Buffer | undefined;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Sends batches through one COPY for as long as they keep coming. A long COPY reuses 16 MB of the database's buffers,
 * while short ones go through them all: with a COPY for each batch, a load took a sixth longer.
 */
export class CopyQueue {
  private readonly jobs: Job[] = [];
  private isRunning = false;
  private wake = (): void => {};
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly copiers: Copiers,
    private readonly statement: string,
  ) {}

  /** Resolves once the bytes' memory is free again. They may still be refused, which later calls report. */
  send(bytes: Buffer): Promise<void> {
    return this.add(bytes.length < BUFFERED_BYTES ? Buffer.from(bytes) : bytes);
  }

  /** Resolves once all that was sent before is in the table. */
  commit(): Promise<void> {
    return this.add(undefined);
  }

  private add(bytes: Buffer | undefined): Promise<void> {
    if (this.failure) return Promise.reject(this.failure.error);
    return new Promise((resolve, reject) => {
      this.jobs.push({ bytes, resolve, reject });
      if (this.isRunning) this.wake();
      else void this.run();
    });
  }

  private async run(): Promise<void> {
    const { jobs, statement } = this;
    const { pool, turns } = this.copiers;
    this.isRunning = true;
    try {
      while (jobs.length > 0) {
        if (!jobs[0].bytes) jobs.shift()?.resolve();
        else await turns.use(() => pool.use((client) => pipeline(this.chunks(), client.query(copyFrom(statement)))));
      }
    } catch (error) {
      this.failure = { error };
      for (const job of jobs.splice(0)) job.reject(error);
    }
    this.isRunning = false;
  }

  private async *chunks(): AsyncGenerator<Buffer> {
    const { jobs } = this;
    const { turns, querySeconds } = this.copiers;
    const longestMs = Math.min((querySeconds * 1000) / 4, LONGEST_MS);
    const began = performance.now();
    let room = querySeconds * SLOWEST_RATE;
    yield COPY_HEADER;
    for (let job = jobs.at(0); job?.bytes; job = jobs.at(0)) {
      yield job.bytes;
      jobs.shift()?.resolve();
      const spent = performance.now() - began;
      room -= job.bytes.length;
      if (room <= 0 || spent > longestMs || (spent > TURN_MS && turns.isWanted)) break;
      if (jobs.length === 0) await this.linger();
    }
    yield COPY_TRAILER;
  }

  private linger(): Promise<void> {
    return new Promise((resume) => {
      const timer = setTimeout(resume, LINGER_MS);
      this.wake = () => resume(clearTimeout(timer));
    });
  }
}
