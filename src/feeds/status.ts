import { listStandings } from "../db/feeds/standing.js";
import { listLanded } from "../db/imports/records.js";
import type { Services } from "../imports/services.js";
import { type Import, isoTime, toImport } from "../reports/report.js";
import { providerKey } from "../settings/settings.js";
import { isLate, nextDue } from "./due.js";
import type { FeedStatus } from "./types.js";

const KEYS_AT_ONCE = 1000;

export async function readFeeds(services: Services, providers: readonly string[]): Promise<FeedStatus[]> {
  const { settings, store } = services;
  const found: FeedStatus[] = [];
  for (let at = 0; at < providers.length; at += KEYS_AT_ONCE) {
    const keys = providers.slice(at, at + KEYS_AT_ONCE).map(providerKey);
    const standings = new Map((await listStandings(store.engine.read, keys)).map((row) => [row.key, row]));
    const now = Date.now();
    for (const key of keys) {
      const { expect, inbox } = settings.providers.get(key) ?? {};
      const standing = standings.get(key);
      const due = expect && nextDue(expect, standing, now);
      const error = (inbox && standing?.error) ?? undefined;
      found.push({
        latestImportId: standing?.latest_id?.toString(),
        deliveredAt: isoTime(standing?.delivered_at),
        nextDue: isoTime(due),
        late: expect !== undefined && isLate(expect, due, now),
        failing: standing?.has_failed === 1 || error !== undefined,
        heldCount: standing?.held ?? 0,
        inbox: inbox && {
          from: inbox.from,
          error,
          lookedAt: isoTime(standing?.looked_at),
          nextLookAt: isoTime(standing?.next_look_at),
          waitingCount: standing?.waiting ?? 0,
        },
      });
    }
  }
  return found;
}

/** A provider's newest imports that landed and still stand, the newest first. */
export async function readLanded({ store }: Services, provider: string, size: number): Promise<Import[]> {
  return (await listLanded(store.engine.read, providerKey(provider), size)).map(toImport);
}
