import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { App } from "../app/app.js";
import { countInStatus } from "../db/imports/records.js";
import type { Db } from "../db/tables.js";
import { countDeliveries } from "../db/webhooks/deliveries.js";
import { readFeeds } from "../feeds/status.js";
import type { FeedStatus } from "../feeds/types.js";
import { providerKey } from "../settings/settings.js";

/** What `/metrics` tells of this server. */
export class Metrics {
  readonly registry = new Registry();
  private readonly requests: Histogram;

  constructor(private readonly app: App) {
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 50 });
    this.requests = new Histogram(this.named("request_seconds", "How long requests took.", "route", "status"));
    this.countEndedImports();
    this.measureWaitingWork();
    this.measureFeeds();
  }

  countRequest(route: string, status: number, milliseconds: number): void {
    this.requests.observe({ route, status }, milliseconds / 1000);
  }

  private named(name: string, help: string, ...labelNames: string[]) {
    return { name: `csv_intake_${name}`, help, labelNames, registers: [this.registry] };
  }

  private countEndedImports(): void {
    const { app } = this;
    const imports = new Counter(
      this.named("imports_total", "Imports that ended on this server, without dry runs.", "provider", "status"),
    );
    const records = new Counter(
      this.named("records_total", "Records that those imports accepted or rejected.", "provider", "fate"),
    );
    const bytes = new Counter(this.named("bytes_total", "Bytes that those imports read.", "provider"));
    const seconds = new Histogram({
      ...this.named("import_seconds", "How long those imports ran."),
      buckets: [0.1, 1, 10, 60, 600, 3600],
    });
    app.listeners.add(({ status, rowCount, rejectedCount, processedBytes, startedAt, finishedAt, ...ended }) => {
      if (ended.dryRun) return;
      // Anyone can make up a provider, and each label's value takes memory.
      const provider = app.services.settings.providers.get(providerKey(ended.provider))?.id ?? "unknown";
      imports.inc({ provider, status });
      records.inc({ provider, fate: "accepted" }, rowCount);
      records.inc({ provider, fate: "rejected" }, rejectedCount);
      bytes.inc({ provider }, processedBytes);
      if (startedAt && finishedAt) seconds.observe((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
    });
  }

  private measureWaitingWork(): void {
    const { app } = this;
    const gauge = (name: string, help: string, count: (db: Db) => Promise<number>) =>
      new Gauge({
        ...this.named(name, help),
        async collect() {
          this.set(await count(app.services.store.engine.read).catch(() => Number.NaN));
        },
      });
    gauge("imports_running", "Imports that this server is receiving or running.", async () => app.runningCount);
    gauge("imports_queued", "Imports that wait in the queue, on any server.", (db) => countInStatus(db, "QUEUED"));
    gauge("imports_held", "Imports that are held for review.", (db) => countInStatus(db, "HELD"));
    gauge("webhooks_pending", "Deliveries that no receiver has taken yet.", (db) =>
      countDeliveries(db, { status: "PENDING" }),
    );
  }

  private measureFeeds(): void {
    // The gauges of one scrape are collected at the same time, and share one reading.
    let reading: Promise<[provider: string, FeedStatus][]> | undefined;
    const read = () => {
      const { services } = this.app;
      const ids = [...services.settings.providers.values()].map(({ id }) => id);
      reading ??= readFeeds(services, ids)
        .then(
          (feeds) => feeds.map((feed, at): [string, FeedStatus] => [ids[at], feed]),
          () => [],
        )
        .finally(() => {
          reading = undefined;
        });
      return reading;
    };
    const gauge = (name: string, help: string, measure: (feed: FeedStatus) => number | undefined) =>
      new Gauge({
        ...this.named(name, help, "provider"),
        async collect() {
          const feeds = await read();
          this.reset();
          for (const [provider, feed] of feeds) {
            const value = measure(feed);
            if (value !== undefined) this.set({ provider }, value);
          }
        },
      });
    gauge("feed_age_seconds", "The time since a provider last delivered a file.", ({ deliveredAt }) =>
      deliveredAt ? Math.max(Date.now() - Date.parse(deliveredAt), 0) / 1000 : undefined,
    );
    gauge("feed_late", "1 if a provider's file is overdue.", ({ nextDue, late }) =>
      nextDue ? Number(late) : undefined,
    );
    gauge("feed_failing", "1 if a provider's last file failed, or its inbox has an error.", ({ failing }) =>
      Number(failing),
    );
  }
}
