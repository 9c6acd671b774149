import { UNCHANGED } from "../../db/dataset-table.js";
import { type Appender, markAppender, unstage } from "../../db/imports/staging.js";
import { findVersions, type Key, type Workspace } from "../../db/rows/by-key.js";
import type { StoredRow } from "../../db/rows/selection.js";
import type { Integer, Value } from "../../values/value.js";
import { StagedRows, type Staging } from "../staged-rows.js";
import { ABSENT, REWRITTEN, type RowFates, SPARED } from "../sync/row-fates.js";
import { UnwrittenKeys } from "./unwritten-keys.js";

/** One key, while a batch of records is applied. */
export class Entry {
  /** The row that was live when the run began, whether the run has retired it, and the run's own row so far. */
  live: StoredRow | undefined = undefined;
  isMarked = false;
  own: StoredRow | undefined = undefined;
  /** The row as it now is, and where that came from. */
  values: Value[] | undefined = undefined;
  line = 0;
  file = 0;
  /** Whether those are still the live row's. */
  isLive = false;
  /** Whether a reference row has this key. */
  isPopulated = false;
  /** Whether a file of the whole stock has named the live row only in records that were not stored. */
  isSpared = false;
  parent: Entry | undefined = undefined;
  children: Entry[] | undefined = undefined;

  constructor(
    readonly staged: KeyedRows,
    readonly key: Key,
  ) {}
}

/** Text holds no NUL, so this is different for different keys. */
export const identityOf = (key: Key): Value => (key.length === 1 ? key[0] : key.join("\0"));

export const sameValues = (a: readonly Value[], b: readonly Value[]): boolean =>
  a.every((value, at) => value === b[at]);

/** Reads and writes the versions of keys in one dataset. It rewrites no published row: it adds rows, and marks old ones. */
export class KeyedRows extends StagedRows {
  /** The keys of the current batch, and those of them that changed, in the order of their last change. */
  entries = new Map<Value, Entry>();
  changed = new Set<Entry>();
  /** The keys that the current batch deleted at some point. */
  deleted = new Set<Entry>();
  parent: KeyedRows | undefined;
  /** Whether the last `load` had to wait for earlier rows to be written. */
  hadToFlush = false;
  hasSpared = false;
  private readonly marks: Appender;
  private readonly unwritten = new UnwrittenKeys(async () => {
    const results = await Promise.allSettled([this.rows.flush(), this.marks.flush()]);
    for (const result of results) if (result.status === "rejected") throw result.reason;
  });
  private hasDeleted = false;

  constructor(
    staging: Staging,
    readonly space: Workspace,
    private readonly populatedRuns: ReadonlySet<number>,
    /** Set if the file is the provider's whole stock here, so that the run starts from no rows but populated ones. */
    readonly fates: RowFates | undefined,
    /** Whether such a run leaves unchanged rows where they are. Otherwise it writes them again, and supersedes all. */
    readonly syncs: boolean,
  ) {
    super(staging, space.table);
    this.marks = markAppender(staging.store.engine, staging.runId, space.table);
  }

  get hasPopulated(): boolean {
    return this.populatedRuns.size > 0;
  }

  descendsFrom(other: KeyedRows): boolean {
    return this.parent !== undefined && (this.parent === other || this.parent.descendsFrom(other));
  }

  /** The batch's entry for a key, with entries for its ancestors. */
  entryFor(key: Key): Entry {
    const identity = identityOf(key);
    let entry = this.entries.get(identity);
    if (entry) return entry;
    entry = new Entry(this, key);
    this.entries.set(identity, entry);
    entry.parent = this.parent?.entryFor(key.slice(0, this.parent.table.dataset.key.length));
    if (entry.parent) {
      entry.parent.children ??= [];
      entry.parent.children.push(entry);
    }
    return entry;
  }

  async load(entries: readonly Entry[]): Promise<void> {
    if (entries.length === 0) return;
    const keys = entries.map(({ key }) => key);
    this.hadToFlush = keys.some((key) => this.unwritten.has(identityOf(key)));
    if (this.hadToFlush) await this.flush();
    for (const { index, row, isMarked } of await findVersions(this.space, keys, this.hasDeleted)) {
      const entry = entries[index];
      if (row.runId === this.staging.runId) entry.own = row;
      else {
        entry.live = row;
        entry.isMarked = isMarked;
      }
    }
    for (const entry of entries) {
      // Only a deleted row is retired with no row of the run's own to show it.
      if (entry.own && this.baseRow(entry)) entry.isMarked = true;
      this.recall(entry);
      const row = this.storedRow(entry);
      if (!row) continue;
      entry.values = row.values;
      entry.line = row.line;
      entry.file = row.file;
      entry.isLive = row === entry.live;
    }
  }

