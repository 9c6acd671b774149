import type { ExpressionBuilder, Updateable } from "kysely";
import { fromNow } from "../clock.js";
import type { Engine } from "../engine.js";
import type { Tables } from "../tables.js";

/** Whether no other living process is looking into the inbox. */
const isFree = (leaseId: string) => (where: ExpressionBuilder<Tables, "intake_feeds">) =>
  where.or([
    where("owner_id", "=", leaseId),
    where.not(where.exists(where.selectFrom("intake_owners").select("id").whereRef("id", "=", "owner_id"))),
  ]);

/** The keys of the providers whose inboxes need no look from this process now. */
export async function listResting({ write, dialect }: Engine, leaseId: string): Promise<Set<string>> {
  const due = write
    .selectFrom("intake_feeds")
    .select("provider_id")
    .where("next_look_at", "<=", dialect.now)
    .where(isFree(leaseId));
  const resting = await write
    .selectFrom("intake_feeds as f")
    .innerJoin("intake_providers as p", "p.id", "f.provider_id")
    .select("p.key")
    .where("p.id", "not in", due)
    .execute();
  return new Set(resting.map(({ key }) => key));
}

/** Makes an inbox this process's to look into, for as long as its lease lasts. Resolves to undefined if it is not to be had. */
export async function claimLook({ write, dialect }: Engine, providerId: number, leaseId: string, onlyIfDue: boolean) {
  await write
    .insertInto("intake_feeds")
    .values({ provider_id: providerId })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return write
    .updateTable("intake_feeds")
    .set({ owner_id: leaseId })
    .where("provider_id", "=", providerId)
    .where(isFree(leaseId))
    .$if(onlyIfDue, (query) => query.where("next_look_at", "<=", dialect.now))
    .returning(["source", "failures"])
    .executeTakeFirst();
}

type Outcome = Pick<Updateable<Tables["intake_feeds"]>, "looked_at" | "failures" | "error" | "waiting">;

export async function endLook(
  engine: Engine,
  providerId: number,
  leaseId: string,
  nextInMs: number,
  outcome: Outcome,
): Promise<void> {
  await engine.write
    .updateTable("intake_feeds")
    .set({ ...outcome, owner_id: null, next_look_at: fromNow(engine, nextInMs) })
    .where((where) => where.and({ provider_id: providerId, owner_id: leaseId }))
    .execute();
}
