import type { Engine } from "./engine.js";
import { StorageError } from "./storage-error.js";
import type { Db } from "./tables.js";

/**
 * Notes which server has the database now, and gives a check that it is still that one. A run holds no connection
 * between its batches, so it can miss a failover, after which a standby that lagged lacks some of its staged rows.
 */
export async function sameServerCheck({ write, serverStamp }: Engine): Promise<(db: Db) => Promise<void>> {
  if (!serverStamp) return async () => {};
  const first = await serverStamp(write);
  return async (db) => {
    if ((await serverStamp(db)) !== first)
      throw new StorageError("The database restarted or failed over while rows were staged");
  };
}
