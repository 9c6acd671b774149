import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { prepareWriter } from "../../../src/db/sqlite/prepare-writer.js";
import { copyDatabase } from "../../../src/index.js";
import { newDatabase } from "../../support/database.js";
import { FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";

test.for(["UTF-16le", "UTF-16be"])("a database in %s is refused by name, and left as it was", async (encoding) => {
  const database = await newDatabase();
  new Database(database).exec(`pragma encoding = '${encoding}'; create table own (name)`).close();
  const before = readFileSync(database);
  await expect(startServer(FEEDS, { database })).rejects.toThrow(`Its text is ${encoding}`);
  const source = await startServer(FEEDS);
  await source.close();
  await expect(copyDatabase({ from: source.database, to: database })).rejects.toThrow(`Its text is ${encoding}`);
  expect(readFileSync(database).equals(before)).toBe(true);
});

test("the writer asks for a full sync, and clears the batch files that killed processes left", async () => {
  const database = await newDatabase();
  const paths = [randomUUID(), randomUUID(), "backup"].map((end) => `${database}-${end}`);
  for (const path of paths) writeFileSync(path, "");
  for (const path of paths.slice(1)) utimesSync(path, 1000, 1000);
  const db = new Database(database);
  prepareWriter(db);
  expect(db.pragma("fullfsync", { simple: true })).toBe(1);
  db.close();
  expect(paths.map((path) => existsSync(path))).toEqual([true, false, true]);
});
