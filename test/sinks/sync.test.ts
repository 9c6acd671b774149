import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { countStored, engine, newDatabase, runSql } from "../support/database.js";
import { startServer } from "../support/server.js";

const COLUMNS = [{ name: "vin", type: "integer" }, "make", { name: "price", type: "decimal" }];
const CARS = { datasets: { cars: { key: ["vin"], columns: COLUMNS } } };
const SYNC = { mode: "SYNC" };
const LENIENT = { ...SYNC, maxRejected: 100 };
const STOCK = "vin,make,price\n1,Ram,1\n2,Kia,2\n3,Ford,3\n";

const counts = (inserted: number, updated: number, unchanged: number, deleted: number) => ({
  insertedCount: inserted,
  updatedCount: updated,
  unchangedCount: unchanged,
  deletedCount: deleted,
});
const vins = async (server, args?: object) => (await server.values(args)).map(({ vin }) => vin).sort();
const textOf = (result, code: string) => result.messages.nodes.find((said) => said.code === code)?.text;

test("a sync adds, updates and removes, and writes no unchanged row", async () => {
  const server = await startServer(CARS);
  const first = await server.upload(STOCK);
  const [kept] = await server.rows();
  const second = await server.upload('price,make,vin\n2.5,Kia,2\n4,Audi,4\n1.00,"Ram",01\n', undefined, SYNC);
  expect(second).toMatchObject({ status: "SUCCEEDED", rowCount: 3, ...counts(1, 1, 1, 1) });
  expect((await server.rows())[0]).toEqual(kept);
  expect(await vins(server)).toEqual([1, 2, 4]);
  expect(await countStored(server.database)).toBe(5);
  const { changes } = (await server.query(`{ import(id: ${second.id}) { changes { nodes { kind } } } }`)).import;
  expect(changes.nodes.map(({ kind }) => kind).sort()).toEqual(["ADDED", "CHANGED", "REMOVED"]);
  expect(await vins(server, { asOf: first.id })).toEqual([1, 2, 3]);

  await server.revert(second.id);
  expect(await server.upload(STOCK, undefined, SYNC)).toMatchObject({ status: "SUCCEEDED", ...counts(0, 0, 3, 0) });
  expect((await server.upload(STOCK, undefined, SYNC)).status).toBe("DUPLICATE");
  await server.upload("9,Fiat,9\n");
  expect(await server.upload(STOCK, undefined, { ...SYNC, dryRun: true })).toMatchObject(counts(0, 0, 3, 1));
  expect(await server.count()).toBe(4);
});

test("a rejected record keeps its row, and one with no readable key keeps every row", async () => {
  const server = await startServer(CARS);
  await server.upload(STOCK);
  for (const bad of ["two,Kia,2", ",Kia,2", "2,Kia,Rio,2", '2,"Kia,2']) {
    const result = await server.upload(`vin,make,price\n${bad}\n1,Ram,1\n`, undefined, LENIENT);
    expect(result).toMatchObject({ status: "WARNED", rejectedCount: 1, ...counts(0, 0, 1, 0) });
    expect(textOf(result, "NOTHING_REMOVED")).toMatch(/^Line 2: No row was removed.*2 rows/);
  }
  const result = await server.upload("vin,make,price\n2,Rio,dear\n1,Ram,1\n1,Ram,5\n", undefined, LENIENT);
  expect(result).toMatchObject({ rejectedCount: 2, ...counts(0, 0, 1, 1) });
  expect(textOf(result, "DUPLICATE_KEY")).toContain("already on line 3.");
  expect(await server.values()).toEqual([
    { vin: 1, make: "Ram", price: 1 },
    { vin: 2, make: "Kia", price: 2 },
  ]);

  const corrected = (await (await server.get(result.rejectedUrl)).text()).replace("dear", "7");
  expect(await server.upload(corrected, undefined, SYNC)).toMatchObject({ mode: "UPSERT", deletedCount: 0 });
});

