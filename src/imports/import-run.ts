import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { addLedgerEntries, inSequence, markPopulated } from "../db/imports/ledger.js";
import { lockProvider } from "../db/imports/providers.js";
import { BACK_IN_QUEUE, type ImportUpdate, updateImport } from "../db/imports/records.js";
import { closeRun } from "../db/imports/runs.js";
import type { Db } from "../db/tables.js";
import type { HeldFile } from "../files/spool.js";
import type { ImportStatus } from "../generated/schema.js";
import { ImportFailure, textOf } from "../messages/errors.js";
import { type Message, message } from "../messages/message.js";
import { type ImportPlan, isKeyed } from "../pipeline/import-plan.js";
import { loadedStatus, newReport, type Report } from "../reports/report.js";
import { Reporter } from "../reports/reporter.js";
import { DatabaseSink } from "../sinks/database-sink.js";
import { discardingSink } from "../sinks/discarding-sink.js";
import { openDatabaseSink } from "../sinks/open-database-sink.js";
import type { Sink } from "../sinks/sink.js";
import type { Staging } from "../sinks/staged-rows.js";
import { TargetSink } from "../sinks/target-sink.js";
import { openTarget } from "../targets/open-target.js";
import type { Target } from "../targets/target.js";
import { Duplicate, fingerprintOf, refuseDuplicate } from "./duplicates.js";
import { failureOf } from "./failure.js";
import { ledgerEntries } from "./ledger-entries.js";
import { loadFiles } from "./load-files.js";
import { SavedProgress } from "./saved-progress.js";
import type { Services } from "./services.js";

const LOCK_POLL_MS = 50;

/** Stops a run whose import is no longer its own to end. */
export class Lost extends Error {}

/** Stops a run on request, or to put its job back in the queue. */
export class Stop extends Error {
  constructor(readonly status: "CANCELLED" | "QUEUED") {
    super("The import was stopped.");
  }
}

/** A transform may never return, so a stop waits only for what the sink is doing, and keeps later batches from it. */
async function untilStopped(sink: Sink, signal: AbortSignal, fill: (sink: Sink) => Promise<void>): Promise<void> {
  let busy: Promise<void> | undefined;
  const use = (work: () => Promise<void>) => {
    signal.throwIfAborted();
    busy = work();
    return busy;
  };
  signal.throwIfAborted();
  const filled = fill({
    takesGrids: sink.takesGrids,
    write: (batch, file) => use(() => sink.write(batch, file)),
    flush: () => use(() => sink.flush()),
    finish: () => use(async () => sink.finish?.(signal)),
    settle: () => sink.settle(),
  });
  await Promise.race([filled, once(signal, "abort")]);
  await busy;
  signal.throwIfAborted();
}

/** One attempt at an import: it reads the files, stages the rows, and publishes them or says why not. */
export class ImportRun {
  readonly report: Report;
  /** Set while a commit is under way whose fate is not known. */
  isPublishing = false;
  private readonly staging: Staging;
  private readonly progress: SavedProgress;
  private readonly reporter: Reporter;
  private readonly held: HeldFile[] = [];
  private target: Target | undefined;
  private sink: Sink | undefined;

  constructor(
    private readonly services: Services,
    private readonly plan: ImportPlan,
    private readonly ids: { importId: number; runId: number; providerId: number },
    private readonly controller: AbortController,
  ) {
    const { store, settings } = services;
    this.report = newReport(plan.layout, plan.files);
    this.staging = { ...ids, store, dryRun: plan.options.dryRun === true };
    this.progress = new SavedProgress(store, ids.importId, ids.runId);
    this.reporter = new Reporter(this.report, settings.limits.messagesPerCode, (messages, rejected) =>
      this.progress.keep(messages, rejected),
    );
  }

  /** Resolves to undefined if the import was published, and otherwise to how it should end. It never rejects. */
  async execute(onProgress?: (report: Report) => void): Promise<ImportUpdate | undefined> {
    const { controller, report, progress } = this;
    progress.start(
      report,
      () => onProgress?.(report),
      () => controller.abort(new Lost()),
    );
    try {
      await this.load();
      await progress.finish();
      return await this.publish();
    } catch (error) {
      await this.sink?.settle();
      return await this.endWith(controller.signal.aborted ? controller.signal.reason : error);
    } finally {
      await Promise.allSettled([this.target?.close?.(), ...this.held.map((file) => file.release())]);
    }
  }

