import { expect, test } from "vitest";
import { until } from "../../support/api.js";
import { countStored } from "../../support/database.js";
import { BULK, csv, records } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";
import { cleared, gated, WAIT } from "../../support/staging.js";
import { addStandby, caughtUp, configure, promote, startLink, startPrimary, urlOf } from "./cluster.js";

test("a lost commit is looked into, and after a failover to a standby that lagged, no import lands in part", async () => {
  const primary = await startPrimary();
  const standby = await addStandby(primary, "async");
  const link = await startLink(primary);
  const gate = gated();
  const server = await startServer(gate.settings, { database: urlOf(standby, link) });

  link.loses = { what: "answer", after: "SUCCEEDED" };
  expect((await server.upload(csv(3), "default")).status).toBe("SUCCEEDED");
  expect(link.loses).toBeUndefined();
  link.loses = { what: "commit", after: "SUCCEEDED" };
  expect(await server.upload(csv(4), "default")).toMatchObject({ status: "FAILED", error: { code: "STORAGE_FAILED" } });
  expect(await server.count({ provider: "default" })).toBe(3);

  const job = await server.upload(csv(5) + WAIT, "acme", { background: true });
  await gate.reached();
  const upload = server.beginUpload("default", {});
  await upload.write(BULK);
  await until(async () => (await countStored(primary.url)) > 3);
  await caughtUp(primary, standby);
  await configure(standby, "primary_conninfo", "");
  await until(async () => (await countStored(primary.url, "pg_stat_replication")) === 0);
  await upload.write(records(12_000, 12_000, "y".repeat(200)));
  await until(async () => (await countStored(primary.url)) > 15_000);
  await until(async () => (await countStored(primary.url, "pg_stat_progress_copy")) === 0);
  await primary.crash();
  await expect(server.count({ provider: "default" })).rejects.toMatchObject({ status: 503, code: "UNAVAILABLE" });
  await promote(standby);
  await until(async () => (await server.get("/health")).ok);

  expect(await upload.end()).toMatchObject({ status: "FAILED", error: { code: "STORAGE_FAILED" } });
  gate.open();
  expect(await server.ended(job.id)).toMatchObject({ status: "SUCCEEDED", rowCount: 6 });
  await cleared({ database: standby.url }, 9);
});
