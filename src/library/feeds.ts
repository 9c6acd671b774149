import type { App } from "../app/app.js";
import { readFeeds, readLanded } from "../feeds/status.js";
import { readProviders } from "../queries/providers.js";
import { readDeliveries, resend } from "../webhooks/deliveries.js";
import type { Feed, FeedMethods, FetchResult } from "./feed-types.js";
import { pagesOf, publicImport, withMessages } from "./results.js";

export const feedMethods = (app: App): FeedMethods => ({
  async fetch(options) {
    const results: FetchResult[] = [];
    for (const look of await app.feeds.fetch(options)) {
      const imports = [];
      for (const one of look.imports) imports.push(await withMessages(app.services, one));
      results.push({ ...look, imports });
    }
    return results;
  },
  async feeds() {
    const { services } = app;
    const ids = (await readProviders(services)).map(({ id }) => id);
    const feeds: Feed[] = [];
    for (const [at, { latestImportId: _, ...status }] of (await readFeeds(services, ids)).entries()) {
      const [last] = await readLanded(services, ids[at], 1);
      feeds.push({
        id: ids[at],
        lastImport: last && { ...publicImport(last), fileName: last.files[0].archive ?? last.files[0].name },
        ...status,
      });
    }
    return feeds;
  },
  async *webhookDeliveries(query = {}) {
    const { services } = app;
    for await (const found of pagesOf(services, (page) => readDeliveries(services, { ...query, ...page })))
      yield* found;
  },
  resendWebhook: (deliveryId) => resend(app.services, deliveryId),
});
