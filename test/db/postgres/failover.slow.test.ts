import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { until } from "../../support/api.js";
import { countStored, runSql, tempFolder } from "../../support/database.js";
import { csv, FEEDS, HEADER, seeded } from "../../support/feeds.js";
import { applyKeyed, type Line, type Rows } from "../../support/model.js";
import { hasPgBouncer, startPgBouncer } from "../../support/postgres.js";
import { spawnServer, startServer } from "../../support/server.js";
import { addStandby, caughtUp, promote, startLink, startPrimary, urlOf } from "./cluster.js";

const SEED = Number(process.env.TEST_SEED ?? 1);
const KILLS = Number(process.env.TEST_KILLS ?? 4);
const PROVIDERS = ["p0", "p1", "p2", "p3"];
/** A file that is unlike the one before lands with a warning. */
const plain = (status: string) => (status === "WARNED" ? "SUCCEEDED" : status);

interface Sent {
  readonly name: string;
  readonly provider: string;
  readonly mode: string;
  readonly lines: Line[];
  /** The status that its sender was told, or the code of the error. */
  answer?: string;
}

/** A follower's copy of the rows, kept up from the change feed. */
async function follow(server, copy: { rows: Set<string>; after?: string }) {
  const feed = `query ($after: String) { changes(dataset: "stock", first: 1000, after: $after) {
    nodes { before { id } after { id } } pageInfo { hasNextPage endCursor } } }`;
  for (let hasMore = true; hasMore; ) {
    const { nodes, pageInfo } = (await server.query(feed, { after: copy.after })).changes;
    for (const { before, after } of nodes) {
      if (before) expect(copy.rows.delete(before.id)).toBe(true);
      if (after) copy.rows.add(after.id);
    }
    [copy.after, hasMore] = [pageInfo.endCursor, pageInfo.hasNextPage];
  }
}

test("the primary is killed again and again under two servers' load, and the rows are the model's", async () => {
  const random = seeded(SEED);
  let primary = await startPrimary();
  let standby = await addStandby(primary, "sync");
  const database = urlOf(primary, standby);
  const settings = {
    datasets: { stock: FEEDS.datasets.stock },
    providers: Object.fromEntries(["default", ...PROVIDERS].map((name) => [name, { dataset: "stock" }])),
    keepImports: 10_000,
    jobs: { spoolDir: tempFolder() },
  };
  const servers = [await spawnServer(settings, { database }), await spawnServer(settings, { database })];
  const sent: Sent[] = [];
  let isLoading = true;

  async function send(provider: string, own: () => number) {
    const pick = <T>(list: T[]) => list[Math.floor(own() * list.length)];
    while (isLoading) {
      const from = Math.floor(own() * 300);
      const lines = Array.from({ length: pick([5, 50, 400]) }, (_, at) => ({
        path: [`k${from + at}`],
        value: Math.floor(own() * 3),
      }));
      const one: Sent = { name: `${sent.length}.csv`, provider, mode: pick(["REPLACE", "UPSERT", "SYNC"]), lines };
      sent.push(one);
      const text = HEADER + lines.map(({ path, value }) => `${path[0]},${value},\n`).join("");
      const options = { mode: one.mode, force: true, background: own() < 0.3 };
      const answer = pick(servers).upload(text, provider, options, one.name);
      one.answer = await answer.then(
        ({ status }) => plain(status),
        ({ code }) => code,
      );
      if (one.answer === "UNAVAILABLE") await setTimeout(100);
    }
  }
  const senders = PROVIDERS.map((provider, at) => send(provider, seeded(SEED * 10 + at)));
  const copy = { rows: new Set<string>() };
  const seconds: number[] = [];
  try {
    for (let kill = 0; kill < KILLS; kill++) {
      const mark = sent.length;
      await until(() => sent.slice(mark).filter(({ answer }) => answer === "SUCCEEDED").length > 5, 60_000);
      await follow(servers[kill % 2], copy);
      await setTimeout(random() * 500);
      await primary.crash();
      // The senders may all be in the middle of an upload, so a new request is made here.
      await expect(servers[kill % 2].upload(csv(1), "p0")).rejects.toMatchObject({ code: "UNAVAILABLE" });
      await setTimeout(random() * 3000);
      await promote(standby);
      const promoted = performance.now();
      for (const server of servers) await until(async () => (await server.get("/health")).ok, 15_000);
      seconds.push((performance.now() - promoted) / 1000);
      // Until the next standby is synchronous, nothing is killed.
      [primary, standby] = [standby, await addStandby(standby, "sync", primary.port)];
    }
  } finally {
    isLoading = false;
  }
  await Promise.all(senders);
  await until(
    async () => (await countStored(primary.url, "intake_imports where status in ('QUEUED', 'RUNNING')")) === 0,
    60_000,
  );

  const records = await runSql(
    primary.url,
    "select status, report::json -> 'files' -> 0 ->> 'name' as name from intake_imports order by published_seq",
  );
  const landed = records.filter(({ status }) => plain(status) === "SUCCEEDED").map(({ name }) => name);
  for (const { name, answer } of sent) {
    expect(["SUCCEEDED", "QUEUED", "RUNNING", "FAILED", "UNAVAILABLE", "CANCELLED"]).toContain(answer);
    const status = plain(records.find((record) => record.name === name)?.status);
    if (answer === "SUCCEEDED" || answer === "FAILED") expect(status, name).toBe(answer);
    // A job is cancelled if a later file of the whole stock lands first.
    if (answer === "QUEUED" || answer === "RUNNING") expect(["SUCCEEDED", "CANCELLED"], name).toContain(status);
  }
  const model = new Map<string, Rows>(PROVIDERS.map((provider) => [provider, new Map()]));
  for (const name of landed) {
    const { provider, lines, mode } = sent[Number.parseInt(name, 10)];
    model.set(provider, applyKeyed(model.get(provider) as Rows, lines, mode, false).rows);
  }
  for (const [provider, rows] of model)
    for (const server of servers)
      expect((await server.values({ provider })).map(({ Id, Count }) => [Id, Count]).sort()).toEqual([...rows].sort());
  await follow(servers[0], copy);
  expect([...copy.rows].sort()).toEqual((await servers[1].rows()).map(({ id }) => id).sort());
  await until(async () => (await countStored(primary.url, "intake_runs")) === 0);
  expect(
    await countStored(primary.url, "intake_rows_1 where _id / 10000000000 not in (select run_id from intake_parts)"),
  ).toBe(0);
  if (process.env.TEST_LOG) console.info({ sent: sent.length, landed: landed.length, seconds });
});

