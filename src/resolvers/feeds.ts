import { readFeeds, readLanded } from "../feeds/status.js";
import type { FeedStatus } from "../feeds/types.js";
import type { Resolvers } from "../generated/resolvers.js";
import type { ProviderInfo } from "../queries/providers.js";
import { requireRecord } from "../queries/select.js";
import { toImport } from "../reports/report.js";
import { readDeliveries, resend } from "../webhooks/deliveries.js";
import { connection } from "./connection.js";
import type { Context } from "./context.js";

const TREND_POINTS = 14;

const statusOf = ({ id }: ProviderInfo, { batches, services }: Context): Promise<FeedStatus> =>
  batches.load(services, "feed", id, (ids) => readFeeds(services, ids));

export const feedResolvers: Resolvers = {
  Query: {
    webhookDeliveries: (_, query, { services }) => readDeliveries(services, query),
  },
  Mutation: {
    resendWebhook: (_, { id }, { services }) => resend(services, id),
  },
  Provider: {
    lastImport: async ({ id }, _, { services }) => (await readLanded(services, id, 1))[0] ?? null,
    async latestImport(provider, _, context) {
      const { latestImportId } = await statusOf(provider, context);
      return latestImportId ? toImport(await requireRecord(context.services, latestImportId)) : null;
    },
    trend: async ({ id }, _, { services }) =>
      (await readLanded(services, id, TREND_POINTS)).reverse().map(({ id, finishedAt, createdAt, rowCount }) => ({
        importId: id,
        landedAt: finishedAt ?? createdAt,
        rowCount,
      })),
    deliveredAt: async (provider, _, context) => (await statusOf(provider, context)).deliveredAt ?? null,
    nextDue: async (provider, _, context) => (await statusOf(provider, context)).nextDue ?? null,
    late: async (provider, _, context) => (await statusOf(provider, context)).late,
    failing: async (provider, _, context) => (await statusOf(provider, context)).failing,
    heldCount: async (provider, _, context) => (await statusOf(provider, context)).heldCount,
    inbox: async (provider, _, context) => (await statusOf(provider, context)).inbox ?? null,
  },
  WebhookDeliveryConnection: connection,
};
