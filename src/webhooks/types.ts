import type { DeliveryStatus } from "../generated/schema.js";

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
