import { type Lease, removeLease, renewLease } from "../db/imports/leases.js";
import { listProviders } from "../db/imports/providers.js";
import { deleteDoomed, doomHistory } from "../db/imports/prune.js";
import type { ActiveImports } from "../imports/active-imports.js";
import type { Services } from "../imports/services.js";
import { Chores } from "./chores.js";
import type { Queue } from "./queue.js";
import { Recovery } from "./recovery.js";

const RENEWALS_PER_LEASE = 5;
const RECOVER_MS = 1000;
const PRUNE_MS = 1000;

/** What a process does beside its imports: it renews its lease, recovers what others left, and prunes history. */
export class Maintenance {
  /** Providers whose history has grown since it was last pruned. */
  readonly grown = new Set<number>();
  private renewal: Promise<void> | undefined;
  /** Whether something may be marked for deletion. At the start, an earlier process may have left some. */
  private hasDoomed = true;
  private readonly stopping = new AbortController();
  private readonly chores: Chores;

  constructor(
    private readonly current: () => Services,
    private readonly self: Lease,
  ) {
    this.chores = new Chores(current().log, this.stopping.signal);
  }

  private get services(): Services {
    return this.current();
  }

  async start(active: ActiveImports, queue: Queue): Promise<void> {
    const { chores } = this;
    const renewMs = (this.services.settings.jobs.leaseSeconds * 1000) / RENEWALS_PER_LEASE;
    const recovery = new Recovery(this.current, this.self, active, queue);
    await this.renew();
    chores.every(renewMs, "renewing the lease", () => this.renew());
    await recovery.recover();
    chores.every(Math.min(renewMs, RECOVER_MS), "recovery", () => recovery.recover().then(() => queue.look()));
    chores.every(PRUNE_MS, "pruning", () => this.prune(this.stopping.signal));
  }

  renew(): Promise<void> {
    const { store, settings } = this.services;
    this.renewal ??= renewLease(store.engine, this.self, settings.jobs.leaseSeconds).finally(() => {
      this.renewal = undefined;
    });
    return this.renewal;
  }

  /** A short-lived process prunes here, or a nightly `load` would never get to it. A server leaves it for its next start. */
  async stop(finishesPruning: boolean): Promise<void> {
    this.stopping.abort();
    await this.chores.stop();
    const { store, log } = this.services;
    try {
      await this.prune(finishesPruning ? new AbortController().signal : this.stopping.signal).finally(() =>
        removeLease(store.engine.write, this.self.id),
      );
    } catch (err) {
      if (err !== this.stopping.signal.reason) log.warn({ err }, "closing failed");
    }
  }

  private async prune(signal: AbortSignal): Promise<void> {
    const { store, settings } = this.services;
    const { engine } = store;
    for (const { id, key } of this.grown.size > 0 ? await listProviders(engine.write) : []) {
      if (!this.grown.delete(id)) continue;
      await doomHistory(engine, id, settings.providers.get(key)?.keepImports ?? settings.keepImports);
      this.hasDoomed = true;
    }
    if (!this.hasDoomed) return;
    await deleteDoomed(engine.write, signal);
    this.hasDoomed = false;
  }
}