  private async load(): Promise<void> {
    const { plan, reporter, staging, services } = this;
    const { signal } = this.controller;
    const { target } = plan.layout.provider;
    if (isKeyed(plan) || target) await this.takeTurn();
    if (!target) this.sink = openDatabaseSink(staging, plan, reporter);
    else if (staging.dryRun) this.sink = discardingSink(reporter);
    else {
      this.target = await openTarget(target).catch((error: unknown) => {
        throw new ImportFailure("TARGET_FAILED", textOf(error));
      });
      this.sink = new TargetSink(this.target, plan, reporter, signal);
    }
    const { limits } = services.settings;
    const loading = {
      plan,
      reporter,
      limits,
      tempDir: services.spool.folder,
      signal,
      stopsEarly: Boolean(this.target),
    };
    await untilStopped(this.sink, signal, (sink) => loadFiles({ ...loading, sink }));
  }

  /** Keys and targets need the provider's lock. The file is received whole first, so that a stalled upload holds none. */
  private async takeTurn(): Promise<void> {
    const { plan, staging, report, services } = this;
    const { signal } = this.controller;
    const { write } = staging.store.engine;
    for (const [index, file] of plan.files.entries()) {
      const onBytes = (processedBytes: number) => Object.assign(report, { processedBytes });
      this.held.push(await services.spool.hold(file, { signal, onBytes: file.isOnDisk ? undefined : onBytes }));
      report.files[index].sha256 = this.held[index].sha256;
    }
    plan.files = this.held;
    report.totalBytes = this.held.reduce((sum, { size = 0 }) => sum + size, 0);
    report.processedBytes = 0;
    while ((await lockProvider(write, staging.providerId, staging.runId)) !== undefined)
      await setTimeout(LOCK_POLL_MS, undefined, { signal });
    await refuseDuplicate(write, staging, plan, this.fingerprint());
  }

  private async publish(): Promise<ImportUpdate | undefined> {
    const { plan, staging, sink, report, ids } = this;
    const { engine } = staging.store;
    const check = async (db: Db) => {
      await refuseDuplicate(db, staging, plan, this.fingerprint());
      if (!(sink instanceof DatabaseSink)) return [];
      const parts = await ledgerEntries(db, staging, plan, sink.datasets);
      Object.assign(report, sink.rowCounts());
      return parts;
    };
    if (staging.dryRun) return check(engine.write).then(() => this.ending(loadedStatus(report)));
    await inSequence(engine, async (db, seq) => {
      this.controller.signal.throwIfAborted();
      const parts = await check(db);
      const published = { ...this.ending(loadedStatus(report)), published_seq: seq, fingerprint: this.fingerprint() };
      if (!(await updateImport(db, ids.importId, { run: ids.runId }, published))) throw new Lost();
      await addLedgerEntries(
        db,
        parts.map((part) => ({ ...part, import_id: ids.importId, published_seq: seq })),
      );
      if (plan.populates) await markPopulated(db, staging.store.tableOf(plan.populates));
      await closeRun(db, ids.runId);
      this.isPublishing = true;
    });
    this.isPublishing = false;
    return undefined;
  }

  private async endWith(error: unknown): Promise<ImportUpdate> {
    const isStopped = error instanceof Stop || error instanceof Lost;
    // The report says why too, in case the database can no longer take a message.
    if (!isStopped) await this.reporter.say(this.explain(error)).catch(() => {});
    await this.progress.finish().catch(() => {});
    if (!isStopped) return this.ending(error instanceof Duplicate ? "DUPLICATE" : "FAILED");
    return error instanceof Stop && error.status === "QUEUED"
      ? { ...BACK_IN_QUEUE, attempts: 0 }
      : { ...this.ending("CANCELLED"), run_id: null };
  }

  private explain(error: unknown): Message {
    const { report, sink } = this;
    if (error instanceof Duplicate) {
      report.duplicateOf = error.of?.toString();
      const first = error.of === undefined ? "" : ` as import ${error.of}`;
      return message(
        "INFO",
        "DUPLICATE_IMPORT",
        `This file is already live${first}, so nothing was changed. To load it all the same, set the option force.`,
      );
    }
    const failure = failureOf(error, this.services.log, { importId: this.ids.importId });
    report.error = sink instanceof TargetSink ? sink.withWritten(failure) : failure;
    return report.error;
  }

  private ending(status: ImportStatus): ImportUpdate {
    return { status, mode: this.plan.mode, report: JSON.stringify(this.report), finished_at: Date.now(), job: null };
  }

  private fingerprint(): string {
    return fingerprintOf(
      this.plan,
      this.report.files.map(({ sha256 }) => sha256),
    );
  }
}
