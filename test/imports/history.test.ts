import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored, runSql } from "../support/database.js";
import { startServer } from "../support/server.js";

const COLUMNS = ["vin", { name: "make", required: true }, { name: "price", type: "decimal" }];
const KEYED = { datasets: { cars: { key: ["vin"], columns: COLUMNS } } };
const PLAIN = { datasets: { cars: { columns: COLUMNS } } };
const cars = (count: number, make = "Ram", from = 0) =>
  Array.from({ length: count }, (_, at) => `v${from + at},${make},1\n`).join("");
const REPLACE = { mode: "REPLACE" };

test("a repeated key is rejected, naming both lines", async () => {
  const server = await startServer(KEYED);
  const first = await server.upload(`a,Ram,1\n${cars(25_000)}a,Kia,2\n`);
  expect(first).toMatchObject({
    rowCount: 25_001,
    messages: { nodes: [{ line: 25_002, text: expect.stringContaining("already on line 1.") }] },
  });
  const second = await server.upload("b,Ram,1\na,Kia,2\n");
  expect(second.messages.nodes[0]).toMatchObject({
    code: "DUPLICATE_KEY",
    line: 2,
    text: expect.stringContaining(`line 1 of import ${first.id}`),
  });
  expect((await server.upload("a,Kia,2\n", "other")).rowCount).toBe(1);
});

test("an upsert keeps the columns that the file lacks, and a new row needs the required ones", async () => {
  const server = await startServer(KEYED);
  await server.upload("a,Ram,1\nb,Kia,2\n");
  const result = await server.upload("price,vin\n5,a\n2,b\n6,a\n7,new\n", undefined, { mode: "UPSERT" });
  expect(result).toMatchObject({ rowCount: 3, insertedCount: 0, updatedCount: 1, unchangedCount: 1, rejectedCount: 1 });
  expect(result.messages.nodes.at(-1)).toMatchObject({ code: "REQUIRED", line: 5, column: "make" });
  expect(await server.values()).toEqual([
    { vin: "b", make: "Kia", price: 2 },
    { vin: "a", make: "Ram", price: 6 },
  ]);
});

test("a delete needs only the key, with or without a header", async () => {
  const server = await startServer(KEYED);
  await server.upload(cars(4));
  expect(await server.upload("vin\nv0\nnone\n", undefined, { mode: "DELETE" })).toMatchObject({
    status: "WARNED",
    deletedCount: 1,
    rejectedCount: 0,
  });
  expect(await server.upload("v1\nnone\n", undefined, { mode: "DELETE", onMissing: "REJECT" })).toMatchObject({
    deletedCount: 1,
    rejectedCount: 1,
  });
  expect(await server.upload("vin,make,price\nv2,,junk\n", undefined, { mode: "DELETE" })).toMatchObject({
    status: "SUCCEEDED",
  });
  expect(await server.count()).toBe(1);
});

test("a keyed mode without a key is refused", async () => {
  const server = await startServer(PLAIN);
  await expect(server.upload(cars(1), undefined, { mode: "UPSERT" })).rejects.toMatchObject({
    code: "BAD_USER_INPUT",
    message: expect.stringContaining("needs a key"),
  });
});

test.each([
  ["with", KEYED],
  ["without", PLAIN],
])("a file that could only repeat what is live is a duplicate, %s a key", async (_, settings) => {
  const server = await startServer(settings);
  const [monday, tuesday] = [cars(3), cars(3, "Kia")];
  const racing = await Promise.all([1, 2, 3].map(() => server.upload(monday)));
  const first = racing.find(({ status }) => status === "SUCCEEDED");
  expect(racing.filter((one) => one !== first)).toMatchObject(
    Array(2).fill({ status: "DUPLICATE", duplicateOf: first.id, rowCount: 0, rejectedCount: 0 }),
  );
  await server.upload(cars(1, "Ram", 9));
  expect((await server.upload(monday)).status).toBe("DUPLICATE");
  expect((await server.upload(monday, "other")).rowCount).toBe(3);
  expect(await countStored(server.database)).toBe(7);

  const statuses = [];
  for (const file of [monday, monday, tuesday, monday])
    statuses.push((await server.upload(file, undefined, REPLACE)).status);
  expect(statuses).toEqual(["SUCCEEDED", "DUPLICATE", "SUCCEEDED", "SUCCEEDED"]);
  const forced = await server.upload(monday, undefined, { ...REPLACE, force: true });
  expect(forced.status).toBe("SUCCEEDED");
  await server.revert((await server.upload(tuesday, undefined, REPLACE)).id);
  expect((await server.upload(tuesday, undefined, REPLACE)).status).toBe("SUCCEEDED");
});

