import { sql } from "kysely";
import type { Engine } from "./engine.js";
import { StorageError } from "./storage-error.js";
import type { Db } from "./tables.js";

/**
 * Notes which server has the database now, and gives a check that it is still that one. A run holds no connection
 * between its batches, so it can miss a failover, after which a standby that lagged lacks some of its staged rows.
 */
export async function sameServerCheck({ write, dialect }: Engine): Promise<(db: Db) => Promise<void>> {
  const { serverStamp } = dialect;
  if (!serverStamp) return async () => {};
  const read = async (db: Db) =>
    (await sql<{ stamp: string }>`select ${serverStamp} as stamp`.execute(db)).rows[0].stamp;
  const first = await read(write);
  return async (db) => {
    if ((await read(db)) !== first)
      throw new StorageError("The database restarted or failed over while rows were staged");
  };
}
