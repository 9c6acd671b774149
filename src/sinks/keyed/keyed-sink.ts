import { InFlight } from "../../concurrency/in-flight.js";
import { countReplaceable, populatedRuns } from "../../db/imports/ledger.js";
import { findImportsByRun } from "../../db/imports/records.js";
import { findPopulated, type Key } from "../../db/rows/by-key.js";
import { readState } from "../../db/rows/state.js";
import { quoted } from "../../messages/message.js";
import { type Batch, eachAccepted } from "../../pipeline/batch.js";
import { MODE_ACTIONS } from "../../pipeline/converter.js";
import type { Draft } from "../../pipeline/draft.js";
import { type ImportPlan, isWholeStock } from "../../pipeline/import-plan.js";
import type { Reporter } from "../../reports/reporter.js";
import { type Dataset, DEFAULT_PROVIDER, datasetsOf } from "../../settings/settings.js";
import { DatabaseSink } from "../database-sink.js";
import type { Staging } from "../staged-rows.js";
import { lostToRejection, UnreadKeys } from "../sync/rejections.js";
import { RowFates } from "../sync/row-fates.js";
import { sweep } from "../sync/sweep.js";
import { type Applying, applyAction, type Step } from "./apply-action.js";
import { cascade } from "./cascade.js";
import { type Entry, KeyedRows } from "./keyed-rows.js";

/** Small groups die young, which spares the collector. Where keys repeat, each group costs a commit, and so is larger. */
const GROUP = { records: 1500, batches: 4 };
const GROUP_WITH_REPEATS = { records: 10_000, batches: 24 };

const descendsFrom = (child: Dataset, ancestor: Dataset): boolean =>
  child.parent !== undefined && (child.parent === ancestor || descendsFrom(child.parent, ancestor));

/** Applies records to a provider's rows by key, in file order. Its run must hold the provider's lock. */
export class KeyedSink extends DatabaseSink {
  override readonly takesGrids = false;
  private keyed: KeyedRows[] | undefined;
  private group: Batch[] = [];
  private groupFile = 0;
  /** One group is resolved while the next is read. */
  private readonly resolving = new InFlight(1);
  private readonly importOfRun = new Map<number, number>();
  private readonly unread = new UnreadKeys();

  constructor(
    staging: Staging,
    private readonly plan: ImportPlan,
    reporter: Reporter,
  ) {
    super(staging, plan.layout, reporter);
  }

  override async write(batch: Batch, file: number): Promise<void> {
    this.groupFile = file;
    this.group.push(batch);
    const records = this.group.reduce((sum, one) => sum + one.records.length, 0);
    const most = this.keyed?.some(({ hadToFlush }) => hadToFlush) ? GROUP_WITH_REPEATS : GROUP;
    if (records >= most.records || this.group.length >= most.batches) await this.resolveGroup();
  }

  override async flush(): Promise<void> {
    await this.resolveGroup();
    await this.resolving.finish();
    await super.flush();
  }

  override async finish(signal: AbortSignal): Promise<void> {
    const { keyed = [], unread, reporter } = this;
    const { store, providerId } = this.staging;
    if (this.plan.mode === "SYNC") {
      const unnamed = await sweep(keyed, unread.count === 0, signal);
      if (unread.count > 0) await reporter.say(unread.nothingRemoved(unnamed));
      return super.flush();
    }
    let removes = false;
    for (const { table, fates, counts } of keyed) {
      if (!fates) continue;
      await reporter.say(...(await lostToRejection(store.engine, table, fates.spared())));
      removes ||= unread.count > 0 && (await countReplaceable(store.engine.write, table, providerId)) > counts.resent;
    }
    if (removes) await reporter.say(unread.mayBeRemoved());
  }

  override async settle(): Promise<void> {
    await this.resolving.finish().catch(() => {});
    await super.settle();
  }

  private resolveGroup(): Promise<void> {
    const { group, groupFile } = this;
    this.group = [];
    return this.resolving.start(() => this.resolve(group, groupFile));
  }

