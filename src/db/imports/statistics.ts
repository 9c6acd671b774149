import { sql } from "kysely";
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

const state = sql<"stands" | "held" | "gone">`
  case when ${stands} then 'stands' when i.status = 'HELD' then 'held' else 'gone' end`;

/** The entries without their bodies, as of a sequence number. Of those that stand, the newest comes first. */
export const listStatistics = prepared((db, owner: Owner) =>
  entriesOf(db, owner)
    .innerJoin("intake_imports as i", "i.id", "s.import_id")
    .select(["s.import_id", "i.run_id", "s.whole_stock"])
    .select(state.as("state"))
    .select(db.selectFrom("intake_meta").select("sequence").as("sequence"))
    .orderBy("i.published_seq", "desc"),
);

export type Listed = Awaited<ReturnType<typeof listStatistics>>[number];

export const readStatistics = (db: Db, owner: Owner, importIds: readonly number[]) =>
  entriesOf(db, owner).select(["s.import_id", "s.body"]).where("s.import_id", "in", importIds).execute();

export const deleteStatistics = preparedWrite((db, key: Owner & Pick<Entry, "import_id">) =>
  db.deleteFrom("intake_statistics").where((where) => where.and(key)),
);

export const insertStatistics = preparedWrite((db, entry: Entry) => db.insertInto("intake_statistics").values(entry));
