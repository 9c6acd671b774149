import { setImmediate } from "node:timers/promises";
import { inSequence, markPopulated } from "../db/imports/ledger.js";
import type { StagedEntry } from "../db/imports/pending.js";
import { BACK_IN_QUEUE, changeStatus, NOTHING_WAITS, type StatusChange } from "../db/imports/update.js";
import { refuseOrphans } from "../db/keys/dependents.js";
import { sameServerCheck } from "../db/same-server.js";
import { isOutage } from "../db/storage-error.js";
import type { Db } from "../db/tables.js";
import type { HeldFile } from "../files/spool.js";
import type { ImportStatus } from "../generated/schema.js";
import { ImportFailure, textOf } from "../messages/errors.js";
import { type Message, message } from "../messages/message.js";
import type { Batch } from "../pipeline/batch.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { loadedStatus, newReport, type Report } from "../reports/report.js";
import { Reporter } from "../reports/reporter.js";
import { DatabaseSink } from "../sinks/database-sink.js";
import { discardingSink } from "../sinks/discarding-sink.js";
import { openDatabaseSink } from "../sinks/open-database-sink.js";
import type { Sink } from "../sinks/sink.js";
import type { Staging } from "../sinks/staged-rows.js";
import { TargetSink } from "../sinks/target-sink.js";
import type { Target } from "../targets/target.js";
import { Checking } from "./checking.js";
import { Duplicates } from "./duplicates.js";
import { failureOf } from "./failure.js";
import { ledgerEntries } from "./ledger-entries.js";
import { warnIfPassed } from "./order.js";
import { publish } from "./publish.js";
import { readPast } from "./read-past.js";
import { needsReview } from "./review.js";
import { type Destination, runImport } from "./run-import.js";
import { SavedProgress } from "./saved-progress.js";
import type { RunContext, Services } from "./services.js";
import { lost } from "./stop.js";
import { Turn } from "./turn.js";

const runAgain = (): Message =>
  message(
    "WARNING",
    "RUN_AGAIN",
    "This import was interrupted, and ran again from its start. What it had written stays in the target, so documents with no id may be there twice, and those with one may be refused as existing.",
  );

/** One attempt at an import that the database has on record. It stages the rows, and publishes or holds them. */
export class RecordedRun implements Destination {
  /** Set while a commit is under way whose fate is not known. */
  isPublishing = false;
  /** What was committed, once the import is published or held. */
  landed: StatusChange | undefined;
  private readonly report: Report;
  private readonly staging: Staging;
  private readonly progress: SavedProgress;
  private readonly reporter: Reporter;
  private readonly duplicates: Duplicates;
  private readonly checking: Checking;
  private readonly received: HeldFile[] = [];
  private readonly turn: Turn;
  private checkServer: ((db: Db) => Promise<void>) | undefined;
  private metOutage = false;
  private target: Target | undefined;
  private sink: Sink | undefined;

  constructor(
    private readonly services: Services,
    private readonly plan: ImportPlan,
    private readonly run: RunContext,
  ) {
    const { store, settings } = services;
    const dryRun = plan.options.dryRun === true;
    this.report = newReport(plan.layout, plan.files);
    this.staging = { runId: run.runId, providerId: run.providerId, store, dryRun };
    this.progress = new SavedProgress(store, run.importId, run.runId);
    this.reporter = new Reporter(this.report, settings.limits.messagesPerCode, (messages, rejected) =>
      this.progress.keep(messages, rejected),
    );
    this.checking = new Checking(this.staging, plan, this.reporter);
    this.duplicates = new Duplicates(this.staging, plan, this.report);
    this.turn = new Turn(services, plan, run, this.report, this.duplicates);
  }

  /** Resolves to undefined if the import was published or held, and otherwise to how it should end. It never rejects. */
  async execute(): Promise<StatusChange | undefined> {
    const { plan, reporter, services, signal } = this;
    const { limits } = services.settings;
    const past = () => readPast(services, plan.layout);
    const status = await runImport(this, { plan, reporter, limits, tempDir: services.spool.folder, signal, past });
    await Promise.allSettled([this.target?.close?.(), ...this.received.map((file) => file.release())]);
    if (this.landed) return undefined;
    await this.progress.flush().catch(() => {});
    // A stop is no fault of the job's. But what it wrote to a target stays, so its next run must know of this one.
    if (status === "QUEUED") return { ...BACK_IN_QUEUE, attempts: this.target ? 1 : 0 };
    if (this.metOutage && this.run.mayRunAgain) return BACK_IN_QUEUE;
    return { ...this.ending(status), ...(status === "CANCELLED" && { run_id: null }) };
  }

