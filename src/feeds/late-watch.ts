import { listDeliveryTimes, markLate, startExpecting } from "../db/feeds/standing.js";
import { providerIdFor } from "../db/imports/providers.js";
import { recordEvent } from "../db/webhooks/events.js";
import type { Services } from "../imports/services.js";
import type { Schedule } from "../settings/expect.js";
import type { Provider } from "../settings/settings.js";
import { type DeliveryTimes, isLate, nextDue } from "./due.js";

type Expected = Provider & { expect: Schedule };

/** Says once, in the log and as the event `feed.late`, that a feed has missed its time. */
export class LateWatch {
  private readonly expected: Expected[];
  /** Working out a cron time in a zone is too slow to do for every feed every second. */
  private readonly dues = new Map<string, { after: number; due: number | undefined }>();

  constructor(private readonly services: Services) {
    const providers = [...services.settings.providers.values()];
    this.expected = providers.filter((provider): provider is Expected => provider.expect !== undefined);
  }

  get isNeeded(): boolean {
    return this.expected.length > 0;
  }

  async check(): Promise<void> {
    if (!this.isNeeded) return;
    const { write } = this.services.store.engine;
    const keys = this.expected.map(({ key }) => key);
    const feeds = new Map((await listDeliveryTimes(write, keys)).map((feed) => [feed.key, feed]));
    for (const provider of this.expected) {
      const feed = feeds.get(provider.key);
      if (!feed?.expected_at) await startExpecting(write, await providerIdFor(write, provider));
      const after = feed?.delivered_at ?? feed?.expected_at;
      if (feed && after && feed.late_after !== after) await this.announceIfLate(provider, feed, after);
    }
  }

  private async announceIfLate(provider: Expected, feed: DeliveryTimes & { id: number }, after: number) {
    const { store, settings, log } = this.services;
    const now = Date.now();
    const known = this.dues.get(provider.key);
    const due = known?.after === after ? known.due : nextDue(provider.expect, feed, now);
    this.dues.set(provider.key, { after, due });
    if (due === undefined || !isLate(provider.expect, due, now)) return;
    const data = {
      provider: provider.id,
      nextDue: new Date(due),
      deliveredAt: feed.delivered_at && new Date(feed.delivered_at),
    };
    const isNews = await store.engine.write.transaction().execute(async (db) => {
      if (!(await markLate(db, feed.id, after))) return false;
      await recordEvent(db, settings.webhooks, { type: "feed.late", providerId: feed.id, data });
      return true;
    });
    if (isNews) log.warn(data, `the feed of ${provider.id} is late`);
  }
}
