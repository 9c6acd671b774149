import type { DeliveryStatus } from "../generated/schema.js";
import type { Import, ImportResult } from "./types.js";

export type { DeliveryStatus };

export interface FetchOptions {
  /** Only this provider's inbox. */
  readonly provider?: string;
  /** Takes an inbox's newest files again if they failed, as after its settings were mended. */
  readonly retry?: boolean;
  /** Stops the looking. An import that has begun goes on. */
  readonly signal?: AbortSignal;
}

/** What one look into a provider's inbox came to. */
export interface FetchResult {
  readonly provider: string;
  /** The inbox's address, without credentials. */
  readonly from: string;
  /** One for each file that was taken, oldest first. */
  readonly imports: readonly ImportResult[];
  /** The names of new or changed files that were left for a later look. */
  readonly waiting: readonly string[];
  /** Old files with the whole stock that a first look passed over. */
  readonly passedOverCount: number;
  /** Why the look failed, if it did. */
  readonly error?: string;
}

/** How a provider's deliveries stand. `schema.graphql` describes each field under `Provider`. */
export interface Feed {
  readonly id: string;
  readonly lastImport?: Pick<Import, "id" | "status" | "rowCount" | "createdAt"> & { readonly fileName?: string };
  readonly deliveredAt?: string;
  readonly nextDue?: string;
  readonly late: boolean;
  readonly failing: boolean;
  readonly heldCount: number;
  readonly inbox?: {
    readonly from: string;
    readonly error?: string;
    readonly lookedAt?: string;
    readonly nextLookAt?: string;
    readonly waitingCount: number;
  };
}

/** One event for one receiver. `schema.graphql` describes each field under `WebhookDelivery`. */
export interface WebhookDelivery {
  readonly id: string;
  readonly webhookId: string;
  readonly url: string;
  readonly event: string;
  readonly provider: string;
  readonly importId?: string;
  readonly status: DeliveryStatus;
  readonly attempts: number;
  readonly responseStatus?: number;
  readonly error?: string;
  readonly createdAt: string;
  readonly lastAttemptAt?: string;
  readonly nextAttemptAt?: string;
  readonly body: unknown;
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
