import { sql } from "kysely";
import { expect, test } from "vitest";
import { findProviderId } from "../../../src/db/imports/providers.js";
import { runSql } from "../../support/database.js";
import { csv, FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";
import { startLink, startPrimary, urlOf } from "./cluster.js";

const ONE_WRITER = { ...FEEDS, pool: { writers: 1 } };

test("a plan that was kept while a table was small does not go on reading it whole", async () => {
  const { url } = await startPrimary(["autovacuum=off"]);
  const { write } = (await startServer(ONE_WRITER, { database: url })).app.services.store.engine;
  const add = (from: number, to: number) =>
    runSql(url, `insert into intake_providers (key, name) select n, n from generate_series(${from}, ${to}) as n`);
  const counted = sql`select seq_scan from pg_stat_xact_user_tables where relname = 'intake_providers'`;
  const wholeReadsIn = (lookups: number) =>
    write.transaction().execute(async (db) => {
      const before = (await counted.execute(db)).rows[0].seq_scan;
      for (let at = 0; at < lookups; at++) await findProviderId(db, "1");
      return (await counted.execute(db)).rows[0].seq_scan - before;
    });

  await add(1, 2);
  await runSql(url, "analyze intake_providers");
  expect(await wholeReadsIn(10)).toBe(10);
  await add(3, 5000);
  expect(await wholeReadsIn(10)).toBe(10);
  await wholeReadsIn(500);
  expect(await wholeReadsIn(10)).toBe(0);
});

test("a later import sends its last writes together with the commit, and not their SQL again", async () => {
  const link = await startLink(await startPrimary());
  const server = await startServer(ONE_WRITER, { database: urlOf(link) });
  const packetsOf = async (file: string) => {
    const packets: string[] = [];
    link.onSend = (bytes) => packets.push(bytes.toString("latin1"));
    expect((await server.upload(file, "acme")).status).toBe("SUCCEEDED");
    return packets;
  };
  const LEDGER = 'insert into "intake_parts"';
  expect((await packetsOf(csv(3))).filter((packet) => packet.includes(LEDGER))).toEqual([
    expect.stringContaining("commit\0"),
  ]);
  expect((await packetsOf(csv(3, 3))).join()).not.toContain(LEDGER);
  expect(await server.count({ provider: "acme" })).toBe(6);
});
