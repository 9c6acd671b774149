import { type ImportRecord, UNFINISHED } from "../db/imports/records.js";
import { revertImport } from "../db/imports/revert.js";
import { clearRun } from "../db/imports/runs.js";
import { changeStatus, NOTHING_WAITS } from "../db/imports/update.js";
import type { ActiveImports } from "../imports/active-imports.js";
import { approveImport, decisionBy } from "../imports/review.js";
import type { Services } from "../imports/services.js";
import type { Maintenance } from "../jobs/maintenance.js";
import type { Queue } from "../jobs/queue.js";
import { RequestError } from "../messages/errors.js";
import { refuseUnlessHeld } from "../messages/statuses.js";
import { requireRecord } from "../queries/select.js";
import { type Import, toImport } from "../reports/report.js";

/** What a person can do to an import once it has been handed in. Each gives the import as it then is. */
export class Decisions {
  constructor(
    private readonly current: () => Services,
    private readonly active: ActiveImports,
    private readonly queue: Queue,
    private readonly maintenance: Maintenance,
  ) {}

  private get services(): Services {
    return this.current();
  }

  /** Publishes a held import. `by` is recorded as who decided. */
  async approve(id: string, by: string): Promise<Import> {
    const { services } = this;
    const record = await requireRecord(services, id);
    await approveImport(services, record.id, by);
    return this.decided(record, by);
  }

  /** Like `cancel`, for callers that must not stop an import which is not held. */
  async decline(id: string, by: string): Promise<Import> {
    refuseUnlessHeld(toImport(await requireRecord(this.services, id)));
    return this.cancel(id, by);
  }

  /** Stops an import that is queued or running, or declines one that is held. */
  async cancel(id: string, by: string): Promise<Import> {
    const { services } = this;
    const record = await requireRecord(services, id);
    const { write } = services.store.engine;
    const { webhooks } = services.settings;
    const ending = { ...NOTHING_WAITS, status: "CANCELLED", finished_at: Date.now() } as const;
    if (await changeStatus(write, webhooks, record.id, { status: UNFINISHED }, { ...ending, run_id: null })) {
      await this.active.drop(record.id);
      await services.spool.remove(record.id);
      this.queue.look();
    } else if (await changeStatus(write, webhooks, record.id, { status: ["HELD"] }, { ...ending, ...decisionBy(by) })) {
      if (record.run_id !== null) await clearRun(write, record.run_id);
      return this.decided(record, by);
    }
    const result = toImport(await requireRecord(services, id));
    if (result.status === "CANCELLED") return result;
    throw new RequestError(
      "CONFLICT",
      `Import ${id} has already ended as ${result.status}. One that landed can be reverted.`,
    );
  }

  async revert(id: string): Promise<Import> {
    const { services } = this;
    await revertImport(services.store, services.settings.webhooks, (await requireRecord(services, id)).id);
    services.log.info({ importId: Number(id) }, "import reverted");
    return toImport(await requireRecord(services, id));
  }

  /** Lets the files that waited behind a held import run. */
  private async decided({ id, provider_id }: ImportRecord, by: string): Promise<Import> {
    const ended = toImport(await this.active.read(id));
    this.services.log.info({ importId: id, status: ended.status, by }, "import decided");
    this.maintenance.grown.add(provider_id);
    this.queue.look();
    await this.queue.runFor(provider_id);
    return ended;
  }
}
