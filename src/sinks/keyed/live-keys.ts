import { free } from "../../concurrency/free.js";
import { giveWay } from "../../concurrency/give-way.js";
import { idOf, ordinalOf, runOf } from "../../db/ids.js";
import { type Block, type LiveBlock, liveBlocks, storeBlocks } from "../../db/keys/digests.js";
import { STRETCH } from "../../db/keys/key-index.js";
import { inPages } from "../../db/keys/rows-by-id.js";
import { findLive, type Key, type Workspace } from "../../db/rows/by-key.js";
import type { Integer } from "../../values/value.js";
import { recipeOf, writeDigest } from "./digest-blocks.js";
import { DIGEST_WORDS, type KeyStates, ORDINAL } from "./key-states.js";
import { HASH_WORDS, RowHasher } from "./row-hasher.js";

/** What looking up one key costs, as a number of stored digests that could be read instead. */
const LOOKUP_COST = { row: 40, stretch: 10 };
/** In a block's `isLive`, a live row whose stored digest was found. */
const ADDED = 2;

/**
 * Brings live rows into a run's `KeyStates`. A small file looks its keys up one by one. Once that has cost as much as
 * reading every stored digest would, those are read, and the database is asked no more.
 */
export class LiveKeys {
  private readonly hasher: RowHasher;
  private isWhole: boolean;
  private asked = 0;
  private readonly imports = new Map<number, number>();

  constructor(
    private readonly space: Workspace,
    private readonly states: KeyStates,
    secret: string,
    private readonly signal: AbortSignal,
  ) {
    this.hasher = new RowHasher(secret, space.table.dataset);
    this.isWhole = space.state.count === 0;
  }

  /** The import that stored the live rows of a run. */
  importOf(runId: number): number | undefined {
    return this.imports.get(runId);
  }

  /** Sees to it that the live rows with the keys of these hashes are known. */
  async load(hashes: Int32Array, keyAt: (index: number) => Key): Promise<void> {
    const { space, states } = this;
    if (this.isWhole) return states.warm(hashes);
    const keys: Key[] = [];
    for (let at = 0; at < hashes.length; at += HASH_WORDS)
      if (!states.has(hashes, at)) keys.push(keyAt(at / HASH_WORDS));
    if (keys.length === 0) return;
    this.asked += keys.length;
    const { count } = space.state;
    if (this.asked * (LOOKUP_COST.row + (LOOKUP_COST.stretch * count) / STRETCH) > count) return this.loadAll();
    const ids = new Set<Integer>();
    for (const { id, importId } of await findLive(space.engine, space, keys)) {
      ids.add(id);
      this.imports.set(runOf(id), importId);
    }
    await this.digest([...ids], (digest, runId) => states.addLive(digest, 0, runId));
  }

  /** Reads the digest of every live row, and mends the stored blocks where they lack some or hold mostly dead ones. */
  async loadAll(): Promise<void> {
    if (this.isWhole) return;
    const { space, states } = this;
    const recipe = recipeOf(space.table);
    states.reserve(space.state.count);
    for await (const blocks of liveBlocks(space, recipe)) {
      const mended: Block[] = [];
      for (const block of blocks) {
        this.signal.throwIfAborted();
        this.imports.set(block.runId, block.importId);
        const entries = await this.addBlock(block);
        if (entries) mended.push({ ...block, entries });
        free(block.entries);
        await giveWay();
      }
      await storeBlocks(space, recipe, mended);
      await states.spill();
    }
    this.isWhole = true;
  }

  /** Gives the entries that the block should have instead of its own, if it is worth storing anew. */
  private async addBlock({ runId, from, entries, isLive }: LiveBlock): Promise<Int32Array | undefined> {
    const kept = this.addStored(entries, runId, from, isLive);
    const missing: Integer[] = [];
    for (let at = isLive.indexOf(1); at >= 0; at = isLive.indexOf(1, at + 1)) missing.push(idOf(runId, from + at));
    if (missing.length === 0 && 2 * kept * DIGEST_WORDS >= entries.length) return undefined;
    const mended = new Int32Array((kept + missing.length) * DIGEST_WORDS);
    let used = 0;
    const keep = (digest: Int32Array) => {
      mended.set(digest, used);
      used += DIGEST_WORDS;
    };
    for (let at = 0; at < entries.length; at += DIGEST_WORDS)
      if (isLive[entries[at + ORDINAL] - from] === ADDED) keep(entries.subarray(at, at + DIGEST_WORDS));
    await this.digest(missing, (digest) => {
      this.states.addLive(digest, 0, runId);
      keep(digest);
    });
    return mended.subarray(0, used);
  }

  /** Adds the entries whose rows are live, flags those rows as `ADDED`, and counts them. */
  private addStored(entries: Int32Array, runId: number, from: number, isLive: Uint8Array): number {
    let count = 0;
    this.states.warm(entries, DIGEST_WORDS);
    for (let at = 0; at < entries.length; at += DIGEST_WORDS) {
      const place = entries[at + ORDINAL] - from;
      if (isLive[place] !== 1) continue;
      this.states.addLive(entries, at, runId);
      isLive[place] = ADDED;
      count++;
    }
    return count;
  }

  /** Reads these rows, and calls back with the digest of each. */
  private async digest(ids: readonly Integer[], take: (digest: Int32Array, runId: number) => void): Promise<void> {
    const { hasher, space } = this;
    const digest = new Int32Array(DIGEST_WORDS);
    for await (const rows of inPages(space.engine, space.table, ids)) {
      this.signal.throwIfAborted();
      for (const { values } of rows) hasher.addRow(values);
      const hashes = hasher.take();
      for (const [at, { id, runId, line }] of rows.entries()) {
        writeDigest(digest, 0, hashes, at * HASH_WORDS, ordinalOf(id), line);
        take(digest, runId);
      }
    }
  }
}
