import { sql } from "kysely";
import { expect, test } from "vitest";
import { DiskRoom } from "../../src/files/disk-room.js";
import { until } from "../support/api.js";
import { engine as engineName } from "../support/database.js";
import { FeedCopy } from "../support/feed-copy.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";

const SCAN = 'rows(dataset: "items", where: { column: "Note", op: CONTAINS, value: "endless" }) { totalCount }';
const aliases = (count: number, field: string) => `{ ${Array.from({ length: count }, (_, at) => `a${at}: ${field}`)} }`;

/** Makes each search for "endless" a query that never ends by itself, and counts those that are running. */
function withEndlessScans(server) {
  const { engine } = server.app.services.store;
  const { lists } = engine;
  const endless = sql`with recursive t (_id) as (select cast(1 as bigint) union all select _id + 1 from t)
    select count(*) from t where ${engine.dialect.stoppable}`;
  const scans = { running: 0, most: 0 };
  engine.lists = (query, ...rest) => {
    if (!query.compile(engine.read).parameters.includes("endless")) return lists(query, ...rest);
    scans.most = Math.max(scans.most, ++scans.running);
    return lists(endless, ...rest).finally(() => scans.running--);
  };
  return scans;
}

test("scans have a price in the query cost, and lookups by key do not", async () => {
  const { query } = await startServer(FEEDS);
  for (const text of [
    aliases(250, SCAN),
    aliases(250, 'items(where: { note: { contains: "a" } }) { totalCount }'),
    aliases(50, 'aggregate(dataset: "items") { truncated }'),
    aliases(19, 'profile(dataset: "items") { rowCount }'),
  ])
    await expect(query(text)).rejects.toMatchObject({ status: 400, message: expect.stringContaining("queryCost") });
  await query(aliases(45, 'stock(where: { id: { eq: "a" } }) { totalCount }'));
  await query(aliases(45, 'rows(dataset: "stock", where: { column: "Id", op: IN, value: ["a"] }) { totalCount }'));
});

test("scans leave connections to other callers, and stop when their clients leave", async () => {
  const server = await startServer({ ...FEEDS, pool: { size: 4 } });
  await server.upload(csv(3));
  const scans = withEndlessScans(server);
  const clients = new AbortController();
  const ask = () =>
    server
      .get(`/graphql?${new URLSearchParams({ query: aliases(10, SCAN) })}`, { signal: clients.signal })
      .catch(() => {});
  void ask();
  await until(() => scans.running === 2);
  expect([(await server.page({ dataset: "items" })).nodes.length, scans.most]).toEqual([3, 2]);
  void Promise.all([ask(), ask()]);
  await until(() => scans.running === 3);
  expect([(await server.page({ dataset: "items" })).nodes.length, scans.most]).toEqual([3, 3]);
  clients.abort();
  await until(() => scans.running === 0);
});

// On PostgreSQL these bound every statement, so the short times here could fail the start on a busy machine.
test.runIf(engineName === "sqlite")("querySeconds and waitSeconds hold for SQLite", async () => {
  const hasty = await startServer({ ...FEEDS, pool: { querySeconds: 0.1 } });
  withEndlessScans(hasty);
  await expect(hasty.query(`{ ${SCAN} }`)).rejects.toThrow("took too long");

  const { engine } = (await startServer({ ...FEEDS, pool: { size: 1, waitSeconds: 0.1 } })).app.services.store;
  await engine.read.connection().execute(async () => {
    await expect(engine.lists(sql`select 1`, "read")).rejects.toMatchObject({ code: "POOL_BUSY" });
  });
});

test("pages of large rows end early and miss nothing, and a sorted export counts against spoolSize", async () => {
  const server = await startServer({ ...FEEDS, limits: { spoolSize: "2 MB" } });
  const { id } = await server.upload(csv(12, 0, "x".repeat(900_000)));
  const {
    rows,
    changes,
    aggregate,
    import: own,
  } = await server.query(`{ rows(dataset: "items") { ...R } changes { ...C }
    import(id: ${id}) { changes { ...C } } aggregate(dataset: "items", groupBy: ["Id", "Note"]) { truncated } }
    fragment R on RowConnection { pageInfo { hasNextPage } } fragment C on ChangeConnection { pageInfo { hasNextPage } }`);
  expect([...[rows, changes, own.changes].map(({ pageInfo }) => pageInfo.hasNextPage), aggregate.truncated]).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect((await new FeedCopy().catchUp(server)).length).toBe(12);
  expect((await server.rows({ dataset: "items" })).length).toBe(12);

  const sorted = await server.get(`/export.csv?dataset=items&orderBy=${encodeURIComponent('[{"column":"Count"}]')}`);
  expect(await sorted.json()).toMatchObject({ errors: [{ message: expect.stringContaining("spoolSize") }] });
  expect(DiskRoom.of(server.app.services.spool.folder).used).toBe(0);
});

test("a page of long JSON ends sooner than one of the same text", async () => {
  const cell = `[${"0,".repeat(250_000)}0]`;
  const lengths = [];
  for (const type of ["text", "json"]) {
    const server = await startServer({ datasets: { things: { columns: ["id", { name: "body", type }] } } });
    await server.upload(`id,body\n${`1,"${cell}"\n`.repeat(8)}`);
    lengths.push((await server.page({ dataset: "things" })).nodes.length);
    expect((await server.rows({ dataset: "things" })).length).toBe(8);
  }
  expect(lengths[0]).toBe(8);
  expect(lengths[1]).toBeLessThanOrEqual(5);
});

test("records that wait for evidence count against spoolSize", async () => {
  const columns = [{ name: "Day", type: "date" }, "Note"];
  const server = await startServer({ datasets: { days: { columns } }, limits: { spoolSize: "1 MB" } });
  const { status, error } = await server.upload(`${`01/02/2024,${"x".repeat(500)}\n`.repeat(12_000)}25/02/2024,x\n`);
  expect([status, error.code, error.text]).toEqual(["FAILED", "LIMIT_EXCEEDED", expect.stringContaining("spoolSize")]);
  expect(DiskRoom.of(server.app.services.spool.folder).used).toBe(0);
});