  async open(): Promise<Sink> {
    const { plan, reporter, staging, turn } = this;
    const { target } = plan.layout.provider;
    const { savedMapping, comesFirst } = await this.run.opening;
    plan.savedMapping = savedMapping;
    if (comesFirst) {
      await this.receive();
      await turn.take();
    }
    this.checkServer = await sameServerCheck(staging.store.engine);
    if (!target) this.sink = openDatabaseSink(staging, plan, reporter, this.signal);
    else if (staging.dryRun) this.sink = discardingSink(reporter);
    else {
      const { openTarget } = await import("../targets/open-target.js");
      this.target = await openTarget(target).catch((error: unknown) => {
        throw new ImportFailure("TARGET_FAILED", textOf(error));
      });
      this.sink = new TargetSink(this.target, plan, reporter, this.signal);
      if (this.run.isRunAgain && plan.mode === "APPEND") await reporter.say(runAgain());
    }
    return this.sink;
  }

  observe(batch: Batch): void {
    this.checking.observe(batch);
  }

  async onRead(): Promise<void> {
    // The queries go out first, so that the database works on them meanwhile.
    const { turn, checking } = this;
    await Promise.all([turn.onRead(), checking.readAhead(), setImmediate().then(() => checking.describe())]);
  }

  async tick(): Promise<void> {
    this.run.onProgress?.(this.report);
    if (!(await this.progress.save(this.report))) this.run.controller.abort(lost());
  }

  async confirm(): Promise<void> {
    const { plan, run, db } = this;
    const others = await this.turn.confirm();
    await this.reporter.say(
      ...(await warnIfPassed(db, run.providerId, run.importId, plan)),
      ...(await this.duplicates.warnIfAddedBefore(db, others)),
    );
  }

  async land(): Promise<ImportStatus> {
    const { plan, staging, report } = this;
    const { importId, runId } = this.run;
    const { webhooks } = this.services.settings;
    await this.checking.judge(this.turn.seenSequence);
    await this.progress.flush();
    if (staging.dryRun) {
      // Making the entries completes the counts, and enforces maxShrink.
      await this.entries(this.db);
      return loadedStatus(report);
    }
    const status = needsReview(plan, report) ? "HELD" : loadedStatus(report);
    this.landed = await inSequence(staging.store.engine, async (db, seq) => {
      this.signal.throwIfAborted();
      await this.checkServer?.(db);
      await this.turn.makeWay(db, seq);
      const entries = await this.entries(db);
      const change = { ...this.ending(status), ...this.duplicates.marks };
      const isOurs =
        status === "HELD"
          ? await changeStatus(db, webhooks, importId, { run: runId }, { ...change, staged: JSON.stringify(entries) })
          : await publish(db, webhooks, { importId, runId, seq, entries }, { status: ["RUNNING"] }, change);
      if (!isOurs) throw lost();
      const refuse = (why: string) => new ImportFailure("ROW_IN_USE", `Nothing was loaded, since ${why}`);
      await refuseOrphans(db, staging.store, runId, refuse);
      await this.checking.save(db, importId);
      if (plan.populates) await markPopulated(db, staging.store.tableOf(plan.populates));
      this.isPublishing = true;
      return change;
    });
    this.isPublishing = false;
    return status;
  }

  explain(error: unknown): Message {
    this.metOutage = isOutage(error);
    return failureOf(error, this.services.log, { importId: this.run.importId });
  }

  private get db(): Db {
    return this.staging.store.engine.write;
  }

  private get signal(): AbortSignal {
    return this.run.controller.signal;
  }

  /** Receives the files whole before the run takes its turn, so that a stalled upload keeps nobody waiting. */
  private async receive(): Promise<void> {
    const { plan, report, services, signal } = this;
    for (const [index, file] of plan.files.entries()) {
      const onBytes = (processedBytes: number) => Object.assign(report, { processedBytes });
      this.received.push(await services.spool.hold(file, { signal, onBytes: file.isOnDisk ? undefined : onBytes }));
      report.files[index].sha256 = this.received[index].sha256;
    }
    plan.files = this.received;
    report.totalBytes = this.received.reduce((sum, { size = 0 }) => sum + size, 0);
    report.processedBytes = 0;
  }

  private async entries(db: Db): Promise<StagedEntry[]> {
    const { sink } = this;
    if (!(sink instanceof DatabaseSink)) return [];
    const entries = await ledgerEntries(db, this.staging, this.plan, sink.datasets);
    Object.assign(this.report, sink.rowCounts());
    return entries;
  }

  private ending(status: ImportStatus): StatusChange {
    const report = JSON.stringify(this.report);
    return { ...NOTHING_WAITS, status, mode: this.plan.mode, report, finished_at: Date.now() };
  }
}
