import { randomInt } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { free } from "../../concurrency/free.js";
import { Spill } from "../../files/spill.js";

/** A table of this size mostly stays in the processor's cache. */
const MOST_VALUES = 1 << 17;
const MOST_BYTES = 12_000_000;
const SHARE_BITS = 6;
const BUFFER_BYTES = 192 * 1024;

/** An entry is a head and then the value. In the table its first field is a count, and in a share, a hash. */
const HEAD = 14;
const LENGTH = 8;
const COLUMN = 12;

export type Visit = (column: number, bytes: Buffer, start: number, end: number, count: number) => void;

/** Values are hashed, compared and copied four bytes at a time. */
export const wordsOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

class Entries {
  readonly bytes: Buffer;
  readonly words: DataView;
  used = 0;

  constructor(readonly room: number) {
    this.bytes = Buffer.allocUnsafeSlow(room);
    this.words = wordsOf(this.bytes);
  }

  append(first: number, column: number, source: DataView, start: number, length: number): void {
    const { words, used } = this;
    words.setFloat64(used, first, true);
    words.setInt32(used + LENGTH, length, true);
    words.setUint16(used + COLUMN, column, true);
    let at = 0;
    for (; at + 4 <= length; at += 4) words.setInt32(used + HEAD + at, source.getInt32(start + at, true), true);
    for (; at < length; at++) words.setUint8(used + HEAD + at, source.getUint8(start + at));
    this.used += HEAD + length;
  }

  holds(entry: number, column: number, source: DataView, start: number, length: number): boolean {
    const { words } = this;
    if (words.getInt32(entry + LENGTH, true) !== length || words.getUint16(entry + COLUMN, true) !== column)
      return false;
    let at = 0;
    while (at + 4 <= length && words.getInt32(entry + HEAD + at, true) === source.getInt32(start + at, true)) at += 4;
    while (at < length && words.getUint8(entry + HEAD + at) === source.getUint8(start + at)) at++;
    return at === length;
  }
}

interface Share {
  readonly spill: Spill;
  readonly full: Entries[];
  open: Entries;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x2c1b3c6d);
}

/**
 * Counts how often each value occurs in each column, exactly and in bounded memory. Values that find the table full are
 * put aside in shares by their hash, and each share is counted afterwards in the same way.
 */
export class ValueCounts {
  /** Pairs of a hash and one more than where its entry is. */
  private readonly slots: Int32Array;
  private table = new Entries(MOST_BYTES);
  private size = 0;
  /** Random, so that no file can be made to collide. */
  private seed = randomInt(2 ** 30);
  private shares: (Share | undefined)[] = Array(1 << SHARE_BITS).fill(undefined);

  /** `mostValues` is a power of two. */
  constructor(
    private readonly tempDir: string,
    private readonly mostValues = MOST_VALUES,
  ) {
    this.slots = new Int32Array(4 * mostValues);
  }

  /** Counts a value, and tells whether it may be one that was not seen before. */
  add(column: number, source: DataView, start: number, end: number): boolean {
    let hash = mix(this.seed + column, end - start);
    let at = start;
    for (; at + 4 <= end; at += 4) hash = mix(hash, source.getInt32(at, true));
    let rest = 0;
    for (; at < end; at++) rest = (rest << 8) | source.getUint8(at);
    return this.count(mix(hash, rest), column, source, start, end - start);
  }

  /** Writes out what was put aside. Call it after every megabyte or so. */
  async flush(): Promise<void> {
    const write = async ({ spill, full }: Share) => {
      for (const { bytes, used } of full.splice(0)) {
        await spill.add(bytes.subarray(0, used));
        free(bytes);
      }
    };
    const outcomes = await Promise.allSettled(this.shares.map((share) => share?.full.length && write(share)));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    await setImmediate();
  }

  /** Visits each different value once, and leaves the table empty. */
  async drain(visit: Visit, signal: AbortSignal): Promise<void> {
    this.visitTable(visit);
    const shares = this.shares.flatMap((share) => share ?? []);
    await this.flush();
    this.shares.fill(undefined);
    try {
      for (const { spill, open } of shares) {
        this.seed = randomInt(2 ** 30);
        for await (const chunk of spill.drain()) {
          signal.throwIfAborted();
          this.countAside(wordsOf(chunk), chunk.length);
          free(chunk);
          await this.flush();
        }
        this.countAside(open.words, open.used);
        free(open.bytes);
        await this.drain(visit, signal);
      }
    } finally {
      await Promise.all(shares.map(({ spill }) => spill.clear()));
    }
  }

  /** Gives back its memory, and removes its temporary files. */
  async close(): Promise<void> {
    free(this.table.bytes);
    await Promise.all(this.shares.map((share) => share?.spill.clear()));
  }

  private count(hash: number, column: number, source: DataView, start: number, length: number): boolean {
    const { slots, table } = this;
    const mask = 4 * this.mostValues - 2;
    let slot = (hash >>> 4) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1] - 1;
      if (slots[slot] !== hash || !table.holds(entry, column, source, start, length)) continue;
      table.words.setFloat64(entry, table.words.getFloat64(entry, true) + 1, true);
      return false;
    }
    if (this.size === 0 && HEAD + length > table.room) this.table = new Entries(HEAD + length);
    // The table only fills up, so a value that was put aside once always is.
    if (this.size === this.mostValues || this.table.used + HEAD + length > this.table.room) {
      this.roomAside(hash >>> (32 - SHARE_BITS), HEAD + length).append(hash, column, source, start, length);
      return true;
    }
    this.size++;
    slots[slot] = hash;
    slots[slot + 1] = this.table.used + 1;
    this.table.append(1, column, source, start, length);
    return true;
  }

  private roomAside(number: number, bytes: number): Entries {
    this.shares[number] ??= { spill: new Spill(this.tempDir, 0), full: [], open: new Entries(0) };
    const share = this.shares[number];
    if (share.open.used + bytes > share.open.room) {
      if (share.open.used > 0) share.full.push(share.open);
      share.open = new Entries(Math.max(BUFFER_BYTES, bytes));
    }
    return share.open;
  }

  /** A share's hashes have their first bits in common, so they are mixed anew. */
  private countAside(words: DataView, end: number): void {
    for (let entry = 0; entry < end; ) {
      const length = words.getInt32(entry + LENGTH, true);
      const hash = mix(words.getFloat64(entry, true), this.seed);
      this.count(hash, words.getUint16(entry + COLUMN, true), words, entry + HEAD, length);
      entry += HEAD + length;
    }
  }

  private visitTable(visit: Visit): void {
    const { bytes, words, used } = this.table;
    for (let entry = 0; entry < used; ) {
      const end = entry + HEAD + words.getInt32(entry + LENGTH, true);
      visit(words.getUint16(entry + COLUMN, true), bytes, entry + HEAD, end, words.getFloat64(entry, true));
      entry = end;
    }
    this.table.used = 0;
    this.size = 0;
    this.slots.fill(0);
  }
}
