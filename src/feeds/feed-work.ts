import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import { Semaphore } from "../concurrency/semaphore.js";
import { untilAborted } from "../concurrency/until-aborted.js";
import type { Services } from "../imports/services.js";
import { Chores } from "../jobs/chores.js";
import { badInput } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { Import } from "../reports/report.js";
import { providerFor } from "../settings/settings.js";
import { Courier } from "../webhooks/courier.js";
import { Inboxes } from "./inboxes.js";
import { LateWatch } from "./late-watch.js";
import type { Enqueue } from "./look.js";
import type { Fetched, FetchOptions } from "./types.js";

const LONGEST_TICK_MS = 1000;
const DELIVER_MS = 250;
/** How long a stop waits for the answers of receivers, which would otherwise get their events twice. */
const LAST_ANSWERS_MS = 1000;
const FETCHES_AT_ONCE = 16;

/**
 * All that feeds do unattended under one version of the settings: looking into inboxes, noticing late feeds, and
 * delivering webhooks. Its state is in the database and its imports are in the queue, so for other settings it is
 * stopped and a new one is started, and nothing is lost or cancelled.
 */
export class FeedWork {
  private readonly looking = new AbortController();
  private readonly sending = new AbortController();
  private readonly inboxes: Inboxes;
  private readonly lateWatch: LateWatch;
  private readonly courier: Courier;
  private readonly chores: Chores;
  private isStarted = false;

  constructor(
    private readonly services: Services,
    enqueue: Enqueue,
  ) {
    setMaxListeners(0, this.looking.signal);
    this.chores = new Chores(services.log, this.looking.signal);
    this.inboxes = new Inboxes(services, enqueue);
    this.lateWatch = new LateWatch(services);
    this.courier = new Courier(services, this.sending.signal);
  }

  /** Starts a timer for each kind of work that the settings ask for. A second call does nothing, nor does one after `stop`. */
  start(): void {
    if (this.isStarted || this.looking.signal.aborted) return;
    this.isStarted = true;
    const { chores, inboxes, lateWatch, courier } = this;
    const { settings } = this.services;
    // A look begins at the first tick after it is due, so the ticks are closer than the looks.
    const tick = Math.min(LONGEST_TICK_MS, ...inboxes.providers.map(({ inbox }) => inbox.everySeconds * 250));
    if (inboxes.providers.length > 0)
      chores.every(tick, "planning looks into inboxes", () => inboxes.startDue(this.looking.signal));
    if (lateWatch.isNeeded) chores.every(LONGEST_TICK_MS, "watching for late feeds", () => lateWatch.check());
    if (settings.webhooks.length > 0) chores.every(DELIVER_MS, "delivering webhooks", () => courier.dispatch(true));
  }

  /** Does each kind of work once, for a process that runs no server. It resolves when the imports have ended. */
  async fetch({ provider, retry, signal: given }: FetchOptions = {}): Promise<Fetched<Import>[]> {
    const { settings } = this.services;
    const key = provider === undefined ? undefined : providerFor(settings, provider).key;
    const chosen = this.inboxes.providers.filter((one) => key === undefined || one.key === key);
    if (provider !== undefined && chosen.length === 0)
      throw badInput(`The provider ${quoted(provider)} has no \`inbox\` in the settings.`);
    const signal = given ? AbortSignal.any([given, this.looking.signal]) : this.looking.signal;
    setMaxListeners(0, signal);
    const room = new Semaphore(FETCHES_AT_ONCE);
    const fetched = await Promise.all(
      chosen.map((one) => room.use(() => this.inboxes.lookNow(one, { signal, retry, isOnce: true }))),
    );
    await this.lateWatch.check();
    if (settings.webhooks.length > 0 && !this.isStarted) {
      await this.courier.dispatch(false);
      await untilAborted(signal, () => this.courier.idle());
    }
    return fetched;
  }

  /** Ends the work for good. A download is dropped, and begun again by whoever looks next. */
  async stop(): Promise<void> {
    this.looking.abort();
    await this.chores.stop();
    await Promise.race([this.courier.idle(), setTimeout(LAST_ANSWERS_MS, undefined, { ref: false })]);
    this.sending.abort();
    await Promise.all([this.inboxes.idle(), this.courier.idle()]);
  }
}