test("a replace cannot wipe a feed by accident", async () => {
  const server = await startServer(PLAIN);
  await server.upload(cars(100));
  const failure = async (file, options?) =>
    (await server.upload(file, undefined, { ...REPLACE, ...options })).error?.code;
  expect(await failure("vin,make,price\n")).toBe("EMPTY_FILE");
  expect(await failure(`${cars(8)}x,Ram,bad\n`)).toBe("TOO_MANY_REJECTED");
  expect(await failure(cars(49), { maxShrink: 0.5 })).toBe("TOO_MUCH_SHRINK");
  expect(await server.count()).toBe(100);
  expect(await failure(cars(50), { maxShrink: 0.5 })).toBeUndefined();
  expect(await failure(`${cars(9)}x,Ram,bad\n`)).toBeUndefined();
  expect(await failure(`${cars(1)}x,Ram,bad\n`, { maxRejected: 1 })).toBeUndefined();
  expect(await server.upload("", undefined, { ...REPLACE, allowEmpty: true })).toMatchObject({
    status: "SUCCEEDED",
    deletedCount: 1,
  });
  expect(await server.count()).toBe(0);
});

test.each([
  ["with", KEYED],
  ["without", PLAIN],
])("replaces that run at once are never seen mixed, %s a key", async (_, settings) => {
  const server = await startServer({ ...settings, keepImports: 1 });
  await server.upload(cars(900, "first"));
  let isDone = false;
  const uploads = Promise.all(
    ["a", "b", "c", "d"].map((make) => server.upload(cars(900, make), undefined, REPLACE)),
  ).finally(() => {
    isDone = true;
  });
  do {
    const { totalCount, nodes } = await server.page({ first: 1000 });
    expect([totalCount, nodes.length, new Set(nodes.map(({ values }) => values.make)).size]).toEqual([900, 900, 1]);
  } while (!isDone);
  expect((await uploads).map(({ status }) => status)).toEqual(Array(4).fill("SUCCEEDED"));
});

test.each(["REPLACE", "UPSERT"])("what %s displaced is pruned past keepImports, and live rows never", async (mode) => {
  const server = await startServer({ ...KEYED, keepImports: 2 });
  const ids = [];
  for (const make of ["a", "b", "c", "d", "e"])
    ids.push((await server.upload(`${cars(20, make)}x,Ram,bad\n`, undefined, { mode })).id);
  await until(async () => (await countStored(server.database)) === 60);
  await expect(server.values({ asOf: ids[1] })).rejects.toMatchObject({ code: "STATE_GONE" });
  expect((await server.values({ asOf: ids[2] }))[0].make).toBe("c");
  if (mode === "REPLACE") expect((await server.get(`/imports/${ids[0]}/rejected.csv`)).status).toBe(410);
  await server.revert(ids[4]);
  await server.revert(ids[3]);
  await expect(server.revert(ids[2])).rejects.toThrow("older than the history that is kept");
  await expect(server.values({ asOf: ids[4] })).rejects.toThrow("was reverted");
  expect(await runSql(server.database, "select distinct make, provider from cars")).toEqual([
    { make: "c", provider: "default" },
  ]);
  expect([await server.count(), (await server.values()).length]).toEqual([20, 20]);
});

test("old appends stay, and can still be reverted", async () => {
  const server = await startServer({ ...PLAIN, keepImports: 1 });
  const first = await server.upload(cars(1));
  await server.revert((await server.upload(cars(2))).id);
  await server.upload(cars(4));
  await until(async () => (await countStored(server.database)) === 5);
  expect(await server.count({ asOf: first.id })).toBe(1);
  await server.revert(first.id);
  expect(await server.count()).toBe(4);
});

test("a dry run's sample of long records ends early, but never comes empty", async () => {
  const server = await startServer({
    datasets: { notes: { columns: ["id", "note"] } },
    limits: { recordSize: "2 MB" },
  });
  const sampled = async (length) => {
    const lines = Array.from({ length: 5 }, (_, at) => `${at},${"x".repeat(length)}\n`);
    const { rowCount, sample } = await server.upload(`id,note\n${lines.join("")}`, undefined, { dryRun: true });
    return [rowCount, sample.map(({ line }) => line)];
  };
  expect(await sampled(400_000)).toEqual([5, [2, 3]]);
  expect(await sampled(1_500_000)).toEqual([5, [2]]);
});

test("a dry run gives the first rows, checks keys, and stores nothing", async () => {
  const server = await startServer(KEYED);
  await server.upload(cars(1));
  const result = await server.upload(cars(30), undefined, { dryRun: true });
  expect(result).toMatchObject({ status: "WARNED", dryRun: true, rowCount: 29, rejectedCount: 1 });
  expect([result.sample.length, result.sample[0]]).toEqual([
    20,
    { line: 2, dataset: "cars", values: { vin: "v1", make: "Ram", price: 1 } },
  ]);
  expect([await countStored(server.database), (await server.imports()).length]).toEqual([1, 1]);
  await expect(server.revert(result.id)).rejects.toThrow("dry run");
});
