import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import {
  type Claimed,
  claimDelivery,
  endAttempt,
  GONE_STATUS,
  isGone,
  listDueReceivers,
  type Outcome,
  pruneDeliveries,
} from "../db/webhooks/deliveries.js";
import type { Services } from "../imports/services.js";
import type { Webhook } from "../settings/webhooks.js";
import { retryDelay } from "./retries.js";
import { send } from "./send.js";

const AT_ONCE = 8;
/** A receiver that answers within this time gets its events one by one, and so in order. */
const PATIENCE_MS = 1000;
/** How long past its timeout an attempt may go unrecorded before another server repeats it. */
const CLAIM_MARGIN_MS = 3000;
const KEEP_MS = 30 * 86_400_000;
const PRUNE_EVERY_MS = 3_600_000;

const GONE = `The receiver has answered ${GONE_STATUS}, which asks for no more events. Send one again to resume.`;

/** Delivers the events that wait in the database. Each receiver is served on its own, so none waits for another. */
export class Courier {
  private readonly rounds = new Map<string, Promise<void>>();
  private pruneAt = 0;

  constructor(
    private readonly services: Services,
    private readonly signal: AbortSignal,
  ) {
    setMaxListeners(0, signal);
  }

  /**
   * Starts on what is due, without waiting for any receiver. A process that wants to end is not `persistent`: it gives
   * a receiver up at its first failure.
   */
  async dispatch(isPersistent: boolean): Promise<void> {
    const { store, settings, log } = this.services;
    const due = await listDueReceivers(store.engine);
    for (const webhook of settings.webhooks) {
      if (!due.includes(webhook.key) || this.rounds.has(webhook.key)) continue;
      const round = this.serve(webhook, isPersistent)
        .catch((err: unknown) => log.warn({ err }, "webhooks could not be read"))
        .finally(() => this.rounds.delete(webhook.key));
      this.rounds.set(webhook.key, round);
    }
    if (Date.now() < this.pruneAt) return;
    const receivers = settings.webhooks.map(({ key }) => key);
    if ((await pruneDeliveries(store.engine.write, Date.now() - KEEP_MS, receivers)) === 0)
      this.pruneAt = Date.now() + PRUNE_EVERY_MS;
  }

  /** Resolves once no attempt is under way. */
  async idle(): Promise<void> {
    await Promise.all(this.rounds.values());
  }

  private async serve(webhook: Webhook, isPersistent: boolean): Promise<void> {
    const { store, log } = this.services;
    const running = new Set<Promise<void>>();
    const soon = (...ends: Promise<void>[]) =>
      Promise.race([...ends, setTimeout(PATIENCE_MS, undefined, { ref: false })]);
    let goesOn = true;
    try {
      while (goesOn && !this.signal.aborted) {
        const claimMs = webhook.timeoutSeconds * 1000 + CLAIM_MARGIN_MS;
        const claimed = running.size < AT_ONCE ? await claimDelivery(store.engine, webhook.key, claimMs) : undefined;
        if (!claimed) {
          if (running.size === 0) return;
          await soon(...running);
          continue;
        }
        const attempt: Promise<void> = this.attempt(webhook, claimed)
          .then(async (outcome) => {
            goesOn &&= isPersistent || outcome.status !== "PENDING";
            await endAttempt(store.engine, claimed, outcome);
          })
          .catch((err: unknown) => log.warn({ deliveryId: claimed.id, err }, "a webhook's attempt was not recorded"))
          .finally(() => running.delete(attempt));
        running.add(attempt);
        await soon(attempt);
      }
    } finally {
      await Promise.all(running);
    }
  }

  private async attempt(webhook: Webhook, claimed: Claimed): Promise<Outcome> {
    const { store, log } = this.services;
    const { id, event_id, body, attempts, earlier_attempts } = claimed;
    if (await isGone(store.engine.write, webhook.key)) return { status: "FAILED", error: GONE, attempts: attempts - 1 };
    const answer = await send(webhook, event_id, body, this.signal).catch(() => undefined);
    // The process is stopping, so this is due again at once, for whichever runs next.
    if (!answer) return { status: "PENDING" };
    const { status: response_status = null, error, retryAfterMs } = answer;
    if (error === undefined) return { status: "DELIVERED", response_status, error: null };
    const isLast = response_status === GONE_STATUS;
    const retryInMs = isLast ? undefined : retryDelay(attempts - earlier_attempts, retryAfterMs);
    const fate = retryInMs === undefined ? "given up" : "not delivered";
    log.warn({ deliveryId: id, url: webhook.url.shown, attempts, error }, `webhook ${fate}`);
    return {
      status: retryInMs === undefined ? "FAILED" : "PENDING",
      response_status,
      error: isLast ? GONE : error,
      retryInMs,
    };
  }
}
