import { expect, test } from "vitest";
import { DiskRoom } from "../../src/files/disk-room.js";
import { ValueCounts } from "../../src/queries/profile/value-counts.js";
import { tempFolder } from "../support/database.js";
import { csv, FEEDS, seeded } from "../support/feeds.js";
import { startServer } from "../support/server.js";

test("values that do not fit the table are counted exactly all the same, and leave no file", async () => {
  const folder = tempFolder();
  const [counts, random] = [new ValueCounts(folder, 2, 16), seeded(1)];
  const expected = new Map<string, number>();
  for (let at = 0; at < 4000; at++) {
    const [column, text] = [at % 2, String(Math.floor(random() * 500)).repeat(at % 50 === 0 ? 30_000 : 1)];
    counts.add(column, Buffer.from(text));
    if (at % 100 === 0) await counts.flush();
    expected.set(`${column} ${text}`, (expected.get(`${column} ${text}`) ?? 0) + 1);
  }
  const found: [string, number][] = [];
  await counts.drain(
    (column, bytes, start, end, count) => found.push([`${column} ${bytes.subarray(start, end)}`, count]),
    new AbortController().signal,
  );
  expect([found.length, new Map(found), DiskRoom.of(folder).used]).toEqual([expected.size, expected, 0]);
});

test("a profile is worked out once for a state, whoever asks and whatever other providers do", async () => {
  const server = await startServer(FEEDS);
  await server.upload(csv(5), "acme");
  const { engine } = server.app.services.store;
  const { lists } = engine;
  let scans = 0;
  engine.lists = (query, ...rest) => {
    if (/group_concat|string_agg/.test(query.compile(engine.read).sql)) scans++;
    return lists(query, ...rest);
  };
  const ask = async (more = "") =>
    (await server.query(`{ profile(provider: "acme" ${more}) { rowCount } }`)).profile.rowCount;
  expect(await Promise.all([ask(), ask()])).toEqual([5, 5]);
  await server.upload(csv(2), "bolt");
  expect([await ask('columns: ["Note"]'), scans]).toEqual([5, 1]);
  expect(await ask('where: { column: "Count", op: LT, value: 2 }')).toBe(2);
  const { id } = await server.upload(csv(2, 5), "acme");
  expect([await ask(), await ask("asOf: 1")]).toEqual([7, 5]);
  await server.revert(id);
  expect([await ask(), await ask("columns: []")]).toEqual([5, 5]);
});

test("a profile of 900 columns, and of long cells with quotes and line breaks, is right", async () => {
  const columns = Array.from({ length: 900 }, (_, at) => `c${at}`);
  const server = await startServer({ datasets: { wide: { columns } } });
  const long = `"${'a""\n\t'.repeat(100_000)}z"`;
  await server.upload(`${columns}\nb${",".repeat(899)}\n${`${long}${",".repeat(899)}x\n`.repeat(3)}`);
  const { profile } = await server.query(
    "{ profile { columns { nullCount distinctCount topValues { value count } } } }",
  );
  expect([profile.columns[0], profile.columns[899]]).toEqual([
    {
      nullCount: 0,
      distinctCount: 2,
      topValues: [
        { value: `${'a"\n\t'.repeat(100_000)}z`, count: 3 },
        { value: "b", count: 1 },
      ],
    },
    { nullCount: 1, distinctCount: 1, topValues: [{ value: "x", count: 3 }] },
  ]);
});
