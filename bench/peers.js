import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { COLUMNS } from "./files.js";
import { inFolder, run, seconds, typeOf } from "./measure.js";

export const isInstalled = (command) => !spawnSync(command, ["--version"]).error;

export const columnList = (types) => COLUMNS.map((name) => `"${name}" ${types[typeOf(name)]}`).join();

const timed = (parent, work) =>
  inFolder(parent, async (folder) => ({ time: await seconds(() => work(join(folder, "peer.db"))) }));

export const sqliteImport = (folder, files) =>
  timed(folder, (db) =>
    run("sqlite3", [
      "-bail",
      db,
      ...files.map((file, at) => `.import --csv --skip ${Math.min(at, 1)} '${file}' vehicles`),
    ]),
  );

export const plainLoader = (folder, files) =>
  timed(folder, (db) =>
    run(process.execPath, [fileURLToPath(new URL("plain-loader.js", import.meta.url)), db, ...files]),
  );

export const sqliteUtils = (folder, file) =>
  timed(folder, (db) => run("sqlite-utils", ["insert", db, "vehicles", file, "--csv", "--silent"]));
