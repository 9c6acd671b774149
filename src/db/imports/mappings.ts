import type { Mapping } from "../../settings/mapping.js";
import { prepared } from "../prepared.js";
import type { Db } from "../tables.js";

export interface StoredMapping {
  readonly providerKey: string;
  readonly entries: Mapping;
  readonly savedBy: string;
  readonly savedAt: string;
}

const readMappings = prepared((db, { providerKey }: { providerKey?: string }) =>
  db
    .selectFrom("intake_mappings as mapping")
    .innerJoin("intake_providers as provider", "provider.id", "mapping.provider_id")
    .select(["provider.key", "entries", "saved_by", "saved_at"])
    .where((where) => where.and({ "provider.key": providerKey })),
);

/** The saved mappings: one provider's, or everyone's. */
export async function listMappings(db: Db, providerKey?: string): Promise<StoredMapping[]> {
  const rows = await readMappings(db, { providerKey });
  return rows.map(({ key, entries, saved_by, saved_at }) => ({
    providerKey: key,
    entries: JSON.parse(entries) as Mapping,
    savedBy: saved_by,
    savedAt: new Date(saved_at).toISOString(),
  }));
}

export async function storeMapping(db: Db, providerId: number, entries: Mapping, by: string): Promise<void> {
  const values = { entries: JSON.stringify(entries), saved_by: by, saved_at: Date.now() };
  await db
    .insertInto("intake_mappings")
    .values({ provider_id: providerId, ...values })
    .onConflict((conflict) => conflict.column("provider_id").doUpdateSet(values))
    .execute();
}

export async function removeMapping(db: Db, providerId: number): Promise<void> {
  await db.deleteFrom("intake_mappings").where("provider_id", "=", providerId).execute();
}
