import { expect, test } from "vitest";
import { until } from "../../support/api.js";
import { countStored, runSql } from "../../support/database.js";
import { csv, FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";
import { addStandby, caughtUp, startLink, startPrimary } from "./cluster.js";

const exported = async (server) =>
  (await (await server.get("/export.csv?provider=acme")).text()).trim().split("\n").length - 1;

test("rows and exports come from a standby that is current, and else from the primary", async () => {
  const primary = await startPrimary(["shared_preload_libraries=pg_stat_statements"]);
  await runSql(primary.url, "create extension pg_stat_statements");
  const standby = await addStandby(primary, "async");
  const link = await startLink(standby);
  const settings = { ...FEEDS, readDatabase: standby.url.replace(`:${standby.port}`, `:${link.port}`) };
  const [one, other] = [
    await startServer(settings, { database: primary.url }),
    await startServer(settings, { database: primary.url }),
  ];

  /** Reads every row in both ways, and gives the servers that were asked for rows. */
  async function servedBy(count: number, nodes = { primary, standby }) {
    for (const { url } of Object.values(nodes)) await runSql(url, "select pg_stat_statements_reset()");
    expect(await other.values({ provider: "acme" })).toHaveLength(count);
    expect(await exported(other)).toBe(count);
    const names: string[] = [];
    for (const [name, { url }] of Object.entries(nodes))
      if (
        await countStored(url, "pg_stat_statements where query like '%intake_rows_1%' and query not like '%pg_stat%'")
      )
        names.push(name);
    return names.join();
  }

  await one.upload(csv(3), "acme");
  await until(async () => caughtUp(primary, standby).then(async () => (await servedBy(3)) === "standby"));

  await runSql(standby.url, "select pg_wal_replay_pause()");
  const second = await one.upload(csv(2, 3), "acme");
  expect(await servedBy(5)).toBe("primary");
  await runSql(standby.url, "select pg_wal_replay_resume()");
  await until(async () => (await servedBy(5)) === "standby");
  await runSql(standby.url, "select pg_wal_replay_pause()");
  await one.revert(second.id);
  expect(await servedBy(3)).toBe("primary");
  await runSql(standby.url, "select pg_wal_replay_resume()");

  for (let round = 1; round <= 30; round++) {
    await one.upload(csv(1, 100 + round), "acme");
    expect(await other.values({ provider: "acme" })).toHaveLength(3 + round);
  }

  link.isSilent = true;
  expect(await servedBy(33)).toBe("primary");
  link.isSilent = false;
  await until(async () => (await servedBy(33)) === "standby");
  await standby.crash();
  expect(await servedBy(33, { primary })).toBe("primary");
  expect(await (await startServer(settings, { database: primary.url })).values({ provider: "acme" })).toHaveLength(33);
  expect(other.logs).toContainEqual(expect.objectContaining({ level: "warn", text: "standby passed over" }));
});

test("a standby of another database is never read", async () => {
  const [primary, stranger] = [await startPrimary(), await startPrimary()];
  await (await startServer(FEEDS, { database: stranger.url })).upload(csv(7), "acme");
  const server = await startServer({ ...FEEDS, readDatabase: stranger.url }, { database: primary.url });
  await server.upload(csv(2), "acme");
  expect(await exported(server)).toBe(2);
  expect(server.logs).toContainEqual(expect.objectContaining({ cause: "It holds another database" }));
});
