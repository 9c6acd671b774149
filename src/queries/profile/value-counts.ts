import { randomInt } from "node:crypto";
import { endianness } from "node:os";
import { free } from "../../concurrency/free.js";
import { giveWay } from "../../concurrency/give-way.js";
import { Spill } from "../../files/spill.js";

/** A table of this size mostly stays in the processor's cache. */
const MOST_VALUES = 1 << 16;
const MOST_WORDS = 3_000_000;
const SHARE_BITS = 6;
const SHARE_BYTES = 192 * 1024;
/** Stands for a column when each value has its own in the two bytes before it, as in a share. */
const MIXED = -1;

export type Visit = (column: number, bytes: Buffer, start: number, end: number, count: number) => void;

/** Is shown each different value at least once. */
export interface Watcher {
  see(bytes: Buffer, start: number, end: number): void;
}

/** Memory that is read and written as bytes, or four at a time. */
class Block {
  readonly bytes: Buffer;
  readonly words: DataView;
  used = 0;

  constructor(readonly room: number) {
    this.bytes = Buffer.allocUnsafeSlow(room);
    this.words = new DataView(this.bytes.buffer);
  }
}

interface Share {
  readonly spill: Spill;
  readonly full: Block[];
  open: Block;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/**
 * Counts how often each value occurs in each column, exactly and in bounded memory. Values that find the table full are
 * put aside in shares by their hash, and each share is counted afterwards in the same way.
 *
 * A value is hashed, compared and copied as a key of 32-bit words. Its last word ends in NUL, which no text holds, so
 * no key is the start of another.
 */
export class ValueCounts {
  /** A hash's low bits choose its slot, which holds its high bits, and below them one more than the number of its entry. */
  private readonly slots: Int32Array;
  private readonly entries: { column: Uint16Array; start: Int32Array; length: Int32Array; count: Float64Array };
  private size = 0;
  /** How many more entries each column may have, so that those with many values leave room for those with few. */
  private readonly roomFor: Int32Array;
  /** The keys of the entries, one after another. */
  private keys = new Int32Array(MOST_WORDS);
  private keysUsed = 0;
  /** The values in hand, with room to read a whole word at their end, and the key of one of them. */
  private input = new Block(0);
  private key = new Int32Array(0);
  /** Random, so that no file can be made to collide. */
  private seed = randomInt(2 ** 30);
  private readonly shares: (Share | undefined)[] = Array(1 << SHARE_BITS).fill(undefined);

  /** `mostValues` is a power of two. */
  constructor(
    private readonly tempDir: string,
    columns: number,
    private readonly mostValues = MOST_VALUES,
  ) {
    this.roomFor = new Int32Array(columns).fill(Math.ceil(mostValues / columns));
    this.slots = new Int32Array(2 * mostValues);
    this.entries = {
      column: new Uint16Array(mostValues),
      start: new Int32Array(mostValues),
      length: new Int32Array(mostValues),
      count: new Float64Array(mostValues),
    };
  }

  /** Counts values of one column, which have NUL between them. */
  add(column: number, values: Uint8Array, watcher?: Watcher): void {
    this.take(values);
    this.countInput(column, values.length + 1, watcher);
  }

  /** Writes out what was put aside, and lets other work run. Call it after every few megabytes. */
  async flush(): Promise<void> {
    const write = async ({ spill, full }: Share) => {
      for (const { bytes, used } of full.splice(0)) {
        await spill.add(bytes.subarray(0, used));
        free(bytes);
      }
    };
    const outcomes = await Promise.allSettled(this.shares.map((share) => share?.full.length && write(share)));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
    await giveWay();
  }

  /** Visits each different value once, and leaves the table empty. */
  async drain(visit: Visit, signal?: AbortSignal): Promise<void> {
    this.visitTable(visit);
    await this.flush();
    const shares = this.shares.flatMap((share) => share ?? []);
    this.shares.fill(undefined);
    try {
      for (const { spill, open } of shares) {
        // A share's hashes have their first bits in common, so they are made anew.
        this.seed = randomInt(2 ** 30);
        for await (const chunk of spill.drain()) {
          signal?.throwIfAborted();
          this.countAside(chunk, chunk.length);
          await this.flush();
        }
        this.countAside(open.bytes, open.used);
        await this.drain(visit, signal);
      }
    } finally {
      await Promise.all(shares.map(({ spill }) => spill.clear()));
    }
  }

  /** Gives back its memory, and removes its temporary files. */
  async close(): Promise<void> {
    for (const view of [this.keys, this.key, this.input.bytes]) free(view);
    await Promise.all(this.shares.map((share) => share?.spill.clear()));
  }

