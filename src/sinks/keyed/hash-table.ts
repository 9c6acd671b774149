import { free } from "../../concurrency/free.js";

/** The table is this many smaller ones, so that growing neither stalls the server nor needs the memory twice. */
const SHARDS = 64;
const FULLEST = 0.8;
/** With ten million new keys on ten million live ones, 1.5 took 32 MB more, and was no quicker. */
const GROWTH = 1.25;

/**
 * Finds a number, never 0, by a 128-bit hash. It keeps only 38 bits of each hash, in about 12 bytes outside the heap,
 * and asks `isOf` whether a number that it has found is really that hash's. A hash is four words of a list.
 */
export class HashTable {
  /** Pairs of a hash's second word and its number. */
  private readonly shards: Int32Array[] = Array(SHARDS).fill(new Int32Array(0));
  private readonly counts = new Int32Array(SHARDS);
  /** It only keeps the compiler from dropping the reads of `warm`. */
  private touched = 0;

  constructor(private readonly isOf: (number: number, words: Int32Array, at: number) => boolean) {}

  /** Makes room for this many hashes in all. */
  reserve(count: number): void {
    const pairs = Math.ceil((count / SHARDS / FULLEST) * 1.1);
    for (let shard = 0; shard < SHARDS; shard++) if (2 * pairs > this.shards[shard].length) this.grow(shard, pairs);
  }

  /** Asks the memory for the places of many hashes at once. One by one, waiting for it takes most of a search's time. */
  warm(words: Int32Array, step: number): void {
    let { touched } = this;
    for (let at = 0; at < words.length; at += step) {
      const pairs = this.shards[words[at] & (SHARDS - 1)];
      if (pairs.length > 0) touched ^= pairs[homeOf(words[at + 1], pairs)];
    }
    this.touched = touched;
  }

  /** The hash's number, or 0. */
  get(words: Int32Array, at: number): number {
    const pairs = this.shards[words[at] & (SHARDS - 1)];
    if (pairs.length === 0) return 0;
    const tag = words[at + 1];
    for (let place = homeOf(tag, pairs); ; place = after(place, pairs)) {
      const number = pairs[place + 1];
      if (number === 0 || (pairs[place] === tag && this.isOf(number, words, at))) return number;
    }
  }

  /** Gives the hash a number in place of its `old` one, which is what `get` gave. */
  set(words: Int32Array, at: number, old: number, number: number): void {
    const shard = words[at] & (SHARDS - 1);
    if (old === 0 && ++this.counts[shard] > (this.shards[shard].length / 2) * FULLEST)
      this.grow(shard, Math.ceil((this.shards[shard].length / 2) * GROWTH) + 16);
    put(this.shards[shard], words[at + 1], old, number);
  }

  close(): void {
    for (const pairs of this.shards) free(pairs);
  }

  private grow(shard: number, size: number): void {
    const old = this.shards[shard];
    const pairs = new Int32Array(2 * size);
    for (let place = 0; place < old.length; place += 2)
      if (old[place + 1] !== 0) put(pairs, old[place], 0, old[place + 1]);
    this.shards[shard] = pairs;
    free(old);
  }
}

const homeOf = (tag: number, pairs: Int32Array): number => (((tag >>> 1) / 2 ** 32) * pairs.length) << 1;

const after = (place: number, pairs: Int32Array): number => (place + 2 === pairs.length ? 0 : place + 2);

function put(pairs: Int32Array, tag: number, old: number, number: number): void {
  let place = homeOf(tag, pairs);
  while (pairs[place + 1] !== old) place = after(place, pairs);
  pairs[place] = tag;
  pairs[place + 1] = number;
}
