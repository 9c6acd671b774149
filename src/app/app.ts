import { rm } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { Semaphore } from "../concurrency/semaphore.js";
import { DEFAULT_DATABASE, openStore } from "../db/store.js";
import { FeedWork } from "../feeds/feed-work.js";
import { findServerFiles, serverFile } from "../files/server-files.js";
import type { SourceFile } from "../files/source-file.js";
import { Spool } from "../files/spool.js";
import { ActiveImports, type Watch } from "../imports/active-imports.js";
import { refuseLooserGuards } from "../imports/guards.js";
import { Layouts } from "../imports/layouts.js";
import { populate } from "../imports/reference-rows.js";
import type { Services } from "../imports/services.js";
import { newLease } from "../jobs/lease.js";
import { Maintenance } from "../jobs/maintenance.js";
import { Purges } from "../jobs/purges.js";
import { Queue } from "../jobs/queue.js";
import { badInput, RequestError } from "../messages/errors.js";
import type { Log } from "../messages/log.js";
import { planImport } from "../pipeline/import-plan.js";
import type { Transform } from "../pipeline/layout.js";
import type { Import } from "../reports/report.js";
import { checkOptions } from "../settings/import-options.js";
import type { Settings } from "../settings/settings.js";
import { Decisions } from "./decisions.js";
import { readAgain, type SettingsUser, servicesUnder } from "./reload.js";

const HEALTH_MS = 3000;

export interface ImportRequest extends Watch {
  readonly provider?: string | null;
  readonly options?: object | null;
  /** Takes the place of the provider's own transform. */
  readonly transform?: Transform;
  /** Set for a provider's own token, which may tighten the guards that the settings state, but not loosen them. */
  readonly keepsGuards?: boolean;
}

/** Where imports are handed in, and what owns all background work. It is open from the database's opening to its closing. */
export class App {
  readonly settingsUsers = new Set<SettingsUser>();
  /** Told of each import that this process runs to its end. */
  readonly listeners = new Set<(ended: Import) => void>();
  readonly decisions: Decisions;
  readonly purges: Purges;
  private current: Services;
  private readonly reloading = new Semaphore(1);
  private readonly active: ActiveImports;
  private readonly queue: Queue;
  private readonly maintenance: Maintenance;
  private feedWork: FeedWork;
  private runsJobs = false;
  private closing: Promise<void> | undefined;

  private constructor(parts: Pick<Services, "settings" | "store" | "layouts" | "log">) {
    const lease = newLease();
    const spool = new Spool(parts.store.spoolDir, parts.settings.limits);
    this.current = {
      ...parts,
      spool,
      leaseId: lease.id,
      runQueued: (providerId, signal) => this.queue.runFor(providerId, signal),
      onEnd: (ended, providerId) => this.onEnd(ended, providerId),
    };
    const current = () => this.current;
    this.active = new ActiveImports(current);
    this.queue = new Queue(current, this.active);
    this.purges = new Purges(current, () => populate(this.current, this.active));
    this.maintenance = new Maintenance(current, lease);
    this.decisions = new Decisions(current, this.active, this.queue, this.maintenance);
    this.feedWork = this.newFeedWork();
    this.settingsUsers.add({ follow: () => this.renewFeedWork() });
  }

  /** Opens the database, clears what dead processes left in it, and loads reference rows. */
  static async open(settings: Settings, database: string | undefined, log: Log): Promise<App> {
    const layouts = await Layouts.build(settings);
    const store = await openStore(database ?? settings.database ?? DEFAULT_DATABASE, settings, log);
    const app = new App({ settings, store, layouts, log });
    try {
      await app.maintenance.start(app.active, app.queue);
      await populate(app.services, app.active);
    } catch (error) {
      await app.close();
      throw error;
    }
    return app;
  }

  /** Those of the settings that are in force now. */
  get services(): Services {
    return this.current;
  }

