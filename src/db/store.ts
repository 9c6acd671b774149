import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { SetupError, textOf } from "../messages/errors.js";
import type { Log } from "../messages/log.js";
import type { Dataset, Settings } from "../settings/settings.js";
import type { Table } from "./dataset-table.js";
import type { Engine } from "./engine.js";
import { syncProviders } from "./imports/providers.js";
import { migrate } from "./schema/migrate.js";
import { syncDatasets } from "./schema/sync-datasets.js";
import { storageCause } from "./storage-error.js";

export const DEFAULT_DATABASE = "data/intake.db";

/** An open database whose tables fit the settings. */
export interface Store {
  readonly engine: Engine;
  readonly tables: readonly Table[];
  tableOf(dataset: Dataset): Table;
  /** Shared by every server on the database. */
  readonly secret: string;
  /** For spooled uploads and temporary files. */
  readonly spoolDir: string;
  /** Whether the data ends with the process. */
  readonly inMemory: boolean;
}

export const isPostgres = (location: string): boolean => /^postgres(ql)?:\/\//i.test(location);

/** The database's name without its credentials or parameters, which may hold a password. */
export function describeDatabase(location: string): string {
  if (!/^\w+:\/\//.test(location)) return location;
  const hosts = /^(\w+:\/\/)(?:[^/?#@]*@)?((?:(?:\[[\da-f:]+\]|[\w.%-]*)(?::\d+)?(?:,|(?=[/?#]|$)))+)([^@]*)$/i;
  const [, scheme, names, rest] = hosts.exec(location) ?? [];
  return scheme ? scheme + names + rest.replace(/[?#].*/s, "") : `${location.split(":")[0]}://…`;
}

async function openEngine(location: string, settings: Settings, log: Log | undefined): Promise<Engine> {
  if (isPostgres(location)) return (await import("./postgres/engine.js")).postgresEngine(location, settings, log);
  if (/^\w+:\/\//.test(location)) throw new Error("Give a path, :memory: or a postgres:// URL");
  if (settings.readDatabase) throw new Error("It is SQLite, and readDatabase names standbys of PostgreSQL. Remove one");
  return (await import("./sqlite/engine.js")).sqliteEngine(location, settings);
}

/** Opens the database, and migrates it and fits it to the settings in one transaction: wholly, or not at all. */
export async function openStore(location: string, settings: Settings, log?: Log): Promise<Store> {
  let opened: Engine | undefined;
  try {
    opened = await openEngine(location, settings, log);
    return await fit(opened, settings);
  } catch (error) {
    await opened?.close();
    if (error instanceof SetupError) throw error;
    const cause = storageCause(error);
    throw new SetupError(
      `The database ${describeDatabase(location)} cannot be opened. ${cause ? `${cause} (${textOf(error)})` : `${textOf(error)}.`}`,
    );
  }
}

/** The same open database, fitted to other settings. The store that was given still serves work that began with it. */
export const refitStore = ({ engine }: Store, settings: Settings): Promise<Store> => fit(engine, settings);

function fit(engine: Engine, settings: Settings): Promise<Store> {
  return engine.write.transaction().execute(async (db) => {
    await engine.lockSchema(db);
    await migrate(db, engine.dialect);
    // Holding the sequence keeps other servers from publishing while stored rows are checked against the settings.
    const { id, secret } = await db
      .updateTable("intake_meta")
      .set((row) => ({ sequence: row.ref("sequence") }))
      .returning(["id", "secret"])
      .executeTakeFirstOrThrow();
    const tables = await syncDatasets(db, engine.dialect, settings.datasets);
    await syncProviders(db, [...settings.providers.values()]);
    const root = settings.jobs.spoolDir ?? (engine.folder && join(engine.folder, "spool"));
    return {
      engine,
      tables,
      tableOf: (dataset) => tables[settings.datasets.indexOf(dataset)],
      secret,
      spoolDir: root ? resolve(root, id) : join(tmpdir(), `csv-intake-${id}`),
      inMemory: engine.folder === undefined,
    };
  });
}
