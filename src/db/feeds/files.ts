import type { Selectable } from "kysely";
import { UNFINISHED } from "../imports/records.js";
import type { Db, Tables } from "../tables.js";

export type KnownFile = Selectable<Tables["intake_inbox_files"]>;

interface Version {
  readonly name: string;
  readonly version: string;
}

const AT_ONCE = 500;

function* inBatches<T>(items: readonly T[]): Generator<T[]> {
  for (let at = 0; at < items.length; at += AT_ONCE) yield items.slice(at, at + AT_ONCE);
}

const filesOf = (db: Db, providerId: number) =>
  db.selectFrom("intake_inbox_files").where("provider_id", "=", providerId);

const updateFile = (db: Db, providerId: number, name: string) =>
  db.updateTable("intake_inbox_files").where((where) => where.and({ provider_id: providerId, name }));

export async function findFiles(db: Db, providerId: number, names: readonly string[]): Promise<Map<string, KnownFile>> {
  const found = new Map<string, KnownFile>();
  for (const batch of inBatches(names))
    for (const file of await filesOf(db, providerId).selectAll().where("name", "in", batch).execute())
      found.set(file.name, file);
  return found;
}

export async function noteSeen(db: Db, providerId: number, files: readonly Version[], now: number): Promise<void> {
  for (const batch of inBatches(files))
    await db
      .insertInto("intake_inbox_files")
      .values(
        batch.map(({ name, version }) => ({ provider_id: providerId, name, seen_version: version, seen_at: now })),
      )
      .onConflict((conflict) =>
        conflict
          .columns(["provider_id", "name"])
          .doUpdateSet((row) => ({ seen_version: row.ref("excluded.seen_version"), seen_at: now })),
      )
      .execute();
}

/** Forgets files that went before they were taken. One that was taken stays known, since a folder can be empty by mistake. */
export async function forgetMissing(db: Db, providerId: number, listed: ReadonlyMap<string, unknown>): Promise<void> {
  const untaken = await filesOf(db, providerId)
    .select("name")
    .where("taken_version", "is", null)
    .where("import_id", "is", null)
    .execute();
  for (const batch of inBatches(untaken.map(({ name }) => name).filter((name) => !listed.has(name))))
    await db
      .deleteFrom("intake_inbox_files")
      .where("provider_id", "=", providerId)
      .where("name", "in", batch)
      .execute();
}

/** Records that an inbox has had its first look, together with the files that it passed over for good. */
export function endFirstLook(
  db: Db,
  providerId: number,
  source: string,
  passed: readonly (Version & { content: string })[],
): Promise<void> {
  return db.transaction().execute(async (own) => {
    for (const batch of inBatches(passed)) {
      const rows = batch.map(({ name, version, content }) => ({
        provider_id: providerId,
        name,
        seen_version: version,
        seen_at: 0,
        taken_version: version,
        taken_content: content,
      }));
      await own
        .insertInto("intake_inbox_files")
        .values(rows)
        .onConflict((conflict) =>
          conflict.columns(["provider_id", "name"]).doUpdateSet((row) => ({
            taken_version: row.ref("excluded.taken_version"),
            taken_content: row.ref("excluded.taken_content"),
          })),
        )
        .execute();
    }
    await own.updateTable("intake_feeds").set({ source }).where("provider_id", "=", providerId).execute();
  });
}

type Taking = Partial<Pick<KnownFile, "taken_version" | "taken_content" | "import_id" | "fetched_by" | "retries">>;

/** Changes what was taken of a file, unless another import has been made of it since `known` was read. Resolves to whether it did. */
export async function markTaken(
  db: Db,
  known: Pick<KnownFile, "provider_id" | "name" | "import_id">,
  taking: Taking,
): Promise<boolean> {
  const marked = await updateFile(db, known.provider_id, known.name)
    .set(taking)
    .where("import_id", known.import_id === null ? "is" : "=", known.import_id)
    .returning("name")
    .executeTakeFirst();
  return marked !== undefined;
}

/** The files of a provider whose imports are queued or running, oldest first. `fetcher` is null if that process has ended. */
export const listUnderWay = (db: Db, providerId: number) =>
  db
    .selectFrom("intake_imports as i")
    .innerJoin("intake_inbox_files as f", (join) =>
      join.onRef("f.provider_id", "=", "i.provider_id").onRef("f.import_id", "=", "i.id"),
    )
    .leftJoin("intake_owners as o", "o.id", "f.fetched_by")
    .select(["i.id", "o.id as fetcher"])
    .where("i.provider_id", "=", providerId)
    .where("i.status", "in", UNFINISHED)
    .orderBy("i.id")
    .execute();

/** The file that became an import last before this one. */
export const findTakenBefore = (db: Db, providerId: number, importId = Number.MAX_SAFE_INTEGER) =>
  filesOf(db, providerId)
    .selectAll()
    .where("import_id", "<", importId)
    .orderBy("import_id", "desc")
    .limit(1)
    .$narrowType<{ import_id: number }>()
    .executeTakeFirst();

/**
 * Forgets the import of an inbox's file whose process died before it was in the queue, and frees the file to be taken
 * again. Nobody was told of that import, and nothing of it was read. Resolves to false for any other import.
 */
export function withdrawTaken(db: Db, providerId: number, importId: number, owner: string): Promise<boolean> {
  return db.transaction().execute(async (own) => {
    const withdrawn = await own
      .deleteFrom("intake_imports")
      .where((where) => where.and({ id: importId, status: "QUEUED", owner_id: owner }))
      .where("job", "is", null)
      .where("id", "in", filesOf(own, providerId).select("import_id").where("import_id", "=", importId))
      .returning("id")
      .executeTakeFirst();
    if (!withdrawn) return false;
    await own
      .updateTable("intake_inbox_files")
      .set({ import_id: null, taken_version: null, taken_content: null })
      .where((where) => where.and({ provider_id: providerId, import_id: importId }))
      .execute();
    return true;
  });
}
