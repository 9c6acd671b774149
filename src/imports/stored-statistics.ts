import { LRUCache } from "lru-cache";
import { HISTORY, type Landed } from "../checks/judge.js";
import type { Statistics } from "../checks/statistics.js";
import type { Table } from "../db/dataset-table.js";
import type { Engine } from "../db/engine.js";
import { listStatistics, readStatistics, saveStatistics } from "../db/imports/statistics.js";
import type { Db } from "../db/tables.js";
import type { Staging } from "../sinks/staged-rows.js";

/** Of JSON. That is the past of about ten providers with ten columns each. */
const REMEMBERED_BYTES = 1_000_000;

/** A run's statistics never change, and parsing its provider's whole past took longer than reading a small file. */
const remembered = new WeakMap<Engine, LRUCache<string, Statistics>>();

/** What one provider's imports into one dataset were like. The database alone says which of them still stand. */
export class StoredStatistics {
  private readonly known: LRUCache<string, Statistics>;

  constructor(
    private readonly staging: Staging,
    private readonly table: Table,
  ) {
    const { engine } = staging.store;
    this.known = remembered.get(engine) ?? new LRUCache({ maxSize: REMEMBERED_BYTES });
    remembered.set(engine, this.known);
  }

  /** Those that the checks compare with, of whole stocks and of other files, the newest first. */
  async read(db: Db): Promise<Landed[]> {
    const counts = [0, 0];
    const entries = (await listStatistics(db, this.owner))
      .filter(({ whole_stock }) => counts[whole_stock]++ < HISTORY)
      .map((entry) => ({ ...entry, known: this.known.get(this.keyOf(entry.import_id, entry.run_id)) }));
    const missing = entries.filter(({ known }) => !known).map(({ import_id }) => import_id);
    const bodies = missing.length === 0 ? [] : await readStatistics(db, this.owner, missing);
    return entries.flatMap(({ import_id, run_id, whole_stock, known }) => {
      const body = bodies.find((one) => one.import_id === import_id)?.body;
      const statistics = body === undefined ? known : (JSON.parse(body) as Statistics);
      if (body !== undefined) this.known.set(this.keyOf(import_id, run_id), statistics, { size: body.length });
      return statistics ? { isWholeStock: whole_stock === 1, statistics } : [];
    });
  }

  /** Belongs in the transaction that publishes or holds the import. */
  async save(db: Db, importId: number, { isWholeStock, statistics }: Landed): Promise<void> {
    const body = JSON.stringify(statistics);
    const entry = { ...this.owner, import_id: importId, whole_stock: Number(isWholeStock), body };
    // Twice what is read is kept, so that reverts leave a past.
    await saveStatistics(db, entry, HISTORY * 2);
    this.known.set(this.keyOf(importId, this.staging.runId), statistics, { size: body.length });
  }

  private get owner() {
    return { provider_id: this.staging.providerId, dataset_id: this.table.id };
  }

  private keyOf(importId: number, runId: number | null): string {
    return `${this.staging.providerId} ${this.table.id} ${importId} ${runId}`;
  }
}
