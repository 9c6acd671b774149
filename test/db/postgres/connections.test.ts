import { setTimeout } from "node:timers/promises";
import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { postgresEngine } from "../../../src/db/postgres/engine.js";
import { sameServerCheck } from "../../../src/db/same-server.js";
import { until } from "../../support/api.js";
import { countStored, runSql } from "../../support/database.js";
import { BULK, csv, FEEDS, records } from "../../support/feeds.js";
import { hasPgBouncer, startPgBouncer, startPostgres } from "../../support/postgres.js";
import { spawnServer, startServer } from "../../support/server.js";
import { cleared, stageUpload } from "../../support/staging.js";

// These stop the database and end its sessions, so they have one of their own.
let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres(["fsync=off"]);
});
afterAll(() => postgres.stop());

const STORAGE_FAILED = { status: "FAILED", error: { code: "STORAGE_FAILED", text: expect.stringContaining("lost") } };
const SESSIONS = "pg_stat_activity where application_name = 'csv-intake'";
const COPYING = `${SESSIONS} and state = 'active' and query like 'copy%'`;
const count = (which: string) => countStored(postgres.url, which);
const terminate = (which: string) => runSql(postgres.url, `select pg_terminate_backend(pid) from ${which}`);

async function emptied() {
  await runSql(postgres.url, "drop schema public cascade; create schema public");
  return { database: postgres.url };
}

/** Makes every COPY of rows stand still at its first row, until the returned function is called. */
async function holdCopies() {
  const client = new pg.Client(postgres.url).on("error", () => {});
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`select pg_advisory_lock(1);
    create function hold() returns trigger language plpgsql as
      'begin perform pg_advisory_xact_lock_shared(1); return new; end';
    create trigger hold before insert on intake_rows_1 for each row execute function hold()`);
  return () => client.end();
}

test("stalled uploads hold no connection or transaction", async () => {
  const server = await startServer({ ...FEEDS, pool: { size: 1, writers: 1 } }, await emptied());
  await stageUpload(server);
  await until(async () => (await count(`${SESSIONS} and state <> 'idle'`)) === 0);
  expect(await server.upload(csv(2), "acme")).toMatchObject({ status: "SUCCEEDED" });
  expect(await server.count({ provider: "acme" })).toBe(2);
});

test("more uploads than connections wait their turn, and reads go on", async () => {
  const server = await startServer({ ...FEEDS, pool: { size: 1, writers: 2 } }, await emptied());
  const release = await holdCopies();
  const uploads = Array.from({ length: 12 }, (_, at) => server.upload(csv(100, at), "acme"));
  await until(async () => (await server.imports()).length === 12 && (await count(COPYING)) === 2);
  expect(await server.count({ provider: "acme" })).toBe(0);
  await release();
  await Promise.all(uploads);
  expect(await server.count({ provider: "acme" })).toBe(1200);
});

test("an upload whose rows are slow to be written does not take an earlier one that moves for stalled", async () => {
  const server = await startServer(FEEDS, await emptied());
  const release = await holdCopies();
  const earlier = server.beginUpload("acme", { mode: "REPLACE" });
  await earlier.write(csv(100));
  await until(async () => (await server.imports()).length);
  const later = server.upload(csv(7), "acme", { mode: "REPLACE" });
  for (let part = 1; part <= 30; part++) {
    await earlier.write(records(100, 100 * part)).then(() => setTimeout(100));
    if (part === 25) await release();
  }
  expect(await earlier.end()).toMatchObject({ status: "SUCCEEDED", rowCount: 3100 });
  expect(await later).toMatchObject({ rowCount: 7, deletedCount: 3100 });
});

test.runIf(hasPgBouncer)("a restart is noticed on a pooler's connection that outlasts it", async () => {
  const pooler = await startPgBouncer(postgres.url);
  onTestFinished(() => pooler.stop());
  // A server's background work would lose its connections in the restart.
  const pool = { size: 1, writers: 1, waitSeconds: 15, querySeconds: 15, failoverSeconds: 15 };
  const engine = postgresEngine(pooler.url, { pool, jobs: { leaseSeconds: 30 } });
  onTestFinished(() => engine.close());
  const check = await sameServerCheck(engine);
  await check(engine.write);
  await postgres.pause();
  await postgres.resume();
  await expect(check(engine.write)).rejects.toThrow("restarted or failed over");
});

test("a connection killed in mid-COPY, or a restart, fails that import alone, and logs no password", async () => {
  const server = await spawnServer(FEEDS, await emptied());
  await server.upload(csv(3), "bolt");
  await holdCopies();

  const killed = server.upload(BULK, "acme");
  await until(() => count(COPYING));
  await until(() => terminate(COPYING).then(() => Promise.race([killed, false])));
  expect(await killed).toMatchObject(STORAGE_FAILED);

  const restarted = server.upload(BULK, "acme");
  await until(() => count(COPYING));
  await postgres.pause();
  expect((await server.get("/health")).status).toBe(503);
  await expect(server.count({ provider: "bolt" })).rejects.toMatchObject({ status: 503, code: "UNAVAILABLE" });
  await postgres.resume();
  expect(await restarted).toMatchObject(STORAGE_FAILED);
  expect((await server.ended((await restarted).id)).status).toBe("FAILED");
  await cleared(server, 3);
  expect(await server.upload(csv(2), "acme")).toMatchObject({ status: "SUCCEEDED" });
  expect(server.output()).not.toContain("secret-word");
});

test("connections that die at any moment never end the process, nor leave part of a file", async () => {
  const server = await spawnServer(FEEDS, await emptied());
  const text = csv(6000, 0, "x".repeat(200));
  for (let round = 0; round < Number(process.env.TEST_KILLS ?? 5); round++) {
    const settled = Promise.allSettled([
      server.upload(text, "acme", { force: true }),
      server.get("/export.csv?provider=acme").then((answer) => answer.text()),
    ]);
    await setTimeout((round * 37) % 200);
    await terminate(SESSIONS);
    await settled;
  }
  await until(async () => (await server.get("/health")).ok && (await count("intake_runs")) === 0);
  await cleared(server, 6000 * (await count("intake_imports where status = 'SUCCEEDED'")));
});

test("a database that cannot be used stops the start with the cause, and without the password", async () => {
  const { database } = await emptied();
  for (const [given, cause] of [
    [database.replace("secret-word", "secret-wrong"), /authentication failed/],
    [`${database}?options=-c default_transaction_read_only=on`, /read-only/],
    [database.replace(/:\d+\//, ":port/"), /Invalid URL/],
  ]) {
    const error = await startServer(FEEDS, { database: given }).catch((thrown) => thrown);
    expect(error.message).toMatch(cause);
    expect(error.stack).not.toContain("secret");
  }
});
