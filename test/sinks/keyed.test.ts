import fc from "fast-check";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored, runSql } from "../support/database.js";
import { startServer } from "../support/server.js";

const number = (name: string) => ({ name, type: "integer" });
const STOCK = { datasets: { stock: { key: ["id"], columns: ["id", number("a"), number("b"), "note"] } } };
const SYNC = { mode: "SYNC", force: true };
/** With this in each record, a few hundred of them are several chunks, most of which stay bytes. */
const NOTE = "n".repeat(300);

const range = (length: number) => Array.from({ length }, (_, at) => at);
const stockOf = (ids: number[], a = 1) => `id,a,b,note\n${ids.map((id) => `k${id},${a},2,${NOTE}\n`).join("")}`;
const digestBytes = async ({ database }) =>
  Number((await runSql(database, "select sum(length(entries)) as size from intake_digests"))[0].size);

test("a value of any type is the same in a record, in bytes and in the database", async () => {
  const cells = {
    text: (at: number) => [`Citroën ${at}`, `"a ""b"" ${at}"`, `${at}`.padEnd(at % 30, "x")][at % 3],
    integer: (at: number) => (at % 2 ? `${9007199254740993n + BigInt(at)}` : `${-at}`),
    decimal: (at: number) => (at === 0 ? "-0.0" : at % 2 ? `${at}.25` : `${at}00000000000000000`),
    date: (at: number) => new Date(Date.UTC(2000, 0, at + 1)).toISOString().slice(0, 10),
    datetime: (at: number) => new Date(Date.UTC(2000, 0, 1, 0, 0, at, at)).toISOString(),
    boolean: (at: number) => `${at % 2 === 0}`,
  };
  const types = Object.keys(cells);
  const columns = [
    ...types.flatMap((type) => [`key ${type}`, type].map((name) => ({ name, type }))),
    { name: "json", type: "json" },
    "long",
  ];
  const server = await startServer({ datasets: { all: { key: types.map((type) => `key ${type}`), columns } } });
  const lines = range(500).map((at) => {
    const long = "é".repeat([0, 2047, 2048, 5000, 6][at % 5]);
    return `${Object.values(cells).flatMap((cell) => [cell(at), at % 7 ? cell(at) : ""])},"{""a"": [${at}]}",${long}\n`;
  });
  const header = `${columns.map((column) => column.name ?? column)}\n`;
  const unchanged = { rejectedCount: 0, unchangedCount: 500, insertedCount: 0, updatedCount: 0, deletedCount: 0 };
  expect(await server.upload(header + lines.join(""), undefined, SYNC)).toMatchObject({ insertedCount: 500 });
  // A blank line in each chunk has it read as records.
  expect(await server.upload(header + lines.join("\n"), undefined, SYNC)).toMatchObject(unchanged);
  const size = await digestBytes(server);
  await runSql(server.database, "delete from intake_digests");
  expect(await server.upload(header + lines.toReversed().join(""), undefined, SYNC)).toMatchObject(unchanged);
  expect(await digestBytes(server)).toBe(size);
});

test("a sync is right after the columns or the key have changed", async () => {
  const first = await startServer(STOCK);
  await first.upload("id,a,b,note\nx,1,2,\ny,3,4,\n");
  await first.close();
  const columns = [{ name: "b", type: "decimal" }, "extra", number("a"), "id"];
  const server = await startServer({ datasets: { stock: { key: ["a"], columns } } }, first);
  expect(await server.upload("id,a,b,extra\nx,1,2,\nz,3,4,\n", undefined, SYNC)).toMatchObject({
    unchangedCount: 1,
    updatedCount: 1,
  });
});

test("digests go with their rows", async () => {
  const server = await startServer({ ...STOCK, keepImports: 1 });
  await server.upload(stockOf(range(50)));
  const size = await digestBytes(server);
  for (const a of [2, 3, 4, 5]) await server.upload(stockOf(range(50), a), undefined, SYNC);
  expect(await digestBytes(server)).toBe(2 * size);
  for (const a of [6, 7]) await server.upload(stockOf(range(50), a), undefined, { mode: "REPLACE" });
  await server.upload(stockOf(range(10), 8), undefined, { ...SYNC, maxShrink: 0.1 });
  await until(async () => (await countStored(server.database)) === 100);
  await until(async () => (await digestBytes(server)) <= 3 * size);
});

