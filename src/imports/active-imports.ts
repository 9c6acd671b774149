import { setTimeout } from "node:timers/promises";
import { providerIdFor } from "../db/imports/providers.js";
import { createImport, findImport, type ImportRecord } from "../db/imports/records.js";
import { clearRun, closeRun, openRun } from "../db/imports/runs.js";
import { changeStatus, type StatusChange } from "../db/imports/update.js";
import type { Db } from "../db/tables.js";
import { RequestError } from "../messages/errors.js";
import { isFinished } from "../messages/statuses.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { type Import, newReport, type Report, toImport } from "../reports/report.js";
import { interrupted, senderLeft } from "./failure.js";
import { MOST_ATTEMPTS } from "./job.js";
import { readOpening } from "./opening.js";
import { RecordedRun } from "./recorded-run.js";
import type { RunContext, Services } from "./services.js";
import { cancellable, lost, Stop } from "./stop.js";

export interface Watch {
  /** Cancels the import. */
  readonly signal?: AbortSignal;
  /** Says that nobody waits for the answer any more, which fails an import that is not a job. */
  readonly left?: AbortSignal;
  readonly onProgress?: (report: Report) => void;
  /** Runs in the transaction that records a queued import. If it throws, there is no import. */
  readonly onCreate?: (db: Db, importId: number) => Promise<void>;
}

interface Active {
  importId?: number;
  runId?: number;
  readonly isJob: boolean;
  readonly controller: AbortController;
  readonly done: Promise<unknown>;
}

/** How long the end of an import waits for a database that is restarting. Recovery ends it after that. */
const RETRY_MS = [100, 400, 1000, 1500, 2000];

/** The imports that this process is working on. */
export class ActiveImports {
  private readonly active = new Set<Active>();
  isStopping = false;

  constructor(private readonly current: () => Services) {}

  private get services(): Services {
    return this.current();
  }

  get count(): number {
    return this.active.size;
  }

  has(what: "importId" | "runId", id: number): boolean {
    return [...this.active].some((active) => active[what] === id);
  }

  /** Does work that can be cancelled, and that a stop waits for. */
  track<T>(
    isJob: boolean,
    signal: AbortSignal | undefined,
    work: (active: Omit<Active, "done">) => Promise<T>,
  ): Promise<T> {
    if (this.isStopping)
      return Promise.reject(
        new RequestError("UNAVAILABLE", "The server is stopping. Send the file again in a moment."),
      );
    const { controller, release } = cancellable(signal);
    const handle = { isJob, controller };
    const result = work(handle).finally(() => {
      release();
      this.active.delete(active);
    });
    const active: Active = Object.assign(handle, { done: result.catch(() => {}) });
    this.active.add(active);
    return result;
  }

  /** Records a new import as this process's own. */
  async create(
    plan: ImportPlan,
    start: { provider_id: number } & ({ status: "QUEUED" } | { status: "RUNNING"; run_id: number; started_at: number }),
    onCreate?: Watch["onCreate"],
  ): Promise<ImportRecord> {
    const { store, leaseId } = this.services;
    const { write } = store.engine;
    const values = {
      ...start,
      mode: plan.mode,
      dry_run: Number(plan.options.dryRun === true),
      received: Number(plan.files.every(({ isOnDisk }) => isOnDisk)),
      owner_id: leaseId,
      report: JSON.stringify(newReport(plan.layout, plan.files)),
      created_at: Date.now(),
    };
    if (!onCreate) return createImport(write, values);
    return write.transaction().execute(async (db) => {
      const record = await createImport(db, values);
      await onCreate(db, record.id);
      return record;
    });
  }

  /** Runs a new import to its end, with the services under which it was planned. */
  run(plan: ImportPlan, { signal, left, onProgress }: Watch = {}, services = this.services): Promise<Import> {
    return this.track(false, signal, async (active) => {
      const onLeft = () => active.controller.abort(senderLeft());
      if (left?.aborted) onLeft();
      left?.addEventListener("abort", onLeft);
      const { write } = services.store.engine;
      const [runId, provider_id] = await Promise.all([
        openRun(write, services.leaseId).then((id) => {
          active.runId = id;
          return id;
        }),
        providerIdFor(write, plan.layout.provider),
      ]);
      const recording = this.create(plan, { provider_id, status: "RUNNING", run_id: runId, started_at: Date.now() });
      const opening = readOpening(services, plan, provider_id);
      const record = await recording;
      active.importId = record.id;
      const ended = await this.execute(services, record, plan, { ...active, runId, opening, onProgress });
      left?.removeEventListener("abort", onLeft);
      return ended;
    });
  }

