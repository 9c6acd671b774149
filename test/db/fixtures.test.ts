import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { engine, newDatabase, runSql } from "../support/database.js";
import { readWhole, SAMPLES } from "../support/fixture.js";
import { startServer } from "../support/server.js";

// Each folder has the databases that a release made, and what that release read from them. They are never changed.
test.for(readdirSync("test/fixtures"))("a database of %s opens whole, and goes on", async (format) => {
  const read = (name: string) => readFileSync(`test/fixtures/${format}/${name}`);
  const database = await newDatabase();
  if (engine === "sqlite") writeFileSync(database, gunzipSync(read("sqlite.db.gz")));
  else await runSql(database, String(read("postgres.sql")));
  const server = await startServer(String(read("settings.yaml")), { database });
  expect(await readWhole(server)).toMatchObject(JSON.parse(String(read("expected.json"))));
  expect(await runSql(database, "select name from bridges order by name")).toEqual([
    { name: "Hohenzollern" },
    { name: "Qasr" },
  ]);

  const again = await server.upload(SAMPLES, undefined, { mode: "REPLACE", maxRejected: 1 });
  expect(again).toMatchObject({ status: "DUPLICATE", duplicateOf: "3" });
  await server.revert("5");
  expect(await server.upload("river,M,Elbe,1100\n", "atlas")).toMatchObject({ updatedCount: 1 });
  expect(await server.values({ dataset: "rivers" })).toEqual([
    { name: "Nile", km: 6650 },
    { name: "Rhine", km: 1233 },
    { name: "Elbe", km: 1100 },
  ]);
  expect(await server.count({ dataset: "bridges" })).toBe(3);
});
