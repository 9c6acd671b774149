import { setTimeout } from "node:timers/promises";
import { findHeld, type Others, type PendingImport, readOthers } from "../db/imports/pending.js";
import { lockProvider } from "../db/imports/providers.js";
import { updateImport } from "../db/imports/update.js";
import type { Db } from "../db/tables.js";
import { ImportFailure } from "../messages/errors.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { Report } from "../reports/report.js";
import type { Duplicates } from "./duplicates.js";
import { spoolJob } from "./job.js";
import { blockerOf, type Place, refuseIfSuperseded, runsAlone, supersededMessage, supersedes } from "./order.js";
import { markWaiting, supersedeHeld, waitsBehind } from "./review.js";
import type { RunContext, Services } from "./services.js";
import { Stop } from "./stop.js";

const POLL_MS = 50;

/** One run's place among its provider's other imports. `order.ts` has the rules, and this waits and yields by them. */
export class Turn {
  private hasWaited: boolean;
  private arrival: Promise<Others | undefined> | undefined;
  private seen: (Others & { contentHash: string }) | undefined;
  /** A dry run changes nothing, and reference rows come before everything. */
  private readonly isInLine: boolean;

  constructor(
    private readonly services: Services,
    private readonly plan: ImportPlan,
    private readonly run: RunContext,
    private readonly report: Report,
    private readonly duplicates: Duplicates,
  ) {
    this.isInLine = !plan.options.dryRun && !plan.populates;
    this.hasWaited = run.isJob || !this.isInLine;
  }

  /** The database's sequence number when it last looked at the other imports. */
  get seenSequence(): number | undefined {
    return this.seen?.sequence;
  }

  /** Waits for earlier imports, and takes the provider's lock, which ends with the run. The files must be on disk. */
  async take(): Promise<void> {
    const { run, db } = this;
    this.duplicates.refuseIfHeld(await findHeld(db, run.providerId));
    await this.waitForEarlier();
    while ((await lockProvider(db, run.providerId, run.runId)) !== undefined) await this.pause();
    const others = await this.look(db);
    await this.refuseRepeat(db, others, false);
    await this.yieldToHeld(db, others.held);
  }

  /** For when the files have been read. It makes a start on `confirm`, while the last rows are still being written. */
  async onRead(): Promise<void> {
    if (!this.hasWaited) await this.announce();
  }

  /** For when their rows have been written. Resolves to what it saw last. */
  async confirm(): Promise<Others> {
    const others = (await this.waitForEarlier()) ?? (await this.look(this.db));
    await this.refuseRepeat(this.db, others, true);
    return others;
  }

  /** For the landing transaction, in which no other import can land: it looks once more at what was decided before. */
  async makeWay(db: Db, seq: number): Promise<void> {
    const { seen, duplicates } = this;
    // To land or be held takes a number, but to be declined does not.
    const isFresh = seen?.sequence === seq - 1 && !seen.held && seen.contentHash === duplicates.marks.content_hash;
    const others = isFresh ? seen : await this.look(db, { onlyHeld: true });
    await this.refuseRepeat(db, others, true);
    await this.yieldToHeld(db, others.held);
    if (this.isInLine) await this.supersede(db, others.held);
  }

  /**
   * Tells the other imports that the files have arrived whole. Resolves to what it saw of them, if none was in the way.
   * That is judged at once, since later an upload that was moving would seem to have stalled.
   */
  private announce(): Promise<Others | undefined> {
    const { run, db, place } = this;
    this.arrival ??= Promise.all([
      updateImport(db, run.importId, { run: run.runId }, { received: 1 }),
      this.look(db),
    ]).then(([, others]) => (blockerOf(place, others.pending) ? undefined : others));
    return this.arrival;
  }

  /** For when the files have arrived whole. Behind a held import, this one goes to the queue. */
  private async waitForEarlier(): Promise<Others | undefined> {
    if (this.hasWaited) return undefined;
    this.hasWaited = true;
    const { run, db, place } = this;
    const seen = await this.announce();
    if (seen) return seen;
    for (; ; await this.pause()) {
      const others = await this.look(db);
      const blocker = blockerOf(place, others.pending);
      if (!blocker) return others;
      if (blocker.status === "HELD") return this.queueBehind(db, blocker);
      if (blocker.status !== "QUEUED") continue;
      // Files that are queued behind a held stock come before this one, and cannot run until that has gone.
      await this.supersede(db, others.held);
      await this.services.runQueued(run.providerId, run.controller.signal);
    }
  }

  /** Ends an import that could only repeat what is held or live, or put an old stock in the place of a newer one. */
  private async refuseRepeat(db: Db, others: Others, isRead: boolean): Promise<void> {
    const { duplicates, place, isInLine } = this;
    const { held } = others;
    duplicates.refuseIfHeld(held);
    if (!isInLine) return duplicates.refuseIfLive(db, others, isRead);
    await refuseIfSuperseded(db, this.run.providerId, place);
    // What is live now says nothing of what will be live once the held import is decided.
    if (held && !supersedes(place, held)) return;
    await duplicates.refuseIfLive(db, others, isRead).catch(async (error: unknown) => {
      // The provider has gone back to the stock that is live, so the held one is out of date.
      if (error instanceof Stop) await this.supersede(db, held);
      throw error;
    });
  }

  private async look(db: Db, { onlyHeld = false } = {}): Promise<Others> {
    const contentHash = this.duplicates.marks.content_hash;
    this.seen = { ...(await readOthers(db, { providerId: this.run.providerId, onlyHeld, contentHash })), contentHash };
    return this.seen;
  }

  private supersede(db: Db, held: PendingImport | undefined): Promise<void> {
    return supersedeHeld(db, this.services.settings.webhooks, held, this.place);
  }

  private get db(): Db {
    return this.services.store.engine.write;
  }

  private get place(): Place {
    return { id: this.run.importId, mode: this.plan.mode, waitsForAll: runsAlone(this.plan) };
  }

  private pause(): Promise<void> {
    return setTimeout(POLL_MS, undefined, { signal: this.run.controller.signal });
  }

  private async yieldToHeld(db: Db, held: PendingImport | undefined): Promise<void> {
    if (!held || !this.isInLine || supersedes(this.place, held)) return;
    if (supersedes(held, this.place)) throw new Stop("CANCELLED", supersededMessage(held.id));
    await this.queueBehind(db, held);
  }

  /** Becomes a job, which runs once the held import is decided. */
  private async queueBehind(db: Db, held: PendingImport): Promise<never> {
    const { services, plan, run, report } = this;
    this.duplicates.refuseIfHeld(held);
    const hasOwnTransform = plan.layout.transform !== services.layouts.for(plan.layout.provider.id).transform;
    if (!run.isJob && (db.isTransaction || hasOwnTransform || plan.files.some(({ isOnDisk }) => !isOnDisk))) {
      const text = `${waitsBehind(held.id)} This one cannot be kept until then, so send it again afterwards.`;
      throw new ImportFailure("AWAITS_REVIEW", text);
    }
    const job = run.isJob ? undefined : await spoolJob(services, run.importId, plan, { signal: run.controller.signal });
    markWaiting(report, held.id);
    const waiting = { job: job && JSON.stringify(job), report: JSON.stringify(report) };
    await updateImport(db, run.importId, { run: run.runId }, waiting);
    throw new Stop("QUEUED");
  }
}
