import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { untilAborted } from "../concurrency/until-aborted.js";
import { findTakenBefore, listUnderWay, markTaken } from "../db/feeds/files.js";
import { findHeld } from "../db/imports/pending.js";
import { findImport, listOvertakers } from "../db/imports/records.js";
import { isSpoolFull } from "../files/disk-room.js";
import { endImport, interrupted } from "../imports/failure.js";
import { supersedes } from "../imports/order.js";
import type { Services } from "../imports/services.js";
import { isFinished } from "../messages/statuses.js";
import { type Import, toImport } from "../reports/report.js";
import { isWholeStock } from "../settings/modes.js";

const LONGEST_PAUSE_MS = 500;

/** Whether an import failed for a cause that lies with this server, and says nothing of the file. */
export function isOurFault({ status, error }: Import): boolean {
  if (status !== "FAILED" || !error) return false;
  return error.code === "INTERRUPTED" || error.code === "STORAGE_FAILED" || isSpoolFull(error);
}

/** Follows the imports that a provider's inbox has put in the queue. */
export class TakenImports {
  constructor(
    private readonly services: Services,
    private readonly providerId: number,
    private readonly signal: AbortSignal,
  ) {}

  /**
   * Waits until an import has ended, or can go on only once a person has decided a held one. A stop leaves it running.
   * Resolves to undefined if its record is gone, since it was withdrawn or its provider was purged.
   */
  async outcomeOf(importId: number): Promise<Import | undefined> {
    const { services, providerId, signal } = this;
    const { write } = services.store.engine;
    for (let pause = 5; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      await untilAborted(signal, () => services.runQueued(providerId, signal));
      const record = await findImport(write, importId);
      if (!record) return undefined;
      const held = record.status === "QUEUED" ? await findHeld(write, providerId) : undefined;
      if (isFinished(record.status) || (held && held.id !== importId && !supersedes(record, held)))
        return toImport(record);
      await setTimeout(pause, undefined, { signal });
    }
  }

  /** Sees to the imports that earlier looks left unfinished, and gives those that have now ended. */
  async finishEarlier(): Promise<Import[]> {
    const { store, settings, spool } = this.services;
    const { write } = store.engine;
    const underWay = await listUnderWay(write, this.providerId);
    for (const { id, fetcher } of underWay) {
      // Its file lies on the disk of a server that is gone. Once it has failed, the file is fetched again.
      if (fetcher === null && !existsSync(spool.pathOf(id)))
        await endImport(write, settings.webhooks, id, { owner: null }, interrupted().detail);
    }
    const outcomes: Import[] = [];
    for (const { id } of underWay) {
      const outcome = await this.outcomeOf(id);
      if (outcome && isFinished(outcome.status)) outcomes.push(outcome);
    }
    return outcomes;
  }

  /**
   * Lets the newest files be taken again if they failed through no fault of theirs, or with `anyFailure` for any cause.
   * One that a later file has passed stays as it is, since it would put old rows in the place of new ones.
   */
  async reopenFailed(anyFailure: boolean): Promise<void> {
    const { write } = this.services.store.engine;
    let file = await findTakenBefore(write, this.providerId);
    while (file) {
      const record = await findImport(write, file.import_id);
      if (record?.status !== "FAILED" || !(anyFailure || (file.retries > 0 && isOurFault(toImport(record))))) return;
      if (isWholeStock(record.mode) && (await listOvertakers(write, this.providerId, record.id)).length > 0) return;
      if (file.taken_version !== null) await markTaken(write, file, { taken_version: null, taken_content: null });
      file = isWholeStock(record.mode) ? undefined : await findTakenBefore(write, this.providerId, file.import_id);
    }
  }
}
