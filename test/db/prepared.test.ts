import { sql } from "kysely";
import { expect, test } from "vitest";
import { prepared, preparedWrite } from "../../src/db/prepared.js";
import { FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";

const open = async () => (await startServer(FEEDS)).app.services.store.engine.write;

const add = preparedWrite((db, values) => db.insertInto("intake_providers").values(values));
const keysIn = async (db) =>
  (await db.selectFrom("intake_providers").select("key").orderBy("key").execute()).map(({ key }) => key);

test("a prepared query is built once for each shape, and its values stay values", async () => {
  const db = await open();
  const odd = "'); drop table intake_providers; --";
  await add(db, [
    { key: "a", name: odd },
    { key: "b", name: "7" },
  ]);
  let builds = 0;
  const find = prepared((own, { keys, name }) => {
    builds++;
    const query = own.selectFrom("intake_providers").select("key").where("key", "in", keys).orderBy("key");
    return name === undefined ? query : query.where("name", "=", name);
  });
  expect(await find(db, { keys: ["a"] })).toEqual([{ key: "a" }]);
  expect(await db.transaction().execute((own) => find(own, { keys: ["b"] }))).toEqual([{ key: "b" }]);
  expect(builds).toBe(1);
  expect(await find(db, { keys: ["a", "b"], name: odd })).toEqual([{ key: "a" }]);
  expect(await find(db, { keys: ["a", "b"], name: "7" })).toEqual([{ key: "b" }]);
  expect(builds).toBe(2);
});

test("a transaction sees its writes that did not wait, and keeps none of them if it is rolled back", async () => {
  const db = await open();
  const undone = db.transaction().execute(async (own) => {
    await add(own, { key: "a", name: "a" });
    expect(await keysIn(own)).toEqual(["a"]);
    await add(own, { key: "b", name: "b" });
    throw new Error("undone");
  });
  await expect(undone).rejects.toThrow("undone");
  await db.transaction().execute((own) => add(own, { key: "c", name: "c" }));
  expect(await keysIn(db)).toEqual(["c"]);
});

test("a write that did not wait and fails takes its whole transaction with it", async () => {
  const db = await open();
  const twice = async (own) => {
    await add(own, { key: "a", name: "a" });
    await add(own, { key: "a", name: "a" });
  };
  await expect(db.transaction().execute(twice)).rejects.toThrow(/unique/i);
  const goesOn = async (own) => {
    await twice(own).catch(() => {});
    await sql`select 1`.execute(own).catch(() => {});
    await keysIn(own);
  };
  await expect(db.transaction().execute(goesOn)).rejects.toThrow();
  expect(await keysIn(db)).toEqual([]);
});

test("a statement that comes during another's transaction is no part of it", async () => {
  const db = await open();
  let outside: Promise<void> | undefined;
  const undone = db.transaction().execute(async (own) => {
    await keysIn(own);
    outside = add(db, { key: "outside", name: "outside" });
    await keysIn(own);
    throw new Error("undone");
  });
  await expect(undone).rejects.toThrow("undone");
  await outside;
  expect(await keysIn(db)).toEqual(["outside"]);
});
