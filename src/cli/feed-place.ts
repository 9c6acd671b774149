import type { Client } from "../client/index.js";
import { paginate } from "../client/pages.js";
import type { FeedMethods } from "../library/feed-types.js";
import { type PlaceFlags, serverOf } from "./place.js";

type FeedPlace = Omit<FeedMethods, "fetch">;

/** GraphQL has null where a local result leaves a field out. */
const local = <Result>(answer: object): Result =>
  JSON.parse(JSON.stringify(answer, (_, value: unknown) => value ?? undefined));

const remoteFeeds = (client: Client): FeedPlace => ({
  feeds: async () => local(await client.feeds()),
  async *webhookDeliveries(query) {
    for await (const delivery of paginate((after) => client.webhookDeliveries({ ...query, after })))
      yield local(delivery);
  },
  resendWebhook: async (id) => local(await client.resendWebhook(id)),
});

/** Asks about feeds and webhooks, of the database or of a running server. */
export async function atFeedPlace<T>(flags: PlaceFlags, work: (place: FeedPlace) => Promise<T>): Promise<T> {
  const server = serverOf(flags);
  if (server !== undefined) return work(remoteFeeds((await import("./remote.js")).connect(server, flags.token)));
  const { withExistingApp } = await import("./with-app.js");
  const { feedMethods } = await import("../library/feeds.js");
  return withExistingApp(flags, (app) => work(feedMethods(app)));
}
