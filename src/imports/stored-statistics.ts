import { LRUCache } from "lru-cache";
import { HISTORY, type Landed } from "../checks/judge.js";
import type { Statistics } from "../checks/statistics.js";
import type { Table } from "../db/dataset-table.js";
import type { Engine } from "../db/engine.js";
import {
  deleteStatistics,
  insertStatistics,
  type Listed,
  listStatistics,
  readStatistics,
} from "../db/imports/statistics.js";
import type { Db } from "../db/tables.js";
import type { Staging } from "../sinks/staged-rows.js";

/** Of JSON. That is the past of about ten providers with ten columns each. */
const REMEMBERED_BYTES = 1_000_000;

/** A run's statistics never change, and parsing its provider's whole past took longer than reading a small file. */
const remembered = new WeakMap<Engine, LRUCache<string, Statistics>>();

/** What one provider's imports into one dataset were like. The database alone says which of them still stand. */
export class StoredStatistics {
  private readonly known: LRUCache<string, Statistics>;
  private listed: readonly Listed[] = [];

  constructor(
    private readonly staging: Staging,
    private readonly table: Table,
  ) {
    const { engine } = staging.store;
    this.known = remembered.get(engine) ?? new LRUCache({ maxSize: REMEMBERED_BYTES });
    remembered.set(engine, this.known);
  }

  /** Finds which of them stand. */
  async list(db: Db): Promise<void> {
    this.listed = await listStatistics(db, this.owner);
  }

  /**
   * Those that the checks compare with, of whole stocks and of other files, the newest first. An earlier `list` will do
   * if it is as of the sequence number `since`, or later.
   */
  async read(db: Db, since = Number.POSITIVE_INFINITY): Promise<Landed[]> {
    if ((this.listed[0]?.sequence ?? -1) < since) await this.list(db);
    const entries = this.newest(HISTORY).map((entry) => ({
      ...entry,
      known: this.known.get(this.keyOf(entry.import_id, entry.run_id)),
    }));
    const missing = entries.filter(({ known }) => !known).map(({ import_id }) => import_id);
    const bodies = missing.length === 0 ? [] : await readStatistics(db, this.owner, missing);
    return entries.flatMap(({ import_id, run_id, whole_stock, known }) => {
      const body = bodies.find((one) => one.import_id === import_id)?.body;
      const statistics = body === undefined ? known : (JSON.parse(body) as Statistics);
      if (body !== undefined) this.known.set(this.keyOf(import_id, run_id), statistics, { size: body.length });
      return statistics ? { isWholeStock: whole_stock === 1, statistics } : [];
    });
  }

  /** Belongs in the transaction that publishes or holds the import, after `read`. */
  async save(db: Db, importId: number, { isWholeStock, statistics }: Landed): Promise<void> {
    const body = JSON.stringify(statistics);
    // Twice what is read is kept, so that reverts leave a past.
    const kept = this.newest(HISTORY * 2);
    for (const { import_id } of this.listed.filter((one) => one.state !== "held" && !kept.includes(one)))
      await deleteStatistics(db, { ...this.owner, import_id });
    await insertStatistics(db, { ...this.owner, import_id: importId, whole_stock: Number(isWholeStock), body });
    this.known.set(this.keyOf(importId, this.staging.runId), statistics, { size: body.length });
  }

  /** So many of each kind that stand. */
  private newest(count: number): Listed[] {
    const counts = [0, 0];
    return this.listed.filter(({ state, whole_stock }) => state === "stands" && counts[whole_stock]++ < count);
  }

  private get owner() {
    return { provider_id: this.staging.providerId, dataset_id: this.table.id };
  }

  private keyOf(importId: number, runId: number | null): string {
    return `${this.staging.providerId} ${this.table.id} ${importId} ${runId}`;
  }
}