test("a primary that goes silent is left, and is not gone back to when it returns", async () => {
  const primary = await startPrimary();
  const standby = await addStandby(primary, "async");
  const link = await startLink(primary);
  const database = urlOf(link, standby);
  const server = await startServer(FEEDS, { database });
  await server.upload(csv(3), "acme");
  await caughtUp(primary, standby);
  link.isSilent = true;
  const stuck = server.count({ provider: "acme" }).catch(({ code }) => code);
  await promote(standby);
  const promoted = performance.now();
  await until(async () => (await server.upload(csv(2), "bolt").catch(() => ({}))).status === "SUCCEEDED", 15_000);
  expect(performance.now() - promoted).toBeLessThan(15_000);
  if (process.env.TEST_LOG) console.info({ seconds: (performance.now() - promoted) / 1000 });
  expect(await stuck).toBe("UNAVAILABLE");

  link.isSilent = false;
  const later = await startServer(FEEDS, { database });
  expect(await later.count({ dataset: "items" })).toBe(5);
});

test.runIf(hasPgBouncer)("behind a pooler, one address that moves to the new primary is enough", async () => {
  const primary = await startPrimary();
  const standby = await addStandby(primary, "sync");
  const link = await startLink(primary);
  const pooler = await startPgBouncer(urlOf(link).split("?")[0]);
  onTestFinished(() => pooler.stop());
  const server = await startServer({ ...FEEDS, pool: { waitSeconds: 3 } }, { database: pooler.url });
  await server.upload(csv(3), "acme");
  await primary.crash();
  const asked = performance.now();
  await expect(server.count({ provider: "acme" })).rejects.toMatchObject({ code: "UNAVAILABLE" });
  // PgBouncer itself would give up after two minutes.
  expect(performance.now() - asked).toBeLessThan(60_000);
  await promote(standby);
  link.node = standby;
  await until(async () => (await server.upload(csv(2), "bolt").catch(() => ({}))).status === "SUCCEEDED");
  expect(await server.count({ dataset: "items" })).toBe(5);
});
