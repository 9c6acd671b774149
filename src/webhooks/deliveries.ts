import {
  countDeliveries,
  type DeliveryRecord,
  findDelivery,
  listDeliveries,
  resendDelivery,
} from "../db/webhooks/deliveries.js";
import type { DeliveryStatus } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { type Connection, once, type PageArgs, Paging } from "../queries/paging.js";
import { providerFilter } from "../queries/select.js";
import type { WebhookDelivery } from "./types.js";

export interface DeliveryQuery extends PageArgs {
  readonly provider?: string | null;
  readonly status?: DeliveryStatus | null;
}

const NO_RECEIVER = "Its address is no longer among the `webhooks` in the settings.";

const time = (milliseconds: number) => new Date(milliseconds).toISOString();

const hasReceiver = ({ settings }: Services, { receiver }: DeliveryRecord): boolean =>
  settings.webhooks.some(({ key }) => key === receiver);

function toDelivery(services: Services, record: DeliveryRecord): WebhookDelivery {
  const isPending = record.status === "PENDING";
  const isStranded = isPending && !hasReceiver(services, record);
  return {
    id: String(record.id),
    webhookId: record.event_id,
    url: record.url,
    event: record.type,
    provider: record.provider_name,
    importId: record.import_id?.toString(),
    status: record.status,
    attempts: record.attempts,
    responseStatus: record.response_status ?? undefined,
    error: isStranded ? NO_RECEIVER : (record.error ?? undefined),
    createdAt: time(record.created_at),
    lastAttemptAt: record.attempted_at && record.attempts > 0 ? time(record.attempted_at) : undefined,
    nextAttemptAt: isPending && !isStranded ? time(Math.max(record.next_at, Date.now())) : undefined,
    body: JSON.parse(record.body),
  };
}

export async function readDeliveries(services: Services, query: DeliveryQuery): Promise<Connection<WebhookDelivery>> {
  const { read } = services.store.engine;
  const paging = new Paging(services, "deliveries", query);
  const filter = { providerId: await providerFilter(services, query.provider), status: query.status ?? undefined };
  const before = paging.after && Number(paging.after[0]);
  return {
    count: () => countDeliveries(read, filter),
    page: once(async () =>
      paging.pageOf(
        await listDeliveries(read, filter, paging.size + 1, before),
        ({ id }) => [id],
        (record) => toDelivery(services, record),
      ),
    ),
  };
}

async function requireDelivery(services: Services, id: string): Promise<DeliveryRecord> {
  const record = /^\d{1,15}$/.test(id) ? await findDelivery(services.store.engine.write, Number(id)) : undefined;
  if (!record) throw new RequestError("NOT_FOUND", `There is no delivery ${quoted(id)}.`);
  return record;
}

const readDelivery = async (services: Services, id: string): Promise<WebhookDelivery> =>
  toDelivery(services, await requireDelivery(services, id));

/** Has a delivery sent again, under the same `webhook-id`. */
export async function resend(services: Services, id: string): Promise<WebhookDelivery> {
  const record = await requireDelivery(services, id);
  if (!hasReceiver(services, record))
    throw new RequestError("CONFLICT", `Delivery ${id} cannot be sent again. ${NO_RECEIVER}`);
  await resendDelivery(services.store.engine, record);
  return readDelivery(services, id);
}
