import { SetupError } from "../../messages/errors.js";
import type { Dialect } from "../engine.js";
import type { Db } from "../tables.js";
import { initial } from "./001-initial.js";
import { feeds } from "./002-feeds.js";

/** A database's format is how many of these it has had. Add to the end, and never change one that was released. */
const MIGRATIONS = [initial, feeds];

/** Brings the tables up to this release, inside the caller's transaction. */
export async function migrate(db: Db, dialect: Dialect): Promise<void> {
  const { rows } = await dialect.hasTable("intake_meta").execute(db);
  const { format } =
    rows[0].found > 0 ? await db.selectFrom("intake_meta").select("format").executeTakeFirstOrThrow() : { format: 0 };
  if (format > MIGRATIONS.length) {
    throw new SetupError(
      `The database has format ${format}, which is newer than this release's ${MIGRATIONS.length}. It was not touched. Upgrade csv-intake.`,
    );
  }
  if (format === MIGRATIONS.length) return;
  for (const migration of MIGRATIONS.slice(format)) await migration(db, dialect);
  await db.updateTable("intake_meta").set({ format: MIGRATIONS.length }).execute();
}