test("a repeated key names the line and import of its row, however that row was found", async () => {
  const server = await startServer(STOCK);
  const { id } = await server.upload(stockOf(range(1000)));
  for (const added of [0, 500]) {
    const ids = [...range(added).map((at) => 5000 + at), 700, 9000, 9000];
    const { messages, rejectedUrl, ...counts } = await server.upload(stockOf(ids), undefined, { force: true });
    expect(counts).toMatchObject({ recordCount: added + 3, rowCount: added + 1, insertedCount: added + 1 });
    expect(messages.nodes.map(({ text }) => text)).toEqual([
      expect.stringContaining(`The key 'k700' is already on line 702 of import ${id}.`),
      expect.stringContaining(`The key 'k9000' is already on line ${added + 3}.`),
    ]);
    expect(await (await server.get(rejectedUrl)).text()).toContain(`k700,1,2,${NOTE}`);
    await server.revert(counts.id);
  }
});

test("an upsert keeps large cells that it does not carry", async () => {
  const server = await startServer(STOCK);
  const large = (id: number) => `${id}`.repeat(700_000);
  await server.upload(
    `id,note\n${range(8)
      .map((id) => `k${id},${large(id)}\n`)
      .join("")}`,
  );
  const update = `id,a\n${[...range(8), 0, 7].map((id, at) => `k${id},${at}\n`).join("")}`;
  expect(await server.upload(update, undefined, { mode: "UPSERT" })).toMatchObject({ updatedCount: 8 });
  const rows = (await server.values()).map(({ id, a, note }) => [id, a, note === large(Number(id.slice(1)))]);
  expect(rows).toEqual([1, 2, 3, 4, 5, 6, 0, 7].map((id, at) => [`k${id}`, at < 6 ? id : at + 2, true]));
});

const step = fc.record({
  mode: fc.constantFrom("SYNC", "SYNC", "REPLACE", "UPSERT", "UPSERT", "partial", "APPEND", "DELETE", "revert"),
  size: fc.constantFrom(3, 12, 900),
  seed: fc.nat(),
});

test("files of any size, with repeated keys, leave what a map would", async () => {
  const server = await startServer(STOCK);
  await server.upload(stockOf(range(900)));
  const history = [{ id: "", rows: new Map(range(900).map((id) => [`k${id}`, "1,2"])) }];
  for (const { mode, size, seed } of fc.sample(step, { seed: 3, numRuns: 16, unbiased: true })) {
    const before = history[history.length - 1].rows;
    if (mode === "revert") {
      if (history.length > 1) await server.revert(history.pop()?.id);
      continue;
    }
    const isWhole = mode === "SYNC" || mode === "REPLACE";
    const record = fc.tuple(fc.nat(1200), fc.constantFrom(1, 1, 1, 3), fc.constantFrom(2, 2, 4));
    const records = fc.sample(record, { seed, numRuns: isWhole ? 1200 : size, unbiased: true });
    const rows = new Map(isWhole ? [] : before);
    for (const [id, a, b] of records) {
      const key = `k${id}`;
      if (mode === "DELETE") rows.delete(key);
      else if (mode === "partial") rows.set(key, `${a},${rows.get(key)?.split(",")[1] ?? null}`);
      else if (mode === "UPSERT" || !rows.has(key)) rows.set(key, `${a},${b}`);
    }
    const lines = records.map(([id, a, b]) => `k${id},${a},${mode === "partial" ? "" : `${b},`}${NOTE}\n`);
    const options = { mode: mode === "partial" ? "UPSERT" : mode, force: true, maxRejected: 2000 };
    const header = mode === "partial" ? "id,a,note\n" : "id,a,b,note\n";
    const result = await server.upload(header + lines.join(""), undefined, options);
    if (result.error?.code === "NO_VALID_ROWS") continue;
    expect(result).toMatchObject({
      error: null,
      insertedCount: [...rows.keys()].filter((key) => !before.has(key)).length,
      updatedCount: [...rows].filter(([key, row]) => before.has(key) && before.get(key) !== row).length,
      deletedCount: [...before.keys()].filter((key) => !rows.has(key)).length,
    });
    const live = await runSql(server.database, "select id, a, b from stock");
    expect(live.map(({ id, a, b }) => [id, `${a},${b}`]).sort()).toEqual([...rows].sort());
    expect(await server.count()).toBe(rows.size);
    history.push({ id: result.id, rows });
  }
}, 120_000);
