import { Semaphore } from "../concurrency/semaphore.js";
import { findProviderId, providerIdFor } from "../db/imports/providers.js";
import { countImports } from "../db/imports/records.js";
import { deleteErased, eraseHistory, type Purge, readPurge } from "../db/purge/erase.js";
import { claimPurgesOf, createPurge, findStalled, finishPurge } from "../db/purge/records.js";
import type { PurgeResult } from "../generated/schema.js";
import { refuseLosingParents } from "../imports/reference-rows.js";
import type { Services } from "../imports/services.js";
import { RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { DEFAULT_PROVIDER, providerKey } from "../settings/settings.js";
import { Chores } from "./chores.js";
import { sweepSpool } from "./recovery.js";

const LOOK_MS = 2000;
/** How long a purge that failed is left alone, since its last step writes a whole SQLite file anew. */
const REST_MS = 30_000;

/** Erases providers for good, and carries on where a process that was killed left off. */
export class Purges {
  private readonly turns = new Semaphore(1);
  private readonly stopping = new AbortController();
  private chores: Chores | undefined;
  private restsUntil = 0;

  constructor(
    private readonly current: () => Services,
    /** Loads the reference rows that are missing. */
    private readonly repopulate: () => Promise<void>,
  ) {}

  /** Resolves once nothing of the provider is left. It goes on if its caller leaves. */
  async purge(name: string): Promise<PurgeResult> {
    const { store, settings, leaseId } = this.current();
    const { engine } = store;
    const provider = settings.providers.get(providerKey(name));
    const id = await (provider
      ? providerIdFor(engine.write, provider)
      : findProviderId(engine.write, providerKey(name)));
    if (id === undefined)
      throw new RequestError("UNKNOWN_PROVIDER", `There is no provider ${quoted(name)}, so nothing was purged.`);
    return this.turns.use(async () => {
      const purges = await claimPurgesOf(engine.write, id, leaseId);
      const hasSentMore =
        purges.every(({ seq }) => seq !== null) && (await countImports(engine.write, { providerId: id })) > 0;
      if (purges.length === 0 || hasSentMore) {
        if (providerKey(name) === DEFAULT_PROVIDER) await refuseLosingParents(this.current());
        purges.push(
          await createPurge(engine, { provider_id: id, owner_id: leaseId, keeps_inbox: provider?.inbox ? 1 : 0 }),
        );
      }
      const result = { provider: provider?.id ?? name, rowCount: 0, importCount: 0 };
      for (const purge of purges) {
        const { rowCount, importCount } = await this.carryOut(purge);
        result.rowCount += rowCount;
        result.importCount += importCount;
      }
      return result;
    });
  }

  /** Starts finishing the purges that others left. */
  open(): void {
    if (this.chores) return;
    this.chores = new Chores(this.current().log, this.stopping.signal);
    this.chores.every(LOOK_MS, "resuming a purge", () => this.turns.use(() => this.resume()));
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.chores?.stop();
    await this.turns.use(async () => {});
  }

  private async resume(): Promise<void> {
    const { store, leaseId } = this.current();
    const { write } = store.engine;
    if (performance.now() < this.restsUntil) return;
    for (const providerId of await findStalled(write, leaseId))
      for (const purge of await claimPurgesOf(write, providerId, leaseId)) await this.carryOut(purge);
  }

  private async carryOut(begun: Purge): Promise<Omit<PurgeResult, "provider">> {
    const services = this.current();
    const { store, log } = services;
    const { engine } = store;
    const { signal } = this.stopping;
    try {
      if (begun.seq === null) await eraseHistory(engine, begun, signal);
      const purge = await readPurge(engine.write, begun.id);
      await this.repopulate();
      await deleteErased(engine.write, purge, signal);
      await sweepSpool(services);
      await engine.scrub(signal);
      const counts = { rowCount: await finishPurge(engine.write, purge), importCount: purge.import_count };
      log.info({ purgeId: purge.id, ...counts }, "provider purged");
      return counts;
    } catch (error) {
      this.restsUntil = performance.now() + REST_MS;
      if (!signal.aborted) throw error;
      throw new RequestError("UNAVAILABLE", "The server is stopping. The purge goes on when a server next runs.");
    }
  }
}
