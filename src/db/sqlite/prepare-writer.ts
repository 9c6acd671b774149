import { readdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type Database from "better-sqlite3";

/** Rows reach the database as pages of UTF-8, which SQLite does not convert. */
export function refuseOtherEncoding(db: Database.Database): void {
  const encoding = db.pragma("encoding", { simple: true });
  if (encoding !== "UTF-8")
    throw new Error(
      `Its text is ${encoding}, and only UTF-8 will do. Name a new file, or convert it with sqlite3's .dump`,
    );
}

/** Sets up the one connection that writes. It refuses a database that it would spoil, before anything is changed. */
export function prepareWriter(db: Database.Database): void {
  refuseOtherEncoding(db);
  db.pragma("journal_mode = wal");
  db.pragma("synchronous = normal");
  // On macOS, fsync leaves the bytes in the drive's cache. Other systems ignore this.
  db.pragma("fullfsync = on");
  db.pragma("wal_autocheckpoint = 4000");
  db.pragma("journal_size_limit = 134217728");
  if (!db.memory) removeLeftovers(db.name);
}

const OPENING_MS = 60_000;

/** Windows cannot take the name from an open file, so a killed process leaves its `BatchTable` beside the database. */
function removeLeftovers(path: string): void {
  const [folder, start] = [dirname(path), `${basename(path)}-`];
  try {
    for (const name of readdirSync(folder)) {
      if (name.startsWith(start) && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(name.slice(start.length)))
        removeIfOld(join(folder, name));
    }
  } catch {
    // A folder that cannot be listed keeps them.
  }
}

function removeIfOld(path: string): void {
  try {
    if (Date.now() - statSync(path).mtimeMs > OPENING_MS) rmSync(path);
  } catch {
    // Windows refuses while a living process has it open, which is as it should be.
  }
}
