import { InFlight } from "../../concurrency/in-flight.js";
import { UNCHANGED } from "../../db/dataset-table.js";
import { idOf } from "../../db/ids.js";
import { unstage } from "../../db/imports/staging.js";
import { storeBlocks } from "../../db/keys/digests.js";
import type { Written } from "../../db/keys/key-index.js";
import type { Workspace } from "../../db/rows/by-key.js";
import type { Grid } from "../../formats/csv/grid.js";
import type { Carried, Integer, Value } from "../../values/value.js";
import { StagedRows, type Staging } from "../staged-rows.js";
import { NewBlocks, recipeOf } from "./digest-blocks.js";
import { COPIED, DELETED, type Entry, KEPT, KeyStates, SPARED, UNTOUCHED, WRITTEN } from "./key-states.js";
import { LiveKeys } from "./live-keys.js";
import { RowHasher } from "./row-hasher.js";

/** How many rows that later records replaced, and how many blocks of digests, are worth a statement. */
const AT_ONCE = { stale: 5000, blocks: 4 };

/**
 * What a file is to a dataset: changes to its rows, or the provider's whole stock. The run then starts from no rows but
 * reference rows, and either writes every row again or leaves the unchanged ones where they are.
 */
export type Role = "changes" | "replaces" | "syncs";

/** What one run does to the keys of one dataset. It adds rows as it goes. The old ones are marked at its end, by `sweep`. */
export class KeyedRows extends StagedRows {
  readonly hasher: RowHasher;
  readonly states: KeyStates;
  readonly liveKeys: LiveKeys;
  hasSpared = false;
  /** The rows that wait for `store`, as the appender takes them. One list serves every batch, which is quicker. */
  private readonly pending: Carried[] = [null];
  private pendingLength = 0;
  private nextOrdinal = 0;
  private stale: Integer[] = [];
  private readonly digests: NewBlocks;
  private readonly storingDigests = new InFlight(2);

  constructor(
    staging: Staging,
    readonly space: Workspace,
    readonly role: Role,
    readonly populatedRuns: ReadonlySet<number>,
    signal: AbortSignal,
  ) {
    super(staging, space.table);
    const { secret, spoolDir } = staging.store;
    this.hasher = new RowHasher(secret, space.table.dataset);
    this.states = new KeyStates(spoolDir, space.state.count);
    this.liveKeys = new LiveKeys(space, this.states, secret, signal);
    this.digests = new NewBlocks(staging.runId);
  }

  get written(): Written {
    return { runId: this.staging.runId, written: this.nextOrdinal };
  }

  /** Whether the run starts from the live rows of that other run. */
  startsFrom(runId: number): boolean {
    return this.role === "changes" || (this.populatedRuns.size > 0 && this.populatedRuns.has(runId));
  }

  /** Whether the key has a row at this point of the file. */
  exists(entry: Entry): boolean {
    return entry.state >= KEPT || (entry.state === UNTOUCHED && this.hasBase(entry));
  }

  /** The id of that row. */
  idOf({ state, ordinal, liveRun, liveOrdinal }: Entry): Integer {
    return state >= COPIED ? idOf(this.staging.runId, ordinal) : idOf(liveRun, liveOrdinal);
  }

  /** Gives the key the row by which it was looked up, whose values begin at `from`. */
  write(entry: Entry, values: readonly Carried[], from: number, line: number, file: number): void {
    if (entry.matchesNow && this.exists(entry)) {
      this.counts.unchanged++;
      return;
    }
    const isCopy = this.role === "replaces" && !this.hasBase(entry);
    const state = !entry.matchesLive ? WRITTEN : isCopy ? COPIED : KEPT;
    this.change(entry, state, line, file);
    if (state === KEPT) return;
    const { pending } = this;
    let length = this.pendingLength;
    pending[length++] = line;
    pending[length++] = state === COPIED ? UNCHANGED : entry.live < 0 ? null : idOf(entry.liveRun, entry.liveOrdinal);
    for (let at = from, end = from + this.table.slots.length; at < end; at++) pending[length++] = values[at];
    this.pendingLength = length;
    this.digests.add(entry.hashes, entry.at, line);
    this.nextOrdinal++;
    this.counts.added++;
  }

  remove(entry: Entry): void {
    if (this.exists(entry) || entry.state === SPARED) this.change(entry, DELETED);
  }

  /** Notes that a record with this key was not stored. */
  spare(entry: Entry): void {
    if (entry.live < 0 || entry.state >= KEPT || this.hasBase(entry)) return;
    this.change(entry, SPARED);
    this.hasSpared = true;
  }

  /** Sends the rows that were written since the last call on their way. */
  async store(file: number, grid?: Grid): Promise<void> {
    const { pending } = this;
    if (this.pendingLength > 0) {
      pending.length = this.pendingLength;
      this.pendingLength = 0;
      await this.rows.set("_file", file);
      await this.rows.append(pending as Value[], grid);
    }
    await this.tidy();
  }

  /** Frees the memory of what has gathered. */
  async tidy(): Promise<void> {
    if (this.digests.fullCount >= AT_ONCE.blocks) await this.storeDigests(false);
    if (this.stale.length >= AT_ONCE.stale) await this.flush();
    await this.states.spill();
  }

  override async flush(): Promise<void> {
    await this.rows.flush();
    await unstage(this.space.engine, this.table, this.stale.splice(0));
  }

  /** Stores what is left, once the last row has been written. */
  async finish(): Promise<void> {
    await this.storeDigests(true);
    await this.flush();
    await this.storingDigests.finish();
  }

  /** Resolves once no write is under way, and frees the temporary files. */
  async close(): Promise<void> {
    await Promise.allSettled([this.rows.flush(), this.storingDigests.finish(), this.states.close()]);
  }

  private async storeDigests(isEnd: boolean): Promise<void> {
    const blocks = this.digests.take(isEnd);
    if (!this.staging.dryRun)
      await this.storingDigests.start(() => storeBlocks(this.space, recipeOf(this.table), blocks));
  }

  private hasBase({ live, liveRun }: Entry): boolean {
    return live >= 0 && this.startsFrom(liveRun);
  }

  private change(entry: Entry, state: number, line?: number, file?: number): void {
    if (entry.state >= COPIED) {
      this.stale.push(this.idOf(entry));
      this.counts.added--;
    }
    if (entry.state !== UNTOUCHED) this.count(entry, entry.state, -1);
    this.count(entry, state, 1);
    this.states.change(entry, state, this.nextOrdinal, line, file);
  }

  /** Adds or takes back what one state of a key contributes to the counts. */
  private count(entry: Entry, state: number, sign: 1 | -1): void {
    const { counts } = this;
    const exists = state >= KEPT;
    const isSuperseded = entry.live >= 0 && !this.hasBase(entry);
    if (entry.live < 0) counts.inserted += exists ? sign : 0;
    else if (!exists) counts.deleted += isSuperseded ? 0 : sign;
    else if (state === WRITTEN) counts.updated += sign;
    else if (isSuperseded) counts.unchanged += sign;
    if (isSuperseded && exists) counts.resent += sign;
  }
}
