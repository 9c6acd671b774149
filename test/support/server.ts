import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { listen } from "../../src/server/listen.js";
import { loadSettings } from "../../src/settings/load.js";
import { api } from "./api.js";
import { newDatabase, tempFolder } from "./database.js";
import { spawnServe } from "./process.js";

interface Place {
  /** Give those of an earlier server to start again on its data. */
  folder?: string;
  database?: string;
  /** Files to put beside the settings. */
  files?: Record<string, string | Buffer>;
}

/** Writes settings, given as an object or as YAML, into a folder of the test's own. */
async function prepare(settings: object | string, { folder = tempFolder(), database, files = {} }: Place) {
  const text = typeof settings === "string" ? settings : stringify(settings);
  for (const [name, content] of Object.entries({ ...files, "settings.yaml": text })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return { folder, database: database ?? (await newDatabase()), file: join(folder, "settings.yaml") };
}

/** A server in this process, on a real socket. It is closed when the test ends. */
export async function startServer(settings: object | string, place: Place = {}) {
  const { folder, database, file } = await prepare(settings, place);
  const loaded = loadSettings(file);
  const logs: { level: string; text: string; [field: string]: unknown }[] = [];
  const at = (level: string) => (fields: object, text: string) => {
    logs.push({ level, text, ...fields });
    if (level === "error" && process.env.TEST_LOG) console.error(text, fields);
  };
  const spoolDir = loaded.jobs.spoolDir ?? join(folder, "spool");
  const log = { info: at("info"), warn: at("warn"), error: at("error") };
  const server = await listen({ ...loaded, jobs: { ...loaded.jobs, spoolDir } }, { database, port: 0, log });
  onTestFinished(() => server.close());
  return { ...api(server.url), folder, database, logs, app: server.app, close: server.close };
}

/** The built server in a process of its own, working in its folder. It is killed when the test ends. */
export async function spawnServer(
  settings: object | string,
  { flags = [], ...options }: Place & { flags?: string[]; env?: object; command?: string[] } = {},
) {
  const { folder, database, file } = await prepare(settings, options);
  const server = await spawnServe({
    ...options,
    cwd: folder,
    flags: ["--settings", file, "--database", database, ...flags],
  });
  onTestFinished(() => server.stop("SIGKILL"));
  return { ...server, folder, database };
}
