import type { Selectable } from "kysely";
import type { DeliveryStatus } from "../../generated/schema.js";
import { fromNow } from "../clock.js";
import { countOf } from "../count.js";
import type { Engine } from "../engine.js";
import type { Db, Tables } from "../tables.js";

type Stored = Selectable<Tables["intake_deliveries"]>;
export type DeliveryRecord = Stored & { provider_name: string };
export type Claimed = Pick<Stored, "id" | "event_id" | "body" | "attempts" | "earlier_attempts">;

/** The answer by which a receiver asks for no more events. */
export const GONE_STATUS = 410;

const PRUNE_BATCH = 1000;

const due = ({ write, dialect }: Engine) =>
  write.selectFrom("intake_deliveries").where("status", "=", "PENDING").where("next_at", "<=", dialect.now);

export async function listDueReceivers(engine: Engine): Promise<string[]> {
  return (await due(engine).select("receiver").distinct().execute()).map(({ receiver }) => receiver);
}

/** Takes a receiver's oldest delivery that is due, for as long as one attempt can take. */
export async function claimDelivery(engine: Engine, receiver: string, forMs: number): Promise<Claimed | undefined> {
  for (;;) {
    const oldest = await due(engine)
      .select(["id", "attempts"])
      .where("receiver", "=", receiver)
      .orderBy("id")
      .limit(1)
      .executeTakeFirst();
    if (!oldest) return undefined;
    const claimed = await engine.write
      .updateTable("intake_deliveries")
      .set({ attempts: oldest.attempts + 1, attempted_at: Date.now(), next_at: fromNow(engine, forMs) })
      .where((where) => where.and({ ...oldest, status: "PENDING" }))
      .returning(["id", "event_id", "body", "attempts", "earlier_attempts"])
      .executeTakeFirst();
    if (claimed) return claimed;
  }
}

export interface Outcome extends Partial<Pick<Stored, "response_status" | "error" | "attempts">> {
  readonly status: DeliveryStatus;
  readonly retryInMs?: number;
}

/** Records how an attempt ended, unless another was begun or asked for meanwhile. */
export async function endAttempt(
  engine: Engine,
  { id, attempts, earlier_attempts }: Claimed,
  { retryInMs = 0, ...outcome }: Outcome,
): Promise<void> {
  await engine.write
    .updateTable("intake_deliveries")
    .set({ ...outcome, next_at: fromNow(engine, retryInMs) })
    .where((where) => where.and({ id, attempts, earlier_attempts }))
    .execute();
}

const refusals = (db: Db, receiver: string) =>
  db
    .selectFrom("intake_deliveries")
    .select("id")
    .where((where) => where.and({ status: "FAILED", receiver, response_status: GONE_STATUS }));

/** Whether the receiver has asked for no more events, and no admin has sent it one since. */
export async function isGone(db: Db, receiver: string): Promise<boolean> {
  return (await refusals(db, receiver).limit(1).executeTakeFirst()) !== undefined;
}

/** Makes a delivery due now, with a new day of retries, and lets a receiver that was gone get events again. */
export function resendDelivery({ write }: Engine, { id, receiver }: Stored): Promise<void> {
  return write.transaction().execute(async (db) => {
    const update = db.updateTable("intake_deliveries");
    await update.set({ response_status: null }).where("id", "in", refusals(db, receiver)).execute();
    await update
      .set((row) => ({ status: "PENDING", next_at: 0, earlier_attempts: row.ref("attempts") }))
      .where("id", "=", id)
      .execute();
  });
}

/** Deletes a batch of old deliveries. One that a receiver in the settings still waits for stays. */
export async function pruneDeliveries(db: Db, before: number, receivers: readonly string[]): Promise<number> {
  const old = db
    .selectFrom("intake_deliveries")
    .select("id")
    .where("created_at", "<", before)
    .where((where) => where.or([where("status", "!=", "PENDING"), where("receiver", "not in", receivers)]))
    .limit(PRUNE_BATCH);
  return (await db.deleteFrom("intake_deliveries").where("id", "in", old).returning("id").execute()).length;
}

export interface DeliveryFilter {
  readonly providerId?: number;
  readonly status?: DeliveryStatus;
}

const matching = (db: Db, { providerId, status }: DeliveryFilter) =>
  db
    .selectFrom("intake_deliveries as d")
    .innerJoin("intake_providers as p", "p.id", "d.provider_id")
    .where((where) => where.and({ "d.provider_id": providerId, "d.status": status }));

const select = (db: Db, filter: DeliveryFilter) =>
  matching(db, filter).selectAll("d").select("p.name as provider_name");

export const findDelivery = (db: Db, id: number): Promise<DeliveryRecord | undefined> =>
  select(db, {}).where("d.id", "=", id).executeTakeFirst();

export const listDeliveries = (
  db: Db,
  filter: DeliveryFilter,
  size: number,
  before = Number.MAX_SAFE_INTEGER,
): Promise<DeliveryRecord[]> =>
  select(db, filter).where("d.id", "<", before).orderBy("d.id", "desc").limit(size).execute();

export const countDeliveries = (db: Db, filter: DeliveryFilter): Promise<number> => countOf(matching(db, filter));