  private take(values: Uint8Array): void {
    if (this.input.room < values.length + 4) {
      for (const view of [this.key, this.input.bytes]) free(view);
      this.input = new Block(Math.ceil(1.25 * values.length) + 4);
      this.key = new Int32Array((this.input.room >> 2) + 1);
    }
    this.input.bytes.set(values);
    this.input.bytes[values.length] = 0;
  }

  private countAside(bytes: Buffer, length: number): void {
    this.take(bytes.subarray(0, length));
    free(bytes);
    this.countInput(MIXED, length, undefined);
  }

  private countInput(known: number, limit: number, watcher: Watcher | undefined): void {
    const { input, key, seed } = this;
    const { bytes, words } = input;
    for (let at = 0; at < limit; at++) {
      let column = known;
      if (known === MIXED) {
        column = words.getUint16(at, true);
        at += 2;
      }
      const start = at;
      let hash = mix(seed, column);
      let last = 0;
      for (; ; at += 4, last++) {
        const word = words.getInt32(at, true);
        // The lowest bit that this sets is the top bit of the first NUL.
        const zeros = (word - 0x01010101) & ~word & 0x80808080;
        if (zeros === 0) {
          key[last] = word;
          hash = mix(hash, word);
          continue;
        }
        const bits = 24 - Math.clz32(zeros & -zeros);
        key[last] = word & ((1 << bits) - 1);
        at += bits >> 3;
        break;
      }
      if (this.count(mix(mix(hash, key[last]), seed), column, at - start)) watcher?.see(bytes, start, at);
    }
  }

  /** Counts the value of `length` bytes that is in `key`, and tells whether it may be a new one. */
  private count(hash: number, column: number, length: number): boolean {
    const { slots, entries, key, keys } = this;
    const width = (length >> 2) + 1;
    const mask = 2 * this.mostValues - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (((slots[slot] ^ hash) & ~mask) !== 0) continue;
      const entry = (slots[slot] & mask) - 1;
      const start = entries.start[entry];
      let same = 0;
      while (same < width && keys[start + same] === key[same]) same++;
      if (same < width || entries.column[entry] !== column) continue;
      entries.count[entry]++;
      return false;
    }
    if (this.size === 0 && width > keys.length) this.keys = new Int32Array(width);
    // The table only fills up, so a value that was put aside once always is.
    if (this.roomFor[column] === 0 || this.size === this.mostValues || this.keysUsed + width > this.keys.length)
      this.putAside(hash, column, length);
    else slots[slot] = (hash & ~mask) | (this.enter(column, length) + 1);
    return true;
  }

  private enter(column: number, length: number): number {
    const { entries, key, keys, keysUsed, size } = this;
    entries.column[size] = column;
    entries.start[size] = keysUsed;
    entries.length[size] = length;
    entries.count[size] = 1;
    this.roomFor[column]--;
    for (let at = 0; at <= length >> 2; at++) keys[keysUsed + at] = key[at];
    this.keysUsed += (length >> 2) + 1;
    return this.size++;
  }

  private putAside(hash: number, column: number, length: number): void {
    const number = hash >>> (32 - SHARE_BITS);
    const needed = 2 + length + 4;
    let block = this.shares[number]?.open;
    if (block === undefined || block.used + needed > block.room) block = this.nextBlock(number, needed);
    const { words, used } = block;
    const { key } = this;
    words.setUint16(used, column, true);
    for (let at = 0; at <= length >> 2; at++) words.setInt32(used + 2 + 4 * at, key[at], true);
    block.used += 2 + length + 1;
  }

  private nextBlock(number: number, needed: number): Block {
    const open = new Block(Math.max(SHARE_BYTES, needed));
    const share = this.shares[number];
    share?.full.push(share.open);
    this.shares[number] = { spill: share?.spill ?? new Spill(this.tempDir, 0), full: share?.full ?? [], open };
    return open;
  }

  private visitTable(visit: Visit): void {
    const { column, start, length, count } = this.entries;
    const bytes = Buffer.from(this.keys.buffer, 0, 4 * this.keysUsed);
    if (endianness() === "BE") bytes.swap32();
    for (let entry = 0; entry < this.size; entry++)
      visit(column[entry], bytes, 4 * start[entry], 4 * start[entry] + length[entry], count[entry]);
    this.keysUsed = 0;
    this.size = 0;
    this.slots.fill(0);
    this.roomFor.fill(this.mostValues);
  }
}
