import { existsSync } from "node:fs";
import { Repeating } from "../concurrency/repeating.js";
import { Semaphore } from "../concurrency/semaphore.js";
import { findHeld, heldAmong, listPending, type PendingImport } from "../db/imports/pending.js";
import { providerIdFor } from "../db/imports/providers.js";
import { countInStatus, findImport } from "../db/imports/records.js";
import { changeStatus, updateImport } from "../db/imports/update.js";
import { isOutage } from "../db/storage-error.js";
import type { ActiveImports, Watch } from "../imports/active-imports.js";
import { endImport, failureOf } from "../imports/failure.js";
import { fingerprintOf } from "../imports/fingerprint.js";
import { filesOf, type Job, jobOf, spoolJob } from "../imports/job.js";
import { blockerOf, supersedes } from "../imports/order.js";
import { markWaiting, supersedeHeld } from "../imports/review.js";
import { TICK_MS } from "../imports/run-import.js";
import { savedMappingOf } from "../imports/saved-mapping.js";
import type { Services } from "../imports/services.js";
import { lost, Stop } from "../imports/stop.js";
import { RequestError, textOf } from "../messages/errors.js";
import { message } from "../messages/message.js";
import { isFinished } from "../messages/statuses.js";
import { type ImportPlan, planImport } from "../pipeline/import-plan.js";
import { type Import, newReport, toImport } from "../reports/report.js";

/** Background imports. The queue is the imports table itself, so it survives a restart. */
export class Queue {
  private running = 0;
  private isOpen = false;
  private isWanted = false;
  private readonly looking = new Semaphore(1);

  constructor(
    private readonly current: () => Services,
    private readonly active: ActiveImports,
  ) {}

  private get services(): Services {
    return this.current();
  }

  /** Answers once the job is durable. An upload is spooled first, and files under `importRoot` stay where they are. */
  async add(plan: ImportPlan, isUpload: boolean, { signal, onCreate }: Watch = {}): Promise<Import> {
    const { store, settings, spool, leaseId, log } = this.services;
    const { write } = store.engine;
    const { queuedImports } = settings.limits;
    // An id is a place in line, so this asks in as many turns as an upload that runs at once.
    const [waiting, provider_id] = await Promise.all([
      countInStatus(write, "QUEUED"),
      providerIdFor(write, plan.layout.provider),
    ]);
    if (waiting >= queuedImports) {
      throw new RequestError(
        "TOO_MANY_REQUESTS",
        `${queuedImports} imports are waiting, which is the limit queuedImports. Send the file again later.`,
      );
    }
    return this.active.track(false, signal, async (work) => {
      const created = await this.active.create(plan, { provider_id, status: "QUEUED" }, onCreate);
      const { id } = created;
      work.importId = id;
      const stop = work.controller.signal;
      let isQueued = false;
      try {
        const inPlace = plan.files.map(({ name, size = 0 }) => ({ name, size }));
        const job = isUpload ? await this.receive(id, plan, stop) : jobOf(plan, inPlace);
        const report = newReport(plan.layout, job.files);
        report.files[0].sha256 = job.files[0].sha256;
        const held = plan.options.dryRun ? undefined : await findHeld(write, provider_id);
        if (held && !supersedes({ id, mode: plan.mode }, held)) markWaiting(report, held.id);
        plan.savedMapping = await savedMappingOf(this.services, plan.layout);
        const hashes = job.files.map(({ sha256 }) => sha256);
        const fingerprint = isUpload && !plan.options.force ? fingerprintOf(plan, hashes) : null;
        const queued = { job: JSON.stringify(job), report: JSON.stringify(report), fingerprint, owner_id: null };
        isQueued = await write.transaction().execute((db) => updateImport(db, id, { owner: leaseId }, queued));
        if (!isQueued) throw lost();
      } catch (error) {
        // A commit whose answer was lost may have queued it. If not, recovery removes the file.
        if (!isOutage(error)) await spool.remove(id);
        if (error instanceof Stop)
          await changeStatus(write, settings.webhooks, id, {}, { status: "CANCELLED", finished_at: Date.now() });
        else await endImport(write, settings.webhooks, id, {}, failureOf(error, log, { importId: id }));
      }
      // Its record is gone if its provider was purged meanwhile.
      const accepted = toImport((await findImport(write, id)) ?? { ...created, status: "CANCELLED" });
      if (!isQueued) this.services.onEnd(accepted, provider_id);
      this.look();
      return accepted;
    });
  }

  /** Whether this server can see a job's files. */
  canRun(importId: number, job: string): boolean {
    const { spool, settings } = this.services;
    const [{ sha256 }] = (JSON.parse(job) as Job).files;
    return sha256 === undefined ? settings.importRoot !== undefined : existsSync(spool.pathOf(importId));
  }

