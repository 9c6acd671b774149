import { giveWayIfDue } from "../../concurrency/give-way.js";
import { populatedRuns } from "../../db/imports/ledger.js";
import type { Key } from "../../db/rows/by-key.js";
import { readState } from "../../db/rows/state.js";
import { type Batch, eachAccepted } from "../../pipeline/batch.js";
import { MODE_ACTIONS } from "../../pipeline/converter.js";
import type { ImportPlan } from "../../pipeline/import-plan.js";
import type { Reporter } from "../../reports/reporter.js";
import { isWholeStock } from "../../settings/modes.js";
import { DEFAULT_PROVIDER, datasetsOf, descendsFrom } from "../../settings/settings.js";
import { DatabaseSink } from "../database-sink.js";
import type { Staging } from "../staged-rows.js";
import { type Applying, applyAction, type Work } from "./apply-action.js";
import { applyGrid } from "./apply-grid.js";
import { cascade } from "./cascade.js";
import { KeyedRows } from "./keyed-rows.js";
import { Mentions } from "./mentions.js";
import { leavesColumnsOut, OldValues } from "./old-values.js";
import { lostToRejection, UnreadKeys } from "./rejections.js";
import { refuseRowsInUse } from "./rows-in-use.js";
import { sweep } from "./sweep.js";

/** Applies records to a provider's rows by key, in file order. Its run must hold the provider's lock. */
export class KeyedSink extends DatabaseSink {
  override readonly takesGrids: boolean;
  /** Parents come before their children. */
  private readonly keyed: Mentions[] = [];
  private isOpen = false;
  private readonly unread = new UnreadKeys();

  constructor(
    staging: Staging,
    private readonly plan: ImportPlan,
    reporter: Reporter,
    private readonly signal: AbortSignal,
  ) {
    super(staging, plan.layout, reporter);
    this.takesGrids = plan.mode !== "DELETE" && plan.layout.types[0].dataset.parent === undefined;
  }

  override async write(batch: Batch, file: number): Promise<void> {
    // Only now is the mode sure, since a file of corrections changes it.
    if (!this.isOpen) await this.open();
    const applying: Applying = {
      file,
      rejectsMissing: this.plan.options.onMissing === "REJECT",
      nameOf: (index) => this.reporter.report.files[index].name,
    };
    if (!batch.grid) return this.writeRecords(batch, applying);
    const { grid, values, messages } = batch;
    const records = await applyGrid(this.keyed[0].staged, grid, values, MODE_ACTIONS[this.plan.mode], applying);
    await this.count({ records, messages, grid: { length: grid.length - records.length } }, file);
  }

  override async finish(): Promise<void> {
    const { unread, reporter } = this;
    let unnamed = 0;
    await unread.settleDoubts();
    for (const mentions of this.keyed) {
      const { staged } = mentions;
      const leftOut = await sweep(mentions, unread.count === 0, this.signal);
      await staged.finish();
      unnamed += leftOut.unnamed;
      if (staged.role === "replaces")
        await reporter.say(...(await lostToRejection(staged.space.engine, staged.table, leftOut.spared)));
    }
    if (unread.count > 0 && this.plan.mode === "SYNC") await reporter.say(unread.nothingRemoved(unnamed));
    else if (unread.count > 0 && unnamed > 0) await reporter.say(unread.mayBeRemoved());
    await this.settle();
  }

  override async settle(): Promise<void> {
    await super.settle();
    for (const { staged } of this.keyed) await staged.close();
  }

  /** Opens the layout's keyed datasets, with the ancestors that they look in and the descendants that follow them. */
  private async open(): Promise<void> {
    const { staging, keyed } = this;
    const { store, providerId } = staging;
    const { engine } = store;
    const { mode } = this.plan;
    const own = datasetsOf(this.layout.provider);
    this.isOpen = true;
    for (const table of store.tables) {
      const { dataset } = table;
      const isRelated = own.some((one) => one === dataset || descendsFrom(one, dataset) || descendsFrom(dataset, one));
      if (!isRelated || dataset.key.length === 0) continue;
      const space = { engine, table, providerId, state: await readState(engine.write, { table, providerId }) };
      const role = !isWholeStock(mode) || !own.includes(dataset) ? "changes" : mode === "SYNC" ? "syncs" : "replaces";
      const staged = new KeyedRows(staging, space, role, await populatedRuns(engine.write, table), this.signal);
      const parent = keyed.find((other) => other.staged.table.dataset === dataset.parent);
      keyed.push(new Mentions(staged, parent, this.layout.provider.key !== DEFAULT_PROVIDER));
      if (role !== "changes") await staged.liveKeys.loadAll();
    }
    const keyless = this.datasets.filter(({ table }) => table.dataset.key.length === 0);
    this.datasets = [...keyless, ...keyed.map(({ staged }) => staged)];
  }

  private async writeRecords(batch: Batch, applying: Applying): Promise<void> {
    const { keyed } = this;
    const { file } = applying;
    await this.appendKeyless(batch, file);
    const work = this.workIn(batch, file);
    for (const mentions of keyed) await mentions.load();
    if (this.layout.provider.key === DEFAULT_PROVIDER) await refuseRowsInUse(this.staging.store, work);
    const slices = work.some(leavesColumnsOut) ? OldValues.inSlices(work) : [{ slice: work, old: undefined }];
    for await (const { slice, old } of slices) {
      for (const one of slice) applyAction(one, applying, old);
      for (const { staged } of keyed) await staged.store(file);
    }
    if (isWholeStock(this.plan.mode)) this.unread.doubtMisshapen(work, this.reporter.report.files[file].name);
    for (const mentions of keyed) await cascade(mentions);
    await giveWayIfDue();
    await this.count(batch, file);
  }

  /** The batch's records that name a key, in file order. In a file of the whole stock, rejected ones do too. */
  private workIn(batch: Batch, file: number): Work[] {
    const ofType = this.layout.types.map(({ dataset }) =>
      this.keyed.find(({ staged }) => staged.table.dataset === dataset),
    );
    const usual = MODE_ACTIONS[this.plan.mode];
    const work: Work[] = [];
    eachAccepted(batch, this.widths, (record, rows) => {
      const mentions = ofType[record.type ?? 0];
      if (!mentions) return;
      const { key } = mentions.staged.table.dataset;
      const steps = rows.map((row) => ({ row, mention: mentions.add(key.map((at) => row[at]) as Key, row) }));
      work.push({ record, action: record.action ?? usual, steps });
    });
    if (!isWholeStock(this.plan.mode)) return work;
    const accepted = work.length;
    for (const record of batch.records) {
      const mentions = ofType[record.type ?? 0];
      if (record.fate !== "rejected" || !mentions) continue;
      if (!record.keys) this.unread.add({ line: record.line, file: this.reporter.report.files[file].name });
      else
        work.push({
          record,
          action: usual,
          steps: record.keys.map((key) => ({ row: [], mention: mentions.add(key) })),
        });
    }
    return work.length > accepted ? work.sort((a, b) => a.record.line - b.record.line) : work;
  }
}
