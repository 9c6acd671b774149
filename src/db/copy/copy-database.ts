import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { SetupError, textOf } from "../../messages/errors.js";
import { counted } from "../../messages/message.js";
import { readFormat } from "../schema/migrate.js";
import { describeDatabase, isPostgres } from "../store.js";
import type { Db } from "../tables.js";
import type { Endpoint, Side, TableShape } from "./endpoint.js";
import { Tally } from "./tally.js";
import { createIndexesAndView, createTables, isInUse, isOurs, markTarget, readDatasets } from "./target.js";
import type { CopiedTable, CopyProgress, CopyResult } from "./types.js";

/** Leases and receipts of commits speak only of the database that they are in. Digests are made again when needed. */
const NOT_CARRIED = ["intake_owners", "intake_commits", "intake_digests"];

/** Where a database's waiting uploads lie. */
export interface SpoolPlace {
  readonly folder: string;
  readonly id: string;
}

export interface Copying {
  readonly from: string;
  readonly to: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: CopyProgress) => void;
  /** Called last before the commit, with the background imports that have not ended. It gives warnings. */
  carryFiles(jobs: readonly { id: number; job: string }[], from: SpoolPlace, to: SpoolPlace): Promise<string[]>;
}

/**
 * Copies one state of a database into an empty one, in one transaction. The target's tables come from the migrations,
 * and each is then filled from the table of its name, so a new migration needs nothing here.
 */
export async function copyDatabase(copying: Copying): Promise<CopyResult> {
  const opened: Endpoint[] = [];
  const open = async (location: string, side: Side) => {
    opened.push(await openEndpoint(location, side));
    return opened[opened.length - 1];
  };
  let isFailure = true;
  try {
    const source = await open(copying.from, "source");
    await source.begin();
    const format = await readFormat(source.db, source.dialect);
    if (format === 0) throw new SetupError(`The source ${describeDatabase(copying.from)} is no csv-intake database.`);
    const result = await copyAll(source, await open(copying.to, "target"), format, copying);
    isFailure = false;
    return result;
  } catch (error) {
    copying.signal?.throwIfAborted();
    if (error instanceof SetupError) throw error;
    throw new SetupError(`The copy failed: ${textOf(error).replace(/\.$/, "")}. The source is as it was.`);
  } finally {
    for (const endpoint of opened) await endpoint.close(isFailure);
  }
}

async function openEndpoint(location: string, side: Side): Promise<Endpoint> {
  try {
    if (isPostgres(location))
      return await (await import("../postgres/copy-endpoint.js")).postgresEndpoint(location, side);
    if (/^\w+:\/\/|^:memory:$|^$/.test(location)) throw new Error("Give a path or a postgres:// URL");
    return (await import("../sqlite/copy-endpoint.js")).sqliteEndpoint(location, side);
  } catch (error) {
    throw new SetupError(`The ${side} ${describeDatabase(location)} cannot be opened. ${textOf(error)}.`);
  }
}

async function copyAll(source: Endpoint, target: Endpoint, format: number, copying: Copying): Promise<CopyResult> {
  const { id } = await source.db.selectFrom("intake_meta").select("id").executeTakeFirstOrThrow();
  const datasets = await readDatasets(source.db);
  await markTarget(target, { id, format, datasets });
  await createTables(target, { id, format, datasets });
  const known = (await target.tables()).filter(({ name }) => isOurs(name)).sort((a, b) => (a.name < b.name ? -1 : 1));
  const shapes = known.filter(({ name }) => !NOT_CARRIED.includes(name));
  const warnings = compareShapes(await source.tables(), known);
  const tables = await copyTables(source, target, shapes, copying);
  for (const [name, last] of await source.counters())
    if (shapes.some((shape) => shape.name === name)) await target.setCounter(name, last);
  for (const dataset of datasets) {
    copying.signal?.throwIfAborted();
    await createIndexesAndView(target.db, dataset);
  }

  if (await isInUse(source))
    warnings.push("A server has the source open. Imports that land there after the copy began are not in the copy.");
  // With the source's id, the two would clear each other's files out of a shared spool.
  const place = { folder: target.folder, id: randomUUID() };
  await target.db.updateTable("intake_meta").set({ id: place.id }).execute();
  const jobs = await source.db
    .selectFrom("intake_imports")
    .select(["id", "job"])
    .where("job", "is not", null)
    .$narrowType<{ job: string }>()
    .execute();
  warnings.push(...(await copying.carryFiles(jobs, { folder: source.folder, id }, place)));
  copying.signal?.throwIfAborted();
  await target.commit();
  return { tables, warnings };
}

/** Warns of each table and column that the source has and the target lacks. */
function compareShapes(source: readonly TableShape[], target: readonly TableShape[]): string[] {
  return source.flatMap(({ name, columns }) => {
    const known = target.find((shape) => shape.name === name);
    if (!known) return [`The table ${name} is not one of csv-intake's, and was not copied.`];
    // A column whose type has changed leaves its old slot behind, which nothing reads.
    return columns
      .filter((column) => !known.columns.includes(column) && !/^c\d+$/.test(column))
      .map((column) => `The column ${column} of ${name} is not one of csv-intake's, and was not copied.`);
  });
}

const countOf = async (db: Db, table: string): Promise<number> =>
  (await sql<{ count: number }>`select count(*) as count from ${sql.id(table)}`.execute(db)).rows[0].count;

/** Fills each table, reads it back from the target, and compares. */
async function copyTables(
  source: Endpoint,
  target: Endpoint,
  shapes: readonly TableShape[],
  { signal, onProgress }: Copying,
): Promise<CopiedTable[]> {
  const counts: number[] = [];
  for (const { name } of shapes) counts.push(await countOf(source.db, name));
  const progress = { totalRows: counts.reduce((sum, count) => sum + count, 0), copiedRows: 0, verifiedRows: 0 };
  const copied: CopiedTable[] = [];
  for (const [at, shape] of shapes.entries()) {
    const { name } = shape;
    const [sent, stored] = [new Tally(), new Tally()];
    const advance = (step: "copiedRows" | "verifiedRows", rows: number) => {
      signal?.throwIfAborted();
      progress[step] += rows;
      onProgress?.({ ...progress, table: name });
    };
    try {
      await source.read(shape, async (rows) => {
        sent.add(rows);
        await target.write(shape, rows);
        advance("copiedRows", rows.length);
      });
      await target.read(shape, async (rows) => {
        stored.add(rows);
        advance("verifiedRows", rows.length);
      });
    } catch (error) {
      throw new Error(`in the table ${name}, ${textOf(error)}`);
    }
    if (stored.count !== counts[at] || stored.checksum !== sent.checksum) {
      throw new Error(
        `the table ${name} has ${counted(counts[at], "row")} with the checksum ${sent.checksum}, but the target gave back ${stored.count} with ${stored.checksum}`,
      );
    }
    copied.push({ name, rowCount: stored.count, checksum: stored.checksum });
  }
  return copied;
}