  open(): void {
    this.isOpen = true;
    this.look();
  }

  close(): void {
    this.isOpen = false;
  }

  /** Starts what there is room for, soon. */
  look(): void {
    if (this.isWanted || !this.isOpen) return;
    this.isWanted = true;
    this.looking
      .use(() => {
        this.isWanted = false;
        return this.startJobs();
      })
      .catch((err: unknown) => this.isOpen && this.services.log.warn({ err }, "the queue could not be read"));
  }

  /** Runs a provider's queued imports to their ends, in a process that takes no others, such as the command line's. */
  async runFor(providerId: number, signal?: AbortSignal): Promise<void> {
    if (this.isOpen) return;
    while (!signal?.aborted && !this.active.isStopping) {
      const next = await this.nextOf(await listPending(this.services.store.engine.write, providerId));
      if (!next) return;
      await this.run(next, () => {});
    }
  }

  /** Spools an upload, and meanwhile notes that it moves, by which it keeps its place among its provider's imports. */
  private async receive(importId: number, plan: ImportPlan, signal: AbortSignal): Promise<Job> {
    const { store, leaseId } = this.services;
    let hasMoved = false;
    const onBytes = () => {
      hasMoved = true;
    };
    const note = async () => {
      if (!hasMoved) return;
      hasMoved = false;
      await updateImport(store.engine.write, importId, { owner: leaseId }, { moved_at: Date.now() });
    };
    const noting = new Repeating(TICK_MS, note, () => {});
    return spoolJob(this.services, importId, plan, { signal, onBytes }).finally(() => noting.stop());
  }

  private async startJobs(): Promise<void> {
    const { store, settings, log } = this.services;
    const hasRoom = () => this.isOpen && this.running < settings.jobs.concurrency;
    const lines = new Map<number, PendingImport[]>();
    for (const one of hasRoom() ? await listPending(store.engine.write) : []) {
      const line = lines.get(one.provider_id) ?? [];
      line.push(one);
      lines.set(one.provider_id, line);
    }
    for (const line of lines.values()) {
      const next = hasRoom() ? await this.nextOf(line) : undefined;
      if (!next) continue;
      this.running++;
      await new Promise<void>((claimed) => {
        this.run(next, claimed)
          // After a failure the next look comes from the timer, so that a broken database is not hammered.
          .then(() => setImmediate(() => this.look()))
          .catch((err: unknown) => log.warn({ importId: next.id, err }, "a job could not run"))
          .finally(() => {
            this.running--;
            claimed();
          });
      });
    }
  }

  /** The job whose turn it is among one provider's pending imports, if this process can run it. */
  private async nextOf(line: readonly PendingImport[]): Promise<PendingImport | undefined> {
    const jobs = line.filter(({ job }) => job !== null);
    // A provider's jobs run one at a time, so that one provider cannot take every place.
    if (jobs.some(({ status }) => status === "RUNNING")) return undefined;
    const held = heldAmong(line);
    // A dry run changes nothing, and the held file sent again is about to end as a duplicate.
    const isFree = (job: PendingImport) =>
      job.dry_run || (held && job.fingerprint === held.fingerprint) || !blockerOf({ ...job, waitsForAll: true }, line);
    const next = held ? jobs.find(isFree) : jobs.slice(0, 1).find(isFree);
    if (next) return this.canRun(next.id, next.job ?? "") ? next : undefined;
    // The files before a whole stock cannot run until the held one that it replaces has gone.
    const stock = held && jobs.find((job) => !job.dry_run && supersedes(job, held));
    const { store, settings } = this.services;
    if (stock) await supersedeHeld(store.engine.write, settings.webhooks, held, stock);
    return undefined;
  }

  /** `onClaim` is called once it is settled which server runs the job. */
  private async run({ id, attempts, job: text }: PendingImport, onClaim: () => void): Promise<void> {
    const { store, settings, spool, layouts } = this.services;
    const job = JSON.parse(text ?? "") as Job;
    let plan: ImportPlan;
    try {
      plan = planImport(layouts.for(job.provider), job.options, filesOf(this.services, id, job));
    } catch (error) {
      const cause = message("ERROR", "INTERRUPTED", `The settings changed while this import waited. ${textOf(error)}`);
      await endImport(store.engine.write, settings.webhooks, id, { owner: null }, cause);
      return;
    }
    const ended = await this.active.runJob(id, attempts, plan, onClaim);
    if (ended && isFinished(ended.status)) await spool.remove(id);
  }
}
