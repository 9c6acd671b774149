import { existsSync } from "node:fs";
import { Semaphore } from "../concurrency/semaphore.js";
import { countQueued, listUnfinished, updateImport } from "../db/imports/records.js";
import { serverFile } from "../files/server-files.js";
import { fileOnDisk } from "../files/source-file.js";
import type { ActiveImports, Watch } from "../imports/active-imports.js";
import { failImport, failureOf } from "../imports/failure.js";
import { Lost, Stop } from "../imports/import-run.js";
import type { Services } from "../imports/services.js";
import { ImportFailure, RequestError, textOf } from "../messages/errors.js";
import { type ImportPlan, planImport } from "../pipeline/import-plan.js";
import { type Import, isFinished, newReport, toImport } from "../reports/report.js";
import type { ImportOptions } from "../settings/import-options.js";

/** All that a background import needs to run, on any server that can see its files. */
interface Job {
  readonly provider: string;
  readonly options: ImportOptions;
  /** One spooled upload, which has its hash, or files under `importRoot`. */
  readonly files: { name: string; size: number; sha256?: string }[];
}

/** Background imports. The queue is the imports table itself, so it survives a restart. */
export class Queue {
  private running = 0;
  private isOpen = false;
  private isWanted = false;
  private readonly looking = new Semaphore(1);

  constructor(
    private readonly services: Services,
    private readonly active: ActiveImports,
  ) {}

  /** Answers once the job is durable. An upload is spooled first, and files under `importRoot` stay where they are. */
  async add(plan: ImportPlan, isUpload: boolean, { signal }: Watch = {}): Promise<Import> {
    const { store, settings, spool, leaseId, log } = this.services;
    const { write } = store.engine;
    const { queuedImports } = settings.limits;
    if ((await countQueued(write)) >= queuedImports) {
      throw new RequestError(
        "TOO_MANY_REQUESTS",
        `${queuedImports} imports are waiting, which is the limit queuedImports. Send the file again later.`,
      );
    }
    return this.active.track(false, signal, async (work) => {
      const { id, provider_id } = await this.active.create(plan, { status: "QUEUED" });
      work.importId = id;
      const stop = work.controller.signal;
      let isQueued = false;
      try {
        const [first] = plan.files;
        const files = isUpload
          ? [{ name: first.name, ...(await spool.keep(id, first, { signal: stop })) }]
          : plan.files.map(({ name, size = 0 }) => ({ name, size }));
        const job: Job = { provider: plan.layout.provider.id, options: plan.options, files };
        const report = newReport(plan.layout, files);
        report.files[0].sha256 = job.files[0].sha256;
        const queued = { job: JSON.stringify(job), report: JSON.stringify(report), owner_id: null };
        isQueued = await write.transaction().execute((db) => updateImport(db, id, { owner: leaseId }, queued));
        if (!isQueued) throw new Lost();
      } catch (error) {
        await spool.remove(id);
        if (error instanceof Stop) await updateImport(write, id, {}, { status: "CANCELLED", finished_at: Date.now() });
        else if (!(error instanceof Lost)) await failImport(write, id, {}, failureOf(error, log, { importId: id }));
      }
      const accepted = toImport(await this.active.read(id));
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

  private async startJobs(): Promise<void> {
    const { store, settings } = this.services;
    const hasRoom = () => this.isOpen && this.running < settings.jobs.concurrency;
    // One provider's jobs run in the order in which they came, so that last night's file cannot land on today's.
    const waiting = new Set<number>();
    for (const { id, provider_id, status, job, attempts } of hasRoom()
      ? await listUnfinished(store.engine.write)
      : []) {
      if (job === null || waiting.has(provider_id) || !hasRoom()) continue;
      waiting.add(provider_id);
      if (status === "QUEUED" && this.canRun(id, job)) await this.start(id, attempts, JSON.parse(job) as Job);
    }
  }

  /** Resolves once the job is claimed, while it goes on running. */
  private async start(id: number, attempts: number, job: Job): Promise<void> {
    const { store, settings, spool, layouts, log } = this.services;
    let plan: ImportPlan;
    try {
      const files = job.files.map((file) =>
        file.sha256 === undefined
          ? serverFile(settings.importRoot ?? "", file)
          : fileOnDisk(file.name, spool.pathOf(id), file.size, file.sha256),
      );
      plan = planImport(layouts.for(job.provider), job.options, files);
    } catch (error) {
      const failure = new ImportFailure(
        "INTERRUPTED",
        `The settings changed while this import waited. ${textOf(error)}`,
      );
      await failImport(store.engine.write, id, { owner: null }, failure.detail);
      return;
    }
    this.running++;
    await new Promise<void>((claimed) => {
      this.active
        .runJob(id, attempts, plan, claimed)
        .then(async (ended) => {
          if (ended && isFinished(ended.status)) await spool.remove(id);
          // After a failure the next look comes from the timer, so that a broken database is not hammered.
          setImmediate(() => this.look());
        })
        .catch((err: unknown) => log.warn({ importId: id, err }, "a job could not run"))
        .finally(() => {
          this.running--;
          claimed();
        });
    });
  }
}
