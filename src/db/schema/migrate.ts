import { SetupError } from "../../messages/errors.js";
import type { Dialect } from "../engine.js";
import type { Db } from "../tables.js";
import { initial } from "./001-initial.js";
import { feeds } from "./002-feeds.js";

/** A database's format is how many of these it has had. Add to the end, and never change one that was released. */
const MIGRATIONS = [initial, feeds];

/** A table that is there from the start of a copy into the database until that copy is whole. */
export const COPY_MARKER = "intake_copy_unfinished";

const hasTable = async (db: Db, dialect: Dialect, name: string): Promise<boolean> =>
  (await dialect.hasTable(name).execute(db)).rows[0].found > 0;

/** The database's format, which is 0 if it has no tables of ours. It refuses a database that this release cannot use. */
export async function readFormat(db: Db, dialect: Dialect): Promise<number> {
  if (await hasTable(db, dialect, COPY_MARKER)) {
    throw new SetupError(
      "A copy into this database has not finished, so it holds none of the data. Wait for `csv-intake copy`, or run it again if it was stopped.",
    );
  }
  if (!(await hasTable(db, dialect, "intake_meta"))) return 0;
  const { format } = await db.selectFrom("intake_meta").select("format").executeTakeFirstOrThrow();
  if (format <= MIGRATIONS.length) return format;
  throw new SetupError(
    `The database has format ${format}, which is newer than this release's ${MIGRATIONS.length}. It was not touched. Upgrade csv-intake.`,
  );
}

/** Brings the tables up to a format, by default this release's, inside the caller's transaction. */
export async function migrate(db: Db, dialect: Dialect, wanted = MIGRATIONS.length): Promise<void> {
  const format = await readFormat(db, dialect);
  if (format === wanted) return;
  for (const migration of MIGRATIONS.slice(format, wanted)) await migration(db, dialect);
  await db.updateTable("intake_meta").set({ format: wanted }).execute();
}
