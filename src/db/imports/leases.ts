import { fromNow } from "../clock.js";
import type { Engine } from "../engine.js";
import type { Db } from "../tables.js";

export interface Lease {
  readonly id: string;
  /** Process ids mean the same in all leases that agree on this. */
  readonly machine: string;
  readonly pid: number;
}

export async function renewLease(engine: Engine, lease: Lease, seconds: number): Promise<void> {
  const lease_until = fromNow(engine, seconds * 1000);
  await engine.write
    .insertInto("intake_owners")
    .values({ ...lease, lease_until })
    .onConflict((conflict) => conflict.column("id").doUpdateSet({ lease_until }))
    .execute();
}

export const listLeases = (db: Db): Promise<Lease[]> =>
  db.selectFrom("intake_owners").select(["id", "machine", "pid"]).execute();

export async function removeLease(db: Db, id: string): Promise<void> {
  await db.deleteFrom("intake_owners").where("id", "=", id).execute();
}

export async function removeExpiredLeases({ write, dialect }: Engine): Promise<void> {
  await write.deleteFrom("intake_owners").where("lease_until", "<", dialect.now).execute();
}
