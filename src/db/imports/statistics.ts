import type { Db, Tables } from "../tables.js";
import { stands } from "./records.js";

type Entry = Tables["intake_statistics"];

type Series = Pick<Entry, "provider_id" | "dataset_id" | "whole_stock">;

const standing = (db: Db, { provider_id, dataset_id, whole_stock }: Series) =>
  db
    .selectFrom("intake_statistics as s")
    .innerJoin("intake_imports as i", "i.id", "s.import_id")
    .where("s.provider_id", "=", provider_id)
    .where("s.dataset_id", "=", dataset_id)
    .where("s.whole_stock", "=", whole_stock)
    .where(stands)
    .orderBy("i.published_seq", "desc");

/** The newest entries of imports that still stand. */
export const readStatistics = (db: Db, series: Series, most: number) =>
  standing(db, series)
    .select(["i.published_seq", "s.whole_stock", "s.body"])
    .limit(most)
    .$narrowType<{ published_seq: number }>()
    .execute();

/** Adds an entry, and deletes all others of its series but the newest `keep` that stand. */
export async function saveStatistics(db: Db, entry: Entry, keep: number): Promise<void> {
  const { provider_id, dataset_id, whole_stock } = entry;
  const held = db.selectFrom("intake_imports").select("id").where("status", "=", "HELD");
  await db
    .deleteFrom("intake_statistics")
    .where((where) => where.and({ provider_id, dataset_id, whole_stock }))
    .where("import_id", "not in", standing(db, entry).select("s.import_id").limit(keep))
    .where("import_id", "not in", held)
    .execute();
  await db.insertInto("intake_statistics").values(entry).execute();
}
