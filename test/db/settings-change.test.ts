import { expect, test } from "vitest";
import { runSql } from "../support/database.js";
import { startServer } from "../support/server.js";

const cars = (columns: unknown[], more = {}) => ({ datasets: { cars: { columns, ...more } } });

/** Loads a file, and gives a way to start again on the same database with other settings. */
async function loaded(settings: object, file: string) {
  let server = await startServer(settings);
  await server.upload(file);
  return async (next: object) => {
    await server.close();
    server = await startServer(next, server);
    return server;
  };
}

test("new columns, datasets and indexes just work, and a removed column keeps its data", async () => {
  const restart = await loaded(cars(["vin", "make"]), "a,Ram\n");
  const grown = await restart({
    datasets: {
      cars: { columns: [{ name: "km", type: "integer", index: true }, "VIN"] },
      boats: { columns: ["name"] },
    },
    providers: { default: { dataset: "cars" } },
  });
  await grown.upload("5,b\n");
  expect(await grown.values({ dataset: "cars" })).toEqual([
    { km: null, VIN: "a" },
    { km: 5, VIN: "b" },
  ]);
  const back = await restart(cars(["vin", "make"]));
  expect(await back.values()).toEqual([
    { vin: "a", make: "Ram" },
    { vin: "b", make: null },
  ]);
});

test("renamedFrom carries a column, a dataset and a provider over, and may stay in the settings", async () => {
  const restart = await loaded(cars(["vin", "make"]), "a,Ram\n");
  const renamed = {
    datasets: { autos: { renamedFrom: "cars", columns: ["vin", { name: "brand", renamedFrom: "make" }] } },
    providers: { acme: { renamedFrom: "default" } },
  };
  await restart(renamed);
  const server = await restart(renamed);
  expect(await runSql(server.database, "select * from autos")).toEqual([{ vin: "a", brand: "Ram", provider: "acme" }]);
  await expect(runSql(server.database, "select * from cars")).rejects.toThrow();
});

test("a type changes where every stored value fits, history too", async () => {
  const restart = await loaded(
    cars(["km", "sold", { name: "price", type: "decimal" }]),
    "9007199254740993,25.03.2024,1.5\n,,2\n",
  );
  const server = await restart(cars([{ name: "km", type: "integer" }, { name: "sold", type: "date" }, "price"]));
  expect(await server.values()).toEqual([
    { km: "9007199254740993", sold: "2024-03-25", price: "1.5" },
    { km: null, sold: null, price: "2" },
  ]);
});

test.each([
  [cars(["vin", { name: "km", type: "integer" }, "extra"]), "'lots', on line 2 of import 1"],
  [cars(["vin", "km", { name: "zip", type: "integer" }]), "'02134', on line 1 of import 1"],
  [cars(["vin", "km", "extra"], { key: ["vin"] }), "the provider default has 2 rows with the key 'a'"],
  [cars(["vin", "km", "extra"], { key: ["extra"] }), "a row with no extra"],
])("what the rows do not fit stops the start and touches nothing (%#)", async (next, cause) => {
  const before = cars(["vin", "km", "zip"]);
  const restart = await loaded(before, "a,1,02134\na,lots,1\n");
  const { database } = await restart(before);
  const state = async () => [
    await runSql(database, "select * from intake_datasets"),
    await runSql(database, "select * from intake_rows_1"),
  ];
  const stored = await state();
  await expect(restart(next)).rejects.toThrow(cause);
  expect(await state()).toEqual(stored);
});

test("a new key holds for old rows, and no revert brings back rows that break it", async () => {
  const restart = await loaded(cars(["vin", "km"]), "a,1\na,2\n");
  const fixed = await (await restart(cars(["vin", "km"]))).upload("a,2\n", undefined, { mode: "REPLACE" });
  const server = await restart(cars(["vin", "km"], { key: ["vin"] }));
  const update = await server.upload("a,3\n", undefined, { mode: "UPSERT" });
  expect(update.updatedCount).toBe(1);
  await server.revert(update.id);
  await expect(server.revert(fixed.id)).rejects.toThrow("the key of cars has changed since");
});

test("a server with the earlier types can no longer publish", async () => {
  const old = await startServer(cars(["km"]));
  await startServer(cars([{ name: "km", type: "integer" }]), { database: old.database });
  expect((await old.upload("5\n")).error.text).toContain("Restart it");
});

test("a database of a newer format is refused untouched", async () => {
  const restart = await loaded(cars(["vin"]), "a\n");
  const { database } = await restart(cars(["vin"]));
  await runSql(database, "update intake_meta set format = 99");
  await expect(restart(cars(["vin", "more"]))).rejects.toThrow("format 99, which is newer");
  expect(await runSql(database, "select * from cars")).toEqual([{ vin: "a", provider: "default" }]);
});
