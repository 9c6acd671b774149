import { createHash } from "node:crypto";
import { endianness } from "node:os";
import type { Table } from "../../db/dataset-table.js";
import { BLOCK, type Block } from "../../db/keys/digests.js";
import { DIGEST_WORDS, LINE, ORDINAL } from "./key-states.js";
import { HASH_VERSION, HASH_WORDS } from "./row-hasher.js";

/** Stands for all that a digest depends on besides its row. A column that changes its type gets a new slot. */
export const recipeOf = ({ slots, dataset }: Table): string =>
  createHash("sha256")
    .update(JSON.stringify([HASH_VERSION, endianness(), slots, dataset.key]))
    .digest("base64url")
    .slice(0, 22);

export function writeDigest(
  to: Int32Array,
  at: number,
  hashes: Int32Array,
  from: number,
  ordinal: number,
  line: number,
): void {
  for (let word = 0; word < HASH_WORDS; word++) to[at + word] = hashes[from + word];
  to[at + ORDINAL] = ordinal;
  to[at + LINE] = line;
}

/** Gathers the digests of the rows that a run writes, which come in the order of their ordinals, into blocks. */
export class NewBlocks {
  private full: Block[] = [];
  private entries = new Int32Array(0);
  private count = 0;

  constructor(private readonly runId: number) {}

  get fullCount(): number {
    return this.full.length;
  }

  add(hashes: Int32Array, from: number, line: number): void {
    const place = this.count % BLOCK;
    if (place === 0) this.entries = new Int32Array(BLOCK * DIGEST_WORDS);
    writeDigest(this.entries, place * DIGEST_WORDS, hashes, from, this.count++, line);
    if (place === BLOCK - 1) this.full.push({ runId: this.runId, from: this.count - BLOCK, entries: this.entries });
  }

  /** The full blocks that have not been taken yet. At the run's end, the last one too. */
  take(isEnd: boolean): Block[] {
    const blocks = this.full;
    const rest = this.count % BLOCK;
    this.full = [];
    if (isEnd && rest > 0)
      blocks.push({ runId: this.runId, from: this.count - rest, entries: this.entries.slice(0, rest * DIGEST_WORDS) });
    return blocks;
  }
}
