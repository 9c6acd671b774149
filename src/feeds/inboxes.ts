import { setTimeout } from "node:timers/promises";
import { claimLook, endLook, listResting } from "../db/feeds/looks.js";
import { providerIdFor } from "../db/imports/providers.js";
import { storageCause } from "../db/storage-error.js";
import type { Services } from "../imports/services.js";
import { ImportFailure, RequestError } from "../messages/errors.js";
import type { Import } from "../reports/report.js";
import type { Inbox } from "../settings/inbox.js";
import { type Enqueue, type InboxProvider, Look, type LookOptions } from "./look.js";
import { InboxError } from "./transports/transport.js";
import type { Fetched } from "./types.js";

const TURN_POLL_MS = 200;

/** The wait after looks that failed in a row. It doubles from at most 30 s to 15 minutes, or to the usual wait if that is longer. */
export function backoffMs({ everySeconds }: Pick<Inbox, "everySeconds">, failures: number): number {
  const longest = Math.max(everySeconds, Math.min(everySeconds * 16, 900));
  return Math.min(Math.min(everySeconds, 30) * 2 ** (failures - 1), longest) * 1000;
}

/** Decides when each inbox is looked into, and by which process. Each look runs on its own, so none waits for another. */
export class Inboxes {
  readonly providers: readonly InboxProvider[];
  private readonly looks = new Map<string, Promise<unknown>>();
  /** Each inbox gets a look at the start, whatever was planned, since its settings may have been mended. */
  private readonly started = new Set<string>();

  constructor(
    private readonly services: Services,
    private readonly enqueue: Enqueue,
  ) {
    this.providers = [...services.settings.providers.values()].filter(
      (provider): provider is InboxProvider => provider.inbox !== undefined,
    );
  }

  /** Starts the looks that are due, without waiting for them. */
  async startDue(signal: AbortSignal): Promise<void> {
    const { store, leaseId, log } = this.services;
    const resting = await listResting(store.engine, leaseId);
    for (const provider of this.providers) {
      const { key } = provider;
      const onlyIfDue = this.started.has(key);
      if (signal.aborted || this.looks.has(key) || (onlyIfDue && resting.has(key))) continue;
      this.started.add(key);
      this.tryLook(provider, { signal }, onlyIfDue).catch(
        (err: unknown) =>
          signal.aborted || log.warn({ provider: provider.id, err }, "a look into an inbox was not recorded"),
      );
    }
  }

  /** Looks now, or as soon as whoever is looking has finished. */
  async lookNow(provider: InboxProvider, options: LookOptions): Promise<Fetched<Import>> {
    for (; ; await setTimeout(TURN_POLL_MS, undefined, options)) {
      const fetched = !this.looks.has(provider.key) && (await this.tryLook(provider, options, false));
      if (fetched) return fetched;
    }
  }

  /** Resolves once no look is under way. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.looks.values());
  }

  private tryLook(
    provider: InboxProvider,
    options: LookOptions,
    onlyIfDue: boolean,
  ): Promise<Fetched<Import> | undefined> {
    const look = this.look(provider, options, onlyIfDue).finally(() => this.looks.delete(provider.key));
    this.looks.set(provider.key, look);
    return look;
  }

  private async look(
    provider: InboxProvider,
    options: LookOptions,
    onlyIfDue: boolean,
  ): Promise<Fetched<Import> | undefined> {
    const { store, leaseId, log } = this.services;
    const { engine } = store;
    const { inbox } = provider;
    const providerId = await providerIdFor(engine.write, provider);
    const claim = await claimLook(engine, providerId, leaseId, onlyIfDue);
    if (!claim) return undefined;
    const look = new Look(this.services, this.enqueue, provider, providerId, options);
    let error: string | undefined;
    try {
      await look.run(claim.source);
    } catch (cause) {
      if (options.signal.aborted) {
        await endLook(engine, providerId, leaseId, 0, {});
        throw options.signal.reason;
      }
      error = this.explain(cause, provider);
    }
    const { imports, waiting, passedOverCount } = look;
    const failures = error === undefined ? 0 : claim.failures + 1;
    const everyMs = inbox.everySeconds * 1000;
    const nextInMs = failures > 0 ? backoffMs(inbox, failures) : Math.min(everyMs, look.settlesInMs ?? everyMs);
    await endLook(engine, providerId, leaseId, nextInMs, {
      looked_at: Date.now(),
      failures,
      error: error ?? null,
      waiting: waiting?.length,
    });
    const about = { provider: provider.id, from: inbox.from };
    if (passedOverCount > 0) log.info({ ...about, passedOverCount }, "old files in an inbox passed over");
    if (error !== undefined && !options.isOnce) log.warn({ ...about, failures, error }, "a look into an inbox failed");
    return { ...about, imports, waiting: waiting?.map(({ name }) => name) ?? [], passedOverCount, error };
  }

  private explain(error: unknown, provider: InboxProvider): string {
    if (error instanceof InboxError || error instanceof RequestError || error instanceof ImportFailure)
      return error.message;
    this.services.log.error({ provider: provider.id, err: error }, "a look into an inbox broke off");
    return storageCause(error) ?? "The server failed, and its log has the cause.";
  }
}