test("the key of a record that lacks cells is believed only if it has a live row of its own", async () => {
  const columns = [...COLUMNS.slice(0, 2), { name: "price", type: "decimal", required: true }];
  const server = await startServer({ datasets: { cars: { key: ["vin"], columns } } });
  await server.upload(`${STOCK}12,Fiat,4\n`);
  const send = (last: string) => server.upload(`vin,make,price\n1,Ram,1\n${last}\n2,Kia,2\n`, undefined, LENIENT);
  for (const cut of ["1,4", "4,4"]) {
    const result = await send(cut);
    expect(result).toMatchObject({ rejectedCount: 1, deletedCount: 0 });
    expect(textOf(result, "NOTHING_REMOVED")).toMatch(/^Line 3/);
  }
  expect(await send("12,4")).toMatchObject({ rejectedCount: 1, deletedCount: 1 });
  expect(await vins(server)).toEqual([1, 12, 2]);

  const lax = await startServer(CARS);
  await lax.upload(STOCK);
  const repeated = await lax.upload("vin,make,price\n1,Ram,1\n1,4\n2,Kia,2\n", undefined, LENIENT);
  expect(repeated).toMatchObject({ rejectedCount: 1, deletedCount: 0 });
});

test("a sync has the guards of a replace, and needs a key", async () => {
  const server = await startServer({
    datasets: { ...CARS.datasets, notes: { columns: ["text"] } },
    providers: { default: { dataset: "cars" }, plain: { dataset: "notes" } },
  });
  await server.upload(STOCK);
  const failure = async (text: string, options = {}) =>
    (await server.upload(text, undefined, { ...SYNC, ...options })).error?.code;
  expect(await failure("vin,make,price\n")).toBe("EMPTY_FILE");
  expect(await failure("1,Ram,1\n2,Kia,dear\n")).toBe("TOO_MANY_REJECTED");
  expect(await failure("1,Ram,1\n", { maxShrink: 0.5 })).toBe("TOO_MUCH_SHRINK");
  expect(await failure("1,Ram,1\n2,Kia,5\n", { maxShrink: 0.5 })).toBeUndefined();
  expect(await server.upload("", undefined, { ...SYNC, allowEmpty: true })).toMatchObject(counts(0, 0, 0, 2));
  await expect(server.upload("a\n", "plain", SYNC)).rejects.toThrow("SYNC needs a key");
});

test("a replace names the rows that it removes because their records were rejected", async () => {
  const server = await startServer(CARS);
  await server.upload(STOCK);
  const replace = (text: string) => server.upload(text, undefined, { mode: "REPLACE", maxRejected: 9 });
  const result = await replace("1,Ram,dear\n1,Ram,1\n2,Kia,dear\n3,Ford,dear\n4,Audi,dear\n5,Fiat,5\n");
  expect(textOf(result, "REJECTED_ROWS_REMOVED")).toMatch(/^2 live rows of cars were removed .*: '2', '3'\./);
  expect(textOf(await replace("1,Ram,1\n5,Fiat,5\nx,Kia,2\n"), "REJECTED_ROWS_REMOVED")).toBeUndefined();
  expect(textOf(await replace("1,Ram,1\nx,Fiat,5\n"), "REJECTED_ROWS_REMOVED")).toContain("may still be in the file");
});

test("rows that the release stored sync, and what its imports removed is still listed", async () => {
  const read = (name: string) => readFileSync(`test/fixtures/format-1/${name}`);
  const database = await newDatabase();
  if (engine === "sqlite") writeFileSync(database, gunzipSync(read("sqlite.db.gz")));
  else await runSql(database, String(read("postgres.sql")));
  const server = await startServer(String(read("settings.yaml")), { database });
  const { changes } = (
    await server.query("{ import(id: 5) { changes(kind: REMOVED) { nodes { before { values } } } } }")
  ).import;
  expect(changes.nodes.map(({ before }) => before.values.name)).toEqual(["Elbe", "Blue Wonder"]);
  const stock = "river,M,Rhine,1230\nbridge,Rhine,Hohenzollern\nriver,M,Po,652\n";
  expect(await server.upload(stock, "atlas", SYNC)).toMatchObject(counts(1, 0, 2, 1));
  await server.revert((await server.imports())[0].id);
  await server.revert("5");
  expect(await server.upload(stock, "atlas", SYNC)).toMatchObject(counts(1, 1, 1, 3));
});