  /** Puts other settings in force: by default, what their file now says. After a `SetupError`, the old ones stay. */
  reload(read: (old: Settings) => Settings = readAgain): Promise<void> {
    return this.reloading.use(async () => {
      if (this.active.isStopping) throw new RequestError("UNAVAILABLE", "The server is stopping.");
      const old = this.current;
      this.current = await servicesUnder(read(old.settings), old, this.active, this.settingsUsers);
      old.spool.limitTo(this.current.settings.limits);
      for (const user of this.settingsUsers) await user.follow?.(this.current);
      old.log.info({}, "settings reloaded");
      this.queue.look();
    });
  }

  /** The inboxes, the watch for late feeds and the webhooks of the settings that are in force. */
  get feeds(): Pick<FeedWork, "fetch"> {
    return this.feedWork;
  }

  get runningCount(): number {
    return this.active.count;
  }

  /** Whether imports are taken, and the database takes a write in good time. */
  async isHealthy(): Promise<boolean> {
    if (this.active.isStopping) return false;
    const isWritten = this.maintenance.renew().then(
      () => true,
      () => false,
    );
    return Promise.race([isWritten, setTimeout(HEALTH_MS, false, { ref: false })]);
  }

  /** Starts taking background imports from the queue. A process that does not call this runs every import at once. */
  runJobs(): void {
    this.runsJobs = true;
    this.queue.open();
    this.feedWork.start();
    this.purges.open();
  }

  async load(files: readonly SourceFile[], request: ImportRequest): Promise<Import> {
    const plan = this.planFor(files, request);
    if (!plan.options.background || !this.runsJobs) return this.active.run(plan, request);
    if (files.length > 1 || request.transform)
      throw badInput("A background import takes one file, and no transform but its provider's.");
    return this.queue.add(plan, true, request);
  }

  async loadServerFiles(patterns: readonly string[], request: ImportRequest): Promise<Import> {
    const { importRoot } = this.services.settings;
    const files = (await findServerFiles(importRoot, patterns)).map((file) => serverFile(importRoot ?? "", file));
    const plan = this.planFor(files, request);
    return plan.options.background && this.runsJobs
      ? this.queue.add(plan, false, request)
      : this.active.run(plan, request);
  }

  /** Takes no more imports, and lets those that run finish for a while. Reading goes on until `close`. */
  async drain(): Promise<void> {
    this.queue.close();
    await Promise.all([
      this.feedWork.stop(),
      this.purges.close(),
      this.active.stop(this.services.settings.jobs.shutdownSeconds * 1000),
    ]);
  }

  close(): Promise<void> {
    const { store } = this.services;
    this.closing ??= (async () => {
      await this.drain();
      await this.reloading.use(async () => {});
      await this.maintenance.stop(!this.runsJobs);
      await store.engine.close();
      if (store.inMemory) await rm(store.spoolDir, { recursive: true, force: true });
    })();
    return this.closing;
  }

  private newFeedWork(): FeedWork {
    return new FeedWork(this.current, (file, request) => this.queue.add(this.planFor([file], request), true, request));
  }

  private async renewFeedWork(): Promise<void> {
    await this.feedWork.stop();
    this.feedWork = this.newFeedWork();
    if (this.runsJobs && !this.active.isStopping) this.feedWork.start();
  }

  private planFor(files: readonly SourceFile[], { provider, options, transform, keepsGuards }: ImportRequest) {
    const [layout, given] = [this.services.layouts.for(provider, transform), checkOptions(options ?? {})];
    if (keepsGuards) refuseLooserGuards(layout.provider.options, given);
    return planImport(layout, given, files);
  }

  private onEnd(ended: Import, providerId: number): void {
    const { id, provider, status, mode, rowCount, rejectedCount, processedBytes, error } = ended;
    this.maintenance.grown.add(providerId);
    // An error's text can quote a cell, so only its code is logged.
    const fields = {
      importId: Number(id),
      provider,
      status,
      mode,
      rowCount,
      rejectedCount,
      bytes: processedBytes,
      error: error?.code,
    };
    this.services.log.info(fields, "import ended");
    for (const listener of this.listeners) listener(ended);
  }
}
