import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { App } from "../app/app.js";
import { countQueued } from "../db/imports/records.js";
import type { Import } from "../reports/report.js";
import { providerKey } from "../settings/settings.js";

/** What `/metrics` tells of this server. */
export class Metrics {
  readonly registry = new Registry();
  private readonly requests: Histogram;

  constructor(app: App) {
    const { settings, store } = app.services;
    const named = (name: string, help: string, ...labelNames: string[]) => ({
      name: `csv_intake_${name}`,
      help,
      labelNames,
      registers: [this.registry],
    });
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 50 });
    this.requests = new Histogram(named("request_seconds", "How long requests took.", "route", "status"));
    const imports = new Counter(named("imports_total", "Imports that ended on this server.", "provider", "status"));
    const records = new Counter(
      named("records_total", "Records that those imports accepted or rejected.", "provider", "fate"),
    );
    const bytes = new Counter(named("bytes_total", "Bytes that those imports read.", "provider"));
    const seconds = new Histogram({
      ...named("import_seconds", "How long those imports ran."),
      buckets: [0.1, 1, 10, 60, 600, 3600],
    });
    new Gauge({
      ...named("imports_running", "Imports that this server is receiving or running."),
      collect() {
        this.set(app.runningCount);
      },
    });
    new Gauge({
      ...named("imports_queued", "Imports that wait in the queue, on any server."),
      async collect() {
        this.set(await countQueued(store.engine.read).catch(() => Number.NaN));
      },
    });
    app.listeners.add(
      ({ status, rowCount, rejectedCount, processedBytes, startedAt, finishedAt, ...ended }: Import) => {
        // Anyone can make up a provider, and each label's value takes memory.
        const provider = settings.providers.get(providerKey(ended.provider))?.id ?? "unknown";
        imports.inc({ provider, status });
        records.inc({ provider, fate: "accepted" }, rowCount);
        records.inc({ provider, fate: "rejected" }, rejectedCount);
        bytes.inc({ provider }, processedBytes);
        if (startedAt && finishedAt) seconds.observe((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
      },
    );
  }

  countRequest(route: string, status: number, milliseconds: number): void {
    this.requests.observe({ route, status }, milliseconds / 1000);
  }
}
