import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { engine, newDatabase, runSql } from "../support/database.js";
import { readWhole, SAMPLES } from "../support/fixture.js";
import { startServer } from "../support/server.js";

async function open(format: string) {
  const read = (name: string) => readFileSync(`test/fixtures/${format}/${name}`);
  const database = await newDatabase();
  if (engine === "sqlite") writeFileSync(database, gunzipSync(read("sqlite.db.gz")));
  else await runSql(database, String(read("postgres.sql")));
  return { read, database, server: await startServer(String(read("settings.yaml")), { database }) };
}

// Each folder has the databases that a release made, and what that release read from them. They are never changed.
test.for(readdirSync("test/fixtures"))("a database of %s opens whole, and goes on", async (format) => {
  const { read, database, server } = await open(format);
  expect(await readWhole(server)).toMatchObject(JSON.parse(String(read("expected.json"))));
  expect(await runSql(database, "select name from bridges order by name")).toEqual([
    { name: "Hohenzollern" },
    { name: "Qasr" },
  ]);

  for (const maxRejected of [1, 7]) {
    const again = await server.upload(SAMPLES, undefined, { mode: "REPLACE", maxRejected });
    expect(again).toMatchObject({ status: "DUPLICATE", duplicateOf: "3" });
  }
  await server.revert("5");
  expect(await server.upload("river,M,Elbe,1100\n", "atlas")).toMatchObject({ updatedCount: 1 });
  expect(await server.values({ dataset: "rivers" })).toEqual([
    { name: "Nile", km: 6650 },
    { name: "Rhine", km: 1233 },
    { name: "Elbe", km: 1100 },
  ]);
  expect(await server.count({ dataset: "bridges" })).toBe(3);
});

test("a database of format-2 keeps its held import, its saved mapping and what it knows of its provider", async () => {
  const { server } = await open("format-2");
  const night = (day: string) => readFileSync(`examples/stock/${day}.csv`, "utf8").replace("Price", "Betrag");
  expect(await server.upload(night("wednesday"), "dealer")).toMatchObject({ status: "DUPLICATE", duplicateOf: "10" });
  expect(await server.approve("10")).toMatchObject({ status: "WARNED", updatedCount: 61 });
  await server.revert("10");
  expect(await server.upload(night("tuesday"), "dealer")).toMatchObject({ status: "DUPLICATE", duplicateOf: "9" });
  expect(await server.upload(night("tuesday"), "dealer", { force: true })).toMatchObject({ unchangedCount: 61 });
  expect(await server.upload(night("wednesday"), "dealer")).toMatchObject({ status: "HELD" });
});
