import { HashTable } from "./hash-table.js";
import { HASH_WORDS } from "./row-hasher.js";
import { WordLog } from "./word-log.js";

// What a run has made of a key so far.

/** No record has named it. */
export const UNTOUCHED = 0;
/** In a file of the whole stock, only records that were not stored have named it. */
export const SPARED = 1;
export const DELETED = 2;
/** It was sent as it is live, and nothing was written. */
export const KEPT = 3;
/** It was sent as it is live, and a `REPLACE` wrote it again. */
export const COPIED = 4;
/** The run has written a row that is new or changed. */
export const WRITTEN = 5;

/** A row's digest, as it is stored: its hashes, its ordinal and its line. */
export const DIGEST_WORDS = HASH_WORDS + 2;
export const ORDINAL = HASH_WORDS;
export const LINE = HASH_WORDS + 1;
/** In the logs, a live row's digest is followed by its run. A change's is followed by its live row, file and state. */
const RUN = DIGEST_WORDS;
const LIVE = DIGEST_WORDS;
const FILE_AND_STATE = DIGEST_WORDS + 1;
/** Live rows are sought in any order. Changes are read again only where a key repeats, or has children. */
const IN_MEMORY = { live: 48 * 1024 * 1024, least: 4 * 1024 * 1024 };
/** With more live rows than this, memory would hold under a quarter of them, and is better left to the table. */
const MANY_ROWS = 4_500_000;

/** How a key stood when it was looked up. */
export class Entry {
  state = UNTOUCHED;
  /** The number of the row that was live when the run began, or -1, and that row's id. */
  live = -1;
  liveRun = 0;
  liveOrdinal = 0;
  /** The number of the last change to it, or -1. */
  change = -1;
  /** Where its row came from, and its ordinal if the run wrote it. */
  line = 0;
  file = 0;
  ordinal = 0;
  /** Whether the row by which it was looked up equals the live one, and the one that it has now. */
  matchesLive = false;
  matchesNow = false;

  constructor(
    readonly hashes: Int32Array,
    readonly at: number,
  ) {}
}

/**
 * The keys of one dataset by their hashes: the live rows that have been added here, and the changes that the run has
 * made. It takes about 12 bytes of memory for each key, and keeps the rest in files once that is much.
 */
export class KeyStates {
  private readonly lives: WordLog;
  private readonly changes: WordLog;
  /** A key's number is that of its last change, or else minus that of its live row. Both count from 1. */
  private readonly table = new HashTable((number, hashes, at) => {
    const log = number < 0 ? this.lives : this.changes;
    const found = log.seek(Math.abs(number) - 1);
    return isSame(log.words, found, hashes, at);
  });
  private liveStates = new Uint8Array(0);

  constructor(folder: string, liveRows: number) {
    this.lives = new WordLog(DIGEST_WORDS + 1, liveRows > MANY_ROWS ? IN_MEMORY.least : IN_MEMORY.live, folder);
    this.changes = new WordLog(DIGEST_WORDS + 2, IN_MEMORY.least, folder);
  }

  get liveCount(): number {
    return this.lives.length;
  }

  get changeCount(): number {
    return this.changes.length;
  }

  /** Makes room for this many live rows. */
  reserve(count: number): void {
    this.table.reserve(count);
    if (count <= this.liveStates.length) return;
    const states = new Uint8Array(count);
    states.set(this.liveStates);
    this.liveStates = states;
  }

  /** Speeds up the search for these hashes, which are `step` words apart. */
  warm(hashes: Int32Array, step = HASH_WORDS): void {
    this.table.warm(hashes, step);
  }

  has(hashes: Int32Array, at: number): boolean {
    return this.table.get(hashes, at) !== 0;
  }

  /** Adds a live row by its digest, unless its key is known. */
  addLive(digests: Int32Array, from: number, runId: number): void {
    if (this.has(digests, from)) return;
    const { lives } = this;
    if (lives.length === this.liveStates.length) this.reserve(2 * lives.length + 64);
    const at = lives.append();
    const { words } = lives;
    for (let word = 0; word < DIGEST_WORDS; word++) words[at + word] = digests[from + word];
    words[at + RUN] = runId;
    this.table.set(digests, from, 0, -lives.length);
  }

  /** Looks up the key of the row with these hashes. */
  find(hashes: Int32Array, at: number): Entry {
    const entry = new Entry(hashes, at);
    const number = this.table.get(hashes, at);
    if (number < 0) this.readLive(entry, -number - 1);
    if (number <= 0) return entry;
    const found = this.changes.seek(number - 1);
    const { words } = this.changes;
    if (words[found + LIVE] >= 0) this.readLive(entry, words[found + LIVE]);
    entry.change = number - 1;
    entry.state = words[found + FILE_AND_STATE] & 7;
    entry.file = words[found + FILE_AND_STATE] >>> 3;
    entry.line = words[found + LINE] >>> 0;
    entry.ordinal = words[found + ORDINAL];
    entry.matchesNow = isSame(words, found + 4, hashes, at + 4);
    return entry;
  }

  /** Gives the key a new state, and the row by which it was looked up. The entry is then out of date. */
  change({ hashes, at: from, live, change }: Entry, state: number, ordinal = 0, line = 0, file = 0): void {
    const at = this.changes.append();
    const { words, length } = this.changes;
    for (let word = 0; word < HASH_WORDS; word++) words[at + word] = hashes[from + word];
    words[at + ORDINAL] = ordinal;
    words[at + LINE] = line;
    words[at + LIVE] = live;
    words[at + FILE_AND_STATE] = (file << 3) | state;
    this.table.set(hashes, from, change >= 0 ? change + 1 : -1 - live, length);
    if (live >= 0) this.liveStates[live] = state;
  }

  stateOfLive(live: number): number {
    return this.liveStates[live];
  }

  rowOfLive(live: number): { runId: number; ordinal: number } {
    const at = this.lives.seek(live);
    return { runId: this.lives.words[at + RUN], ordinal: this.lives.words[at + ORDINAL] };
  }

  /** Frees memory. Call it between batches. */
  async spill(): Promise<void> {
    await this.lives.spill();
    await this.changes.spill();
  }

  async close(): Promise<void> {
    this.table.close();
    await Promise.all([this.lives.close(), this.changes.close()]);
  }

  private readLive(entry: Entry, live: number): void {
    const at = this.lives.seek(live);
    const { words } = this.lives;
    entry.live = live;
    entry.liveRun = words[at + RUN];
    entry.liveOrdinal = words[at + ORDINAL];
    entry.line = words[at + LINE] >>> 0;
    entry.matchesLive = isSame(words, at + 4, entry.hashes, entry.at + 4);
    entry.matchesNow = entry.matchesLive;
  }
}

const isSame = (a: Int32Array, aAt: number, b: Int32Array, bAt: number): boolean =>
  a[aAt] === b[bAt] && a[aAt + 1] === b[bAt + 1] && a[aAt + 2] === b[bAt + 2] && a[aAt + 3] === b[bAt + 3];