  async store(entries: Iterable<Entry>, file: number): Promise<void> {
    const rows: Value[] = [];
    const marks: Integer[] = [];
    const staleRows: Integer[] = [];
    const staleMarks: Integer[] = [];
    for (const entry of entries) {
      const { live, own, values, isMarked } = entry;
      const base = this.baseRow(entry);
      const isSame = live !== undefined && values !== undefined && sameValues(live.values, values);
      const stored = this.storedRow(entry);
      this.count(entry, stored !== undefined, own ? own.before === UNCHANGED : stored !== undefined, -1);
      this.count(entry, values !== undefined, isSame, 1);
      const isKept = isSame && (base !== undefined || this.syncs);
      if (base || own || (values && !isKept)) this.unwritten.add(identityOf(entry.key));
      if (base && !values) this.hasDeleted = true;
      if (live && !base) {
        if (isKept) this.fates?.keep(live.id, entry.line, file);
        else this.fates?.set(live.id, values ? REWRITTEN : entry.isSpared ? SPARED : ABSENT);
      }
      if (own && own.id !== live?.id) staleRows.push(own.id);
      if (values && !isKept) {
        rows.push(entry.line, isSame ? UNCHANGED : (live?.id ?? null));
        for (const value of values) rows.push(value);
      }
      if (!base || isMarked !== isSame) continue;
      (isSame ? staleMarks : marks).push(base.id);
      this.counts[this.populatedRuns.has(base.runId) ? "retiredPopulated" : "retired"] += isSame ? -1 : 1;
    }
    this.counts.added += rows.length / (this.table.slots.length + 2) - staleRows.length;
    await unstage(this.staging.store.engine, this.staging.runId, this.table, staleRows, staleMarks);
    await this.rows.set("_file", file);
    await this.rows.append(rows);
    await this.marks.append(marks);
    await this.unwritten.writeIfMany();
  }

  /** Notes that a record with this key was not stored. */
  spare(entry: Entry): void {
    if (!entry.live || entry.values || this.baseRow(entry)) return;
    entry.isSpared = true;
    this.changed.add(entry);
    this.hasSpared = true;
  }

  async retire(ids: readonly Integer[]): Promise<void> {
    this.counts.retired += ids.length;
    await this.marks.append(ids);
  }

  /** They are not cleared: V8 chains a cleared map's table to the next, which kept every entry until a full collection. */
  endBatch(): void {
    this.entries = new Map();
    this.changed = new Set();
    this.deleted = new Set();
  }

  override flush(): Promise<void> {
    return this.unwritten.writeAll();
  }

  /** A row that a `SYNC` was sent unchanged counts as the run's own, though nothing was written. */
  private recall(entry: Entry): void {
    const { live } = entry;
    if (!live) return;
    const place = this.fates?.keptAt(live.id);
    if (place) entry.own = { ...live, ...place, before: UNCHANGED };
    entry.isSpared = this.fates?.get(live.id) === SPARED;
  }

  /** The row that the run starts from. */
  private baseRow({ live }: Entry): StoredRow | undefined {
    return live && (!this.fates || this.populatedRuns.has(live.runId)) ? live : undefined;
  }

  /** The row as the batch found it. */
  private storedRow(entry: Entry): StoredRow | undefined {
    return entry.own ?? (entry.isMarked ? undefined : this.baseRow(entry));
  }

  /** Adds or takes back what one state of a key contributes to the counts. */
  private count(entry: Entry, exists: boolean, isSame: boolean, sign: 1 | -1): void {
    const { counts } = this;
    const isSuperseded = entry.live !== undefined && this.baseRow(entry) === undefined;
    if (!entry.live) counts.inserted += exists ? sign : 0;
    else if (!exists) counts.deleted += isSuperseded ? 0 : sign;
    else if (!isSame) counts.updated += sign;
    else if (isSuperseded) counts.unchanged += sign;
    if (isSuperseded && exists) counts.resent += sign;
  }
}
