import type { Generated } from "kysely";
import type { DeliveryStatus } from "../../generated/schema.js";

export interface WebhookTables {
  /** One event for one receiver. */
  intake_deliveries: {
    id: Generated<number>;
    /** The event's `webhook-id`. */
    event_id: string;
    type: string;
    provider_id: number;
    import_id: number | null;
    /** The key of a `Webhook`, and its address with no secret in it. */
    receiver: string;
    url: string;
    body: string;
    status: DeliveryStatus;
    attempts: Generated<number>;
    /** The attempts that were made before an admin last had it sent again. */
    earlier_attempts: Generated<number>;
    response_status: number | null;
    error: string | null;
    created_at: number;
    attempted_at: number | null;
    /** By the database's clock. While an attempt is under way, this is when its server counts as dead. */
    next_at: number;
  };
}
