import { withdrawTaken } from "../db/feeds/files.js";
import { type Lease, listLeases, removeExpiredLeases, removeLease } from "../db/imports/leases.js";
import { listUnfinished } from "../db/imports/pending.js";
import { clearRun, listOpenRuns } from "../db/imports/runs.js";
import { BACK_IN_QUEUE, changeStatus } from "../db/imports/update.js";
import type { ActiveImports } from "../imports/active-imports.js";
import { endImport, interrupted } from "../imports/failure.js";
import { MOST_ATTEMPTS } from "../imports/job.js";
import type { Services } from "../imports/services.js";
import { hasEnded } from "./lease.js";
import type { Queue } from "./queue.js";

/** Deletes the files of imports that have ended. */
export const sweepSpool = ({ spool, store }: Services): Promise<void> =>
  spool.sweep(async () => new Set((await listUnfinished(store.engine.write)).map(({ id }) => id)));

/** Ends the imports of dead processes and clears their rows. It never touches the work of one that lives. */
export class Recovery {
  /** This process's own work that it was not doing at the last look, such as an import whose end was never recorded. */
  private suspects = new Set<string>();
  /** Runs to clear once more, since PostgreSQL can commit a batch after the process that sent it has died. */
  private cleared: number[] = [];
  /** Nobody can renew a lease while the database is away, so the others get a lease's time once it is back. */
  private patientUntil = 0;

  constructor(
    private readonly current: () => Services,
    private readonly self: Lease,
    private readonly active: ActiveImports,
    private readonly queue: Queue,
  ) {}

  private get services(): Services {
    return this.current();
  }

  async recover(): Promise<void> {
    try {
      await this.look();
    } catch (error) {
      this.patientUntil = Date.now() + this.services.settings.jobs.leaseSeconds * 1000;
      throw error;
    }
  }

  private async look(): Promise<void> {
    const { store, settings, log } = this.services;
    const { write } = store.engine;
    const [imports, runs] = [await listUnfinished(write), await listOpenRuns(write)];
    const living = await this.livingLeases();
    const suspects = new Set<string>();
    const isAbandoned = (leaseId: string, what: "importId" | "runId", id: number): boolean => {
      if (leaseId !== this.self.id) return !living.has(leaseId);
      if (this.active.has(what, id)) return false;
      suspects.add(what + id);
      return this.suspects.has(what + id);
    };

    for (const { id, provider_id, owner_id: owner, run_id: run, job, attempts } of imports) {
      if (owner === null || !isAbandoned(owner, "importId", id)) continue;
      if (run === null && (await withdrawTaken(write, provider_id, id, owner))) continue;
      const runsAgain = job !== null && attempts < MOST_ATTEMPTS && this.queue.canRun(id, job);
      const isEnded = runsAgain
        ? await changeStatus(write, settings.webhooks, id, { owner, run }, BACK_IN_QUEUE)
        : await endImport(write, settings.webhooks, id, { owner, run }, interrupted().detail);
      if (isEnded)
        log.warn({ importId: id }, runsAgain ? "interrupted import queued again" : "interrupted import failed");
    }
    const abandoned = runs.filter(({ id, owner_id }) => isAbandoned(owner_id, "runId", id)).map(({ id }) => id);
    for (const id of new Set([...this.cleared, ...abandoned])) await clearRun(write, id);
    this.cleared = abandoned;
    this.suspects = suspects;
    await sweepSpool(this.services);
  }

  private async livingLeases(): Promise<Set<string>> {
    const { engine } = this.services.store;
    if (Date.now() >= this.patientUntil) await removeExpiredLeases(engine);
    const living = new Set<string>();
    for (const lease of await listLeases(engine.write)) {
      if (hasEnded(lease, this.self)) await removeLease(engine.write, lease.id);
      else living.add(lease.id);
    }
    return living;
  }
}
