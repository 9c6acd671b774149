import type { FeedStatus, Fetched, FetchOptions } from "../feeds/types.js";
import type { DeliveryStatus } from "../generated/schema.js";
import type { WebhookDelivery } from "../webhooks/types.js";
import type { Import, ImportResult } from "./types.js";

export type { DeliveryStatus, FetchOptions, WebhookDelivery };

export type FetchResult = Fetched<ImportResult>;

/** A provider, and how its deliveries stand. */
export interface Feed extends Omit<FeedStatus, "latestImportId"> {
  readonly id: string;
  readonly lastImport?: Pick<Import, "id" | "status" | "rowCount" | "createdAt"> & { readonly fileName?: string };
}

export interface DeliveryQuery {
  readonly provider?: string;
  readonly status?: DeliveryStatus;
}

/** The part of an open database that is about feeds which run unattended. */
export interface FeedMethods {
  /** Looks into the inboxes once and loads what is new. It also notices late feeds, and sends the webhooks that are due. */
  fetch(options?: FetchOptions): Promise<FetchResult[]>;
  /** Every provider, with its last import and whether it is late, failing or held. */
  feeds(): Promise<Feed[]>;
  /** The events of the last 30 days, one for each receiver, the newest first. */
  webhookDeliveries(query?: DeliveryQuery): AsyncIterable<WebhookDelivery>;
  /** Makes a delivery due again. A server on the database sends it, or else the next `fetch`. */
  resendWebhook(deliveryId: string): Promise<WebhookDelivery>;
}
