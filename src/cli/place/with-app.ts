import { existsSync } from "node:fs";
import { App } from "../../app/app.js";
import { DEFAULT_DATABASE } from "../../db/store.js";
import { SetupError, textOf } from "../../messages/errors.js";
import type { Log } from "../../messages/log.js";
import { isPath } from "../../settings/load.js";
import type { Settings } from "../../settings/settings.js";
import { findSettings } from "../find-settings.js";
import { variable } from "../flags/common.js";
import { warn } from "../output/print.js";

export interface DatabaseFlags {
  readonly settings?: string;
  readonly database?: string;
}

const tell = (fields: object, text: string) => warn("err" in fields ? `${text}: ${textOf(fields.err)}` : text);
const LOG: Log = { info() {}, warn: tell, error: tell };

/** The flag beats the environment, which beats the settings. */
export const databaseOf = (flag: string | undefined, settings: Settings): string =>
  flag || variable("DATABASE_URL") || settings.database || DEFAULT_DATABASE;

export async function withApp<T>(settings: Settings, database: string, work: (app: App) => Promise<T>): Promise<T> {
  const app = await App.open(settings, database, LOG);
  try {
    return await work(app);
  } finally {
    await app.close();
  }
}

/** For commands that look at what is stored, where a mistyped path should not make a new, empty database. */
export function withExistingApp<T>(flags: DatabaseFlags, work: (app: App) => Promise<T>): Promise<T> {
  const settings = findSettings(flags.settings);
  const database = databaseOf(flags.database, settings);
  if (isPath(database) && !existsSync(database))
    throw new SetupError(`There is no database at ${database}. Load a file first, or name another with --database.`);
  return withApp(settings, database, work);
}