  /** Runs a queued import, unless another server takes it first. `onClaim` is called once that is settled. */
  runJob(importId: number, attempts: number, plan: ImportPlan, onClaim: () => void): Promise<Import | undefined> {
    const { services } = this;
    const { store, settings, leaseId } = services;
    const { write } = store.engine;
    return this.track(true, undefined, async (active) => {
      const runId = await openRun(write, leaseId);
      Object.assign(active, { runId, importId });
      const claim = {
        status: "RUNNING",
        owner_id: leaseId,
        run_id: runId,
        attempts: attempts + 1,
        started_at: Date.now(),
      } as const;
      const isOurs = await changeStatus(write, settings.webhooks, importId, { owner: null }, claim);
      onClaim();
      if (!isOurs) return void (await closeRun(write, runId));
      const record = await this.read(importId);
      return this.execute(services, record, plan, {
        ...active,
        runId,
        opening: readOpening(services, plan, record.provider_id),
        mayRunAgain: claim.attempts < MOST_ATTEMPTS,
        isRunAgain: attempts > 0,
      });
    });
  }

  /** Stops work on an import that has been ended in the database, and waits until its rows are cleared. */
  async drop(importId: number): Promise<void> {
    const own = [...this.active].filter((active) => active.importId === importId);
    for (const { controller } of own) controller.abort(lost());
    await Promise.all(own.map(({ done }) => done));
  }

  /** Takes no more work, and lets what runs finish for a while. Then jobs go back in the queue, and uploads fail. */
  async stop(graceMs: number): Promise<void> {
    this.isStopping = true;
    const allDone = () => Promise.all([...this.active].map(({ done }) => done));
    await Promise.race([allDone(), setTimeout(graceMs, undefined, { ref: false })]);
    for (const { controller, isJob } of this.active) controller.abort(isJob ? new Stop("QUEUED") : interrupted());
    await allDone();
  }

  async read(importId: number): Promise<ImportRecord> {
    return (await findImport(this.services.store.engine.write, importId)) as ImportRecord;
  }

  private async execute(
    services: Services,
    record: ImportRecord,
    plan: ImportPlan,
    context: Omit<RunContext, "importId" | "providerId">,
  ): Promise<Import> {
    const run = new RecordedRun(services, plan, { ...context, importId: record.id, providerId: record.provider_id });
    const ending = await run.execute();
    let ended = ending
      ? await this.end(record.id, context.runId, ending)
      : ({ ...record, ...run.landed } as ImportRecord);
    if (!ended && run.isPublishing) {
      const text = `The database was lost as import ${record.id} was landing, whole or not at all. Look it up, or send the file again, which is safe.`;
      throw new RequestError("UNAVAILABLE", text);
    }
    ended ??= { ...record, ...ending, run_id: null } as ImportRecord;
    const result = toImport(ended);
    // A job that went back in the queue has not ended.
    if (isFinished(result.status)) services.onEnd(result, record.provider_id);
    return result;
  }

  private async end(importId: number, runId: number, ending: StatusChange): Promise<ImportRecord | undefined> {
    const { store, settings, log } = this.services;
    const { write } = store.engine;
    for (const pause of [...RETRY_MS, undefined]) {
      const began = Date.now();
      try {
        await changeStatus(write, settings.webhooks, importId, { run: runId, status: ["RUNNING"] }, ending);
        const record = await this.read(importId);
        await clearRun(write, runId).catch((err: unknown) =>
          log.warn({ importId, err }, "rows left for recovery to clear"),
        );
        return record;
      } catch (err) {
        // A locked database has already been waited for.
        if (pause === undefined || Date.now() - began > 1000) {
          log.error({ importId, err }, "the end of an import could not be recorded");
          break;
        }
        await setTimeout(pause);
      }
    }
    return undefined;
  }
}
