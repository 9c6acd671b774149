import { randomInt } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { Spill } from "../../files/spill.js";

/** A table of this size mostly stays in the processor's cache. */
const MOST_VALUES = 1 << 18;
const MOST_BYTES = 12_000_000;
const SHARE_BITS = 5;
const BUFFER_BYTES = 256 * 1024;
/** A value that is put aside has its column and its length in front. */
const HEAD = 6;

export type Visit = (column: number, bytes: Buffer, start: number, end: number, count: number) => void;

interface Share {
  readonly spill: Spill;
  readonly full: Buffer[];
  buffer: Buffer;
  used: number;
}

/**
 * Counts how often each value occurs in each column, exactly and in bounded memory. Values that find the table full are
 * put aside in shares by their hash, and each share is counted afterwards in the same way.
 */
export class ValueCounts {
  /** Pairs of a hash and a value's number, which starts at 1. */
  private readonly slots: Int32Array;
  private readonly columns: Uint16Array;
  /** Where each value ends in `bytes`, which is where the next starts. */
  private readonly ends: Int32Array;
  private readonly counts: Float64Array;
  private bytes = Buffer.allocUnsafe(MOST_BYTES);
  private size = 0;
  /** Random, so that no file can be made to collide. */
  private seed = randomInt(2 ** 31);
  private shares = new Map<number, Share>();

  /** `mostValues` is a power of two. */
  constructor(
    private readonly tempDir: string,
    private readonly mostValues = MOST_VALUES,
  ) {
    this.slots = new Int32Array(4 * mostValues);
    this.columns = new Uint16Array(mostValues + 1);
    this.ends = new Int32Array(mostValues + 1);
    this.counts = new Float64Array(mostValues + 1);
  }

  /** Counts a value, and tells whether it may be one that was not seen before. */
  add(column: number, source: Buffer, start: number, end: number): boolean {
    let hash = this.seed ^ Math.imul(column, 0x9e3779b1);
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 14;
    const { slots, ends, bytes } = this;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const known = slots[slot + 1];
      if (slots[slot] !== hash || this.columns[known] !== column || ends[known] - ends[known - 1] !== end - start)
        continue;
      let at = start;
      for (let own = ends[known - 1]; at < end && source[at] === bytes[own]; own++) at++;
      if (at < end) continue;
      this.counts[known]++;
      return false;
    }
    const to = ends[this.size];
    if (this.size === 0 && end - start > bytes.length) this.bytes = Buffer.allocUnsafe(end - start);
    // The table only fills up, so a value that was put aside once always is.
    if (this.size === this.mostValues || to + end - start > this.bytes.length) {
      this.putAside(hash >>> (32 - SHARE_BITS), column, source, start, end);
      return true;
    }
    const number = ++this.size;
    slots[slot] = hash;
    slots[slot + 1] = number;
    this.columns[number] = column;
    this.counts[number] = 1;
    ends[number] = copy(source, start, end, this.bytes, to);
    return true;
  }

  /** Writes out what was put aside. Call it after every megabyte or so. */
  async flush(): Promise<void> {
    for (const { spill, full } of this.shares.values()) for (const buffer of full.splice(0)) await spill.add(buffer);
    await setImmediate();
  }

  /** Visits each different value once, and leaves the table empty. */
  async drain(visit: Visit, signal: AbortSignal): Promise<void> {
    for (let number = 1; number <= this.size; number++)
      visit(this.columns[number], this.bytes, this.ends[number - 1], this.ends[number], this.counts[number]);
    for (const share of this.shares.values()) share.full.push(share.buffer.subarray(0, share.used));
    await this.flush();
    const spills = Array.from(this.shares.values(), ({ spill }) => spill);
    this.shares = new Map();
    this.slots.fill(0);
    this.size = 0;
    try {
      for (const spill of spills) {
        this.seed = randomInt(2 ** 31);
        for await (const chunk of spill.drain()) {
          signal.throwIfAborted();
          this.addAside(chunk);
          await this.flush();
        }
        await this.drain(visit, signal);
      }
    } finally {
      await Promise.all(spills.map((spill) => spill.clear()));
    }
  }

  /** Removes its temporary files. */
  async close(): Promise<void> {
    await Promise.all(Array.from(this.shares.values(), ({ spill }) => spill.clear()));
  }

  private putAside(number: number, column: number, source: Buffer, start: number, end: number): void {
    let share = this.shares.get(number);
    if (!share) {
      share = { spill: new Spill(this.tempDir, BUFFER_BYTES / 2), full: [], buffer: Buffer.alloc(0), used: 0 };
      this.shares.set(number, share);
    }
    if (share.used + HEAD + end - start > share.buffer.length) {
      if (share.used > 0) share.full.push(share.buffer.subarray(0, share.used));
      share.buffer = Buffer.allocUnsafe(Math.max(BUFFER_BYTES, HEAD + end - start));
      share.used = 0;
    }
    share.buffer.writeUInt16LE(column, share.used);
    share.buffer.writeUInt32LE(end - start, share.used + 2);
    share.used = copy(source, start, end, share.buffer, share.used + HEAD);
  }

  private addAside(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      const end = at + HEAD + chunk.readUInt32LE(at + 2);
      this.add(chunk.readUInt16LE(at), chunk, at + HEAD, end);
      at = end;
    }
  }
}

/** Gives where the copy ends. For a few bytes, a loop is quicker than a call of `Buffer.copy`. */
function copy(source: Buffer, start: number, end: number, target: Buffer, to: number): number {
  if (end - start > 100) return to + source.copy(target, to, start, end);
  let next = to;
  for (let at = start; at < end; at++) target[next++] = source[at];
  return next;
}
