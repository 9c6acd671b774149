import type { Updateable } from "kysely";
import type { ImportStatus } from "../../generated/schema.js";
import { statusesBefore } from "../../messages/statuses.js";
import type { Webhook } from "../../settings/webhooks.js";
import { prepared } from "../prepared.js";
import type { Db, Tables } from "../tables.js";
import { recordImportEvent } from "../webhooks/events.js";
import { UNFINISHED } from "./records.js";

type Imports = Tables["intake_imports"];

export type ImportUpdate = Omit<Updateable<Imports>, "status">;
export type StatusChange = ImportUpdate & { readonly status: ImportStatus };

/** What an import lets go of when it ends. */
export const NOTHING_WAITS: ImportUpdate = { job: null, staged: null };

export const BACK_IN_QUEUE: StatusChange = { status: "QUEUED", owner_id: null, run_id: null, started_at: null };

/** What an import must still be for an update to apply. This is how cancelling, recovery and publishing exclude each other. */
export interface Expectation {
  readonly status?: readonly ImportStatus[];
  readonly run?: number | null;
  readonly owner?: string | null;
}

/** Changes an import that is queued or running. Resolves to whether it was still as expected. */
export const updateImport = (db: Db, id: number, expected: Expectation, changes: ImportUpdate): Promise<boolean> =>
  update(db, { id, status: UNFINISHED, ...expected, changes });

/**
 * Every change of status goes through here, in the caller's transaction or in a durable one of its own, together with
 * its event for the webhooks. Resolves to whether the import was still as expected, and in a status from which
 * `STATUSES` allows the change.
 */
export async function changeStatus(
  db: Db,
  webhooks: readonly Webhook[],
  id: number,
  expected: Expectation,
  change: StatusChange,
): Promise<boolean> {
  if (!db.isTransaction) return db.transaction().execute((own) => changeStatus(own, webhooks, id, expected, change));
  const status = statusesBefore(change.status).filter((one) => expected.status?.includes(one) ?? true);
  const isChanged = await update(db, { id, ...expected, status, changes: change });
  if (isChanged) await recordImportEvent(db, webhooks, id, change.status);
  return isChanged;
}

type Update = Expectation & Required<Pick<Expectation, "status">> & { id: number; changes: Updateable<Imports> };

const updateIfExpected = prepared((db, { id, status, run, owner, changes }: Update) => {
  let query = db.updateTable("intake_imports").set(changes).where("id", "=", id).where("status", "in", status);
  if (run !== undefined) query = query.where("run_id", run === null ? "is" : "=", run);
  if (owner !== undefined) query = query.where("owner_id", owner === null ? "is" : "=", owner);
  return query.returning("id");
});

const update = async (db: Db, given: Update): Promise<boolean> => (await updateIfExpected(db, given)).length > 0;
