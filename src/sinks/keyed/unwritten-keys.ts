import { InFlight } from "../../concurrency/in-flight.js";
import { codeAt } from "../../values/code-at.js";
import type { Value } from "../../values/value.js";

const SLOTS = 2 ** 18;
/** This many keys are written together. */
const MOST_KEYS = 100_000;

/**
 * The keys whose rows may still be on their way to the database. Other keys can be looked up without waiting for
 * those, so lookups run beside the writer, and it gets batches that are large enough for an index.
 */
export class UnwrittenKeys {
  private gathering = new HashedKeys();
  private writing = new HashedKeys();
  private readonly writes = new InFlight(1);

  /** `write` resolves once every row that was added before it is in the database. */
  constructor(private readonly write: () => Promise<void>) {}

  add(identity: Value): void {
    this.gathering.add(hashOf(identity));
  }

  /** It never misses a key, and hardly ever takes another for it. */
  has(identity: Value): boolean {
    const hash = hashOf(identity);
    return this.gathering.has(hash) || this.writing.has(hash);
  }

  async writeIfMany(): Promise<void> {
    if (this.gathering.count < MOST_KEYS) return;
    await this.writes.finish();
    [this.writing, this.gathering] = [this.gathering, this.writing];
    await this.writes.start(() => this.write().then(() => this.writing.clear()));
  }

  async writeAll(): Promise<void> {
    try {
      await this.writes.finish();
    } finally {
      await this.write();
    }
    this.gathering.clear();
  }
}

/** A set of hashes in 2 MB outside the heap. Once it is nearly full, it has every hash. */
class HashedKeys {
  count = 0;
  private slots = new Float64Array(0);

  add(hash: number): void {
    if (this.slots.length === 0) this.slots = new Float64Array(SLOTS);
    if (++this.count < SLOTS * 0.75) this.slots[this.slotOf(hash)] = hash;
  }

  has(hash: number): boolean {
    return this.count >= SLOTS * 0.75 || (this.count > 0 && this.slots[this.slotOf(hash)] !== 0);
  }

  clear(): void {
    if (this.count > 0) this.slots.fill(0);
    this.count = 0;
  }

  private slotOf(hash: number): number {
    let slot = hash & (SLOTS - 1);
    while (this.slots[slot] !== 0 && this.slots[slot] !== hash) slot = (slot + 1) & (SLOTS - 1);
    return slot;
  }
}

/** 52 bits, and never 0. */
function hashOf(identity: Value): number {
  const text = String(identity);
  let high = 0x811c9dc5 | 0;
  let low = 0;
  for (let at = 0, { length } = text; at < length; at++) {
    const code = codeAt(text, at);
    high = Math.imul(high ^ code, 0x01000193);
    low = Math.imul(low + code, 0x9e3779b1 | 0);
    low ^= low >>> 15;
  }
  return ((high >>> 12) + 1) * 2 ** 32 + (low >>> 0);
}
