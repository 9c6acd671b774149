import { prepared, preparedWrite } from "../prepared.js";
import type { Db, Tables } from "../tables.js";
import { stands } from "./records.js";

type Entry = Tables["intake_statistics"];

type Owner = Pick<Entry, "provider_id" | "dataset_id">;

const entriesOf = (db: Db, { provider_id, dataset_id }: Owner) =>
  db
    .selectFrom("intake_statistics as s")
    .where("s.provider_id", "=", provider_id)
    .where("s.dataset_id", "=", dataset_id);

const standing = (db: Db, owner: Owner) =>
  entriesOf(db, owner)
    .innerJoin("intake_imports as i", "i.id", "s.import_id")
    .where(stands)
    .orderBy("i.published_seq", "desc");

/** The entries of imports that still stand, the newest first and without their bodies. */
export const listStatistics = prepared((db, owner: Owner) =>
  standing(db, owner).select(["s.import_id", "i.run_id", "s.whole_stock"]),
);

export const readStatistics = (db: Db, owner: Owner, importIds: readonly number[]) =>
  entriesOf(db, owner).select(["s.import_id", "s.body"]).where("s.import_id", "in", importIds).execute();

const deleteOlder = preparedWrite((db, { keep, ...series }: Owner & Pick<Entry, "whole_stock"> & { keep: number }) => {
  const newest = standing(db, series).where("s.whole_stock", "=", series.whole_stock).select("s.import_id").limit(keep);
  return db
    .deleteFrom("intake_statistics")
    .where((where) => where.and(series))
    .where("import_id", "not in", newest)
    .where("import_id", "not in", db.selectFrom("intake_imports").select("id").where("status", "=", "HELD"));
});

const insertEntry = preparedWrite((db, entry: Entry) => db.insertInto("intake_statistics").values(entry));

/** Adds an entry, and deletes all others of its kind but the newest `keep` that stand. */
export async function saveStatistics(db: Db, entry: Entry, keep: number): Promise<void> {
  const { provider_id, dataset_id, whole_stock } = entry;
  await deleteOlder(db, { provider_id, dataset_id, whole_stock, keep });
  await insertEntry(db, entry);
}
