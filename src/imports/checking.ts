import { BrokenEnd } from "../checks/broken-end.js";
import { type Case, judge } from "../checks/judge.js";
import { type RowSample, startOf, TEXT_START } from "../checks/row-sample.js";
import { Sampler } from "../checks/sampler.js";
import { ENOUGH_ROWS, type Statistics, statisticsOf } from "../checks/statistics.js";
import type { Table } from "../db/dataset-table.js";
import { countReplaceable, readSince } from "../db/imports/ledger.js";
import { contentHashOf, findNewest } from "../db/imports/records.js";
import type { Key } from "../db/rows/by-key.js";
import { findMatches } from "../db/rows/matched.js";
import type { Db } from "../db/tables.js";
import { message } from "../messages/message.js";
import type { Batch } from "../pipeline/batch.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { Reporter } from "../reports/reporter.js";
import { isWholeStock } from "../settings/modes.js";
import type { Dataset } from "../settings/settings.js";
import type { Staging } from "../sinks/staged-rows.js";
import type { Value } from "../values/value.js";
import { hashesOf } from "./fingerprint.js";
import { StoredStatistics } from "./stored-statistics.js";

/** Brings the checks what they need from a run and from the database, and stores what later runs will need. */
export class Checking {
  private readonly sampler: Sampler;
  private readonly brokenEnd = new BrokenEnd();
  private readonly described = new Map<Dataset, Statistics>();
  private readonly stored = new Map<Dataset, StoredStatistics>();
  private readonly statistics = new Map<StoredStatistics, Statistics>();

  constructor(
    private readonly staging: Staging,
    private readonly plan: ImportPlan,
    private readonly reporter: Reporter,
  ) {
    this.sampler = new Sampler(plan.layout);
  }

  /** Reference rows are nobody's feed, and a file that deletes has only keys. */
  private get applies(): boolean {
    return !this.plan.populates && this.plan.mode !== "DELETE";
  }

  observe(batch: Batch): void {
    if (!this.applies) return;
    this.sampler.add(batch);
    this.brokenEnd.add(batch);
  }

  /** Asks ahead of time for the provider's past. No batch may follow. */
  async readAhead(): Promise<void> {
    await Promise.all(this.judged.map(([dataset]) => this.storedOf(dataset).list(this.db)));
  }

  /** Does ahead of time what needs no database. No batch may follow. */
  describe(): void {
    for (const [dataset, sample] of this.judged) this.described.set(dataset, statisticsOf(dataset, sample));
  }

  /**
   * Adds the findings to the report, against the past as of the sequence number `since` or later. The run's own rows must
   * not be live yet.
   */
  async judge(since: number | undefined): Promise<void> {
    if (!this.applies) return;
    const { plan, reporter, staging } = this;
    const { provider } = plan.layout;
    const isWhole = isWholeStock(plan.mode);
    let repeats = isWhole ? await this.findRepeated() : undefined;
    for (const [dataset, sample] of this.judged) {
      const table = staging.store.tableOf(dataset);
      const meetsLive = !provider.target && (isWhole || dataset.key.length > 0);
      const liveRows = meetsLive ? await countReplaceable(this.db, table, staging.providerId) : undefined;
      const stored = this.storedOf(dataset);
      const { checks, statistics } = judge({
        dataset,
        sample,
        described: this.described.get(dataset),
        isWholeStock: isWhole,
        liveRows,
        repeats,
        brokenLine: this.brokenEnd.line,
        landed: await stored.read(this.db, since),
        lookups: (liveRows ?? 0) < ENOUGH_ROWS ? [] : await this.lookUp(table, sample),
        ignored: provider.ignoreChecks,
      });
      // A file is stale as a whole, so that is said once.
      if (checks.some(({ kind }) => kind === "STALE")) repeats = undefined;
      this.statistics.set(stored, statistics);
      reporter.report.checks.push(...checks);
      for (const { text, column } of checks)
        await reporter.say(message("WARNING", "UNUSUAL", text, { dataset: dataset.name, column: column ?? undefined }));
    }
  }

  /** Belongs in the transaction that publishes or holds the import. */
  async save(db: Db, importId: number): Promise<void> {
    for (const [stored, statistics] of this.statistics)
      await stored.save(db, importId, { isWholeStock: isWholeStock(this.plan.mode), statistics });
  }

  private get db(): Db {
    return this.staging.store.engine.write;
  }

  private get judged(): [Dataset, RowSample][] {
    const isWhole = isWholeStock(this.plan.mode);
    return [...this.sampler.samples].filter(([, { count }]) => this.applies && (isWhole || count >= ENOUGH_ROWS));
  }

  private storedOf(dataset: Dataset): StoredStatistics {
    const { staging } = this;
    const stored = this.stored.get(dataset) ?? new StoredStatistics(staging, staging.store.tableOf(dataset));
    this.stored.set(dataset, stored);
    return stored;
  }

  private async lookUp(table: Table, sample: RowSample): Promise<Case["lookups"]> {
    const { key } = table.dataset;
    if (key.length === 0) return [];
    const { store, providerId } = this.staging;
    const rows = sample.rows.filter(({ lengths }) => !key.some((at) => lengths?.has(at)));
    const keys = rows.map(({ values }) => key.map((at) => values[at]) as Key);
    const matches = await findMatches(store.engine, { table, providerId }, keys, TEXT_START);
    // SQL counts an emoji as one character, and JavaScript as two.
    const cut = (value: Value) => (typeof value === "string" && value.length > TEXT_START ? startOf(value) : value);
    return rows.map((row, index) => ({ row, live: matches.get(index)?.map(cut) }));
  }

  /** The import that had the same bytes as a whole stock, if later ones have changed its rows. */
  private async findRepeated(): Promise<number | undefined> {
    const { providerId } = this.staging;
    const hash = contentHashOf(hashesOf(this.reporter.report));
    const same = await findNewest(this.db, providerId, { content_hash: hash });
    if (!same || !isWholeStock(same.mode)) return undefined;
    const { added, displaced } = await readSince(this.db, providerId, same.published_seq);
    return added || displaced ? same.id : undefined;
  }
}
