import { sql } from "kysely";
import { SetupError } from "../../messages/errors.js";
import { type Provider, providerKey } from "../../settings/settings.js";
import { prepared } from "../prepared.js";
import type { Db } from "../tables.js";

const readIds = prepared((db, { key }: { key: string }) =>
  db.selectFrom("intake_providers").select("id").where("key", "=", key),
);

export const findProviderId = async (db: Db, key: string): Promise<number | undefined> =>
  (await readIds(db, { key }))[0]?.id;

export const listProviders = (db: Db) =>
  db.selectFrom("intake_providers").select(["id", "key", "name"]).orderBy("key").execute();

/** The providers that have an import, which one that was purged has not. */
export const listSenders = (db: Db) =>
  db
    .selectFrom("intake_providers as p")
    .select(["key", "name"])
    .where(({ exists, selectFrom }) =>
      exists(selectFrom("intake_imports").select("id").whereRef("provider_id", "=", "p.id")),
    )
    .orderBy("key")
    .execute();

/** The provider's id, which its first import creates. */
export async function providerIdFor(db: Db, { key, id: name }: Pick<Provider, "key" | "id">): Promise<number> {
  const known = await findProviderId(db, key);
  if (known !== undefined) return known;
  const row = await db
    .insertInto("intake_providers")
    .values({ key, name })
    .onConflict((conflict) => conflict.column("key").doUpdateSet({ key }))
    .returning("id")
    .executeTakeFirstOrThrow();
  return row.id;
}

/** Follows `renamedFrom` and changes of spelling in the settings. */
export async function syncProviders(db: Db, providers: readonly Provider[]): Promise<void> {
  const stored = new Map((await listProviders(db)).map((row) => [row.key, row]));
  for (const { key, id: name, renamedFrom } of providers) {
    const oldKey = renamedFrom === undefined ? key : providerKey(renamedFrom);
    const [own, old] = [stored.get(key), stored.get(oldKey)];
    if (own && old && own !== old && !providers.some((provider) => provider.key === oldKey)) {
      throw new SetupError(
        `The provider "${name}" cannot take over from "${renamedFrom}", since both have imports. Nothing was changed. Remove renamedFrom.`,
      );
    }
    const row = own ?? old;
    if (row && row.name !== name)
      await db.updateTable("intake_providers").set({ key, name }).where("id", "=", row.id).execute();
  }
}

/**
 * Takes the provider's lock for a run, or with `null` only keeps it free until the transaction ends. It gives back the
 * import that holds it instead, if one does. The lock is a row and not a session's, so it costs no connection and ends
 * with its import however that ends.
 */
export async function lockProvider(db: Db, providerId: number, runId: number | null): Promise<number | undefined> {
  for (;;) {
    const { locked_by: holder } = await db
      .selectFrom("intake_providers")
      .select("locked_by")
      .where("id", "=", providerId)
      .executeTakeFirstOrThrow();
    const running = await db
      .selectFrom("intake_imports")
      .select("id")
      .where("run_id", "=", holder ?? 0)
      .where("status", "=", "RUNNING")
      .executeTakeFirst();
    if (running) return running.id;
    const taken = await db
      .updateTable("intake_providers")
      .set({ locked_by: runId })
      .where("id", "=", providerId)
      .where(sql`coalesce(locked_by, 0)`, "=", holder ?? 0)
      .returning("id")
      .executeTakeFirst();
    if (taken) return undefined;
  }
}