  /** Opens the layout's keyed datasets, with the ancestors that they look in and the descendants that follow them. */
  private async openDatasets(): Promise<KeyedRows[]> {
    const { store, runId, providerId } = this.staging;
    const { engine } = store;
    const own = datasetsOf(this.layout.provider);
    const keyed: KeyedRows[] = [];
    for (const table of store.tables) {
      const { dataset } = table;
      const isRelated = own.some((one) => one === dataset || descendsFrom(one, dataset) || descendsFrom(dataset, one));
      if (!isRelated || dataset.key.length === 0) continue;
      const state = await readState(engine.write, { table, providerId });
      const isWhole = isWholeStock(this.plan.mode) && own.includes(dataset);
      const staged = new KeyedRows(
        this.staging,
        { engine, table, providerId, state, ownRun: runId },
        await populatedRuns(engine.write, table),
        isWhole ? new RowFates() : undefined,
        this.plan.mode === "SYNC",
      );
      staged.parent = keyed.find((other) => other.table.dataset === dataset.parent);
      keyed.push(staged);
    }
    this.datasets = [...this.datasets.filter(({ table }) => table.dataset.key.length === 0), ...keyed];
    return keyed;
  }

  private async resolve(group: readonly Batch[], file: number): Promise<void> {
    this.keyed ??= await this.openDatasets();
    const { keyed } = this;
    const stagedOfType = this.layout.types.map(({ dataset }) => keyed.find(({ table }) => table.dataset === dataset));
    const work: { record: Draft; steps: Step[] }[] = [];
    for (const batch of group) {
      await this.appendKeyless(batch, file);
      const start = work.length;
      eachAccepted(batch, this.widths, (record, rows) => {
        const staged = stagedOfType[record.type ?? 0];
        if (!staged) return;
        const { key } = staged.table.dataset;
        work.push({
          record,
          steps: rows.map((row) => ({ row, entry: staged.entryFor(key.map((at) => row[at]) as Key) })),
        });
      });
      if (!isWholeStock(this.plan.mode)) continue;
      for (const record of batch.records) {
        const staged = stagedOfType[record.type ?? 0];
        if (record.fate !== "rejected" || !staged) continue;
        if (!record.keys) this.unread.add(record, this.reporter.report.files[file].name);
        else work.push({ record, steps: record.keys.map((key) => ({ row: [], entry: staged.entryFor(key) })) });
      }
      for (const item of work.splice(start).sort((a, b) => a.record.line - b.record.line)) work.push(item);
    }
    for (const staged of keyed) await this.load(staged);

    const applying: Applying = {
      file,
      rejectsMissing: this.plan.options.onMissing === "REJECT",
      placeOf: (entry) => this.placeOf(entry, file),
    };
    const action = MODE_ACTIONS[this.plan.mode];
    for (const { record, steps } of work) {
      if (record.fate) for (const { entry } of steps) entry.staged.spare(entry);
      else applyAction(record, record.action ?? action, steps, applying);
    }

    for (const staged of keyed) {
      for (let above = staged.parent; above; above = above.parent) {
        if (above.deleted.size > 0)
          await cascade(
            staged,
            [...above.deleted].map(({ key }) => key),
            file,
          );
      }
      await staged.store(staged.changed, file);
    }
    for (const staged of keyed) staged.endBatch();
    for (const batch of group) await this.count(batch, file);
  }

  private async load(staged: KeyedRows): Promise<void> {
    const { engine } = this.staging.store;
    const entries = [...staged.entries.values()];
    await staged.load(entries);
    const runs = new Set<number>();
    for (const { live } of entries) if (live && !this.importOfRun.has(live.runId)) runs.add(live.runId);
    if (runs.size > 0)
      for (const { id, run_id } of await findImportsByRun(engine.write, [...runs]))
        this.importOfRun.set(run_id ?? 0, id);

    // The reference rows are `default`'s own, so it has found them already.
    if (!staged.hasPopulated || this.layout.provider.key === DEFAULT_PROVIDER) return;
    const parents = entries.filter(({ children }) => children);
    if (parents.length === 0) return;
    const scope = { table: staged.table, state: await readState(engine.write, { table: staged.table }) };
    for (const index of await findPopulated(
      engine,
      scope,
      parents.map(({ key }) => key),
    ))
      parents[index].isPopulated = true;
  }

  private placeOf({ line, file, isLive, live }: Entry, currentFile: number): string {
    if (isLive && live) return `line ${line} of import ${this.importOfRun.get(live.runId)}`;
    return file === currentFile ? `line ${line}` : `line ${line} of ${quoted(this.reporter.report.files[file].name)}`;
  }
}
