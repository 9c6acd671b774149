import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored } from "../support/database.js";
import { BULK, csv, FEEDS, HEADER, records } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { cleared, spooled, stageUpload } from "../support/staging.js";

test("rows are staged unseen while the file arrives, and a stalled upload blocks nobody", async () => {
  const server = await startServer(FEEDS);
  const upload = await stageUpload(server);
  expect(await server.count({ provider: "acme" })).toBe(0);
  expect(await countStored(server.database, "items")).toBe(0);
  expect(await server.upload(csv(2), "acme", { mode: "REPLACE" })).toMatchObject({ status: "SUCCEEDED" });
  expect(await upload.end()).toMatchObject({ status: "SUCCEEDED", rowCount: 12_000 });
  expect(await countStored(server.database, "items")).toBe(12_002);
});

test("a stalled keyed upload does not hold its provider's lock", async () => {
  const server = await startServer(FEEDS);
  const stalled = server.beginUpload("keyed", { mode: "UPSERT" });
  await stalled.write(csv(3, 0, "late"));
  await until(async () => (await server.imports()).length === 1);
  expect(await server.upload(csv(2), "keyed")).toMatchObject({ status: "SUCCEEDED" });
  expect(await stalled.end()).toMatchObject({ insertedCount: 1, updatedCount: 2 });
});

test.for([
  ["acme", {}],
  ["keyed", {}],
  ["acme", { background: true }],
])("a dropped upload of %s with %o leaves nothing", async ([provider, options]) => {
  const server = await startServer(FEEDS);
  const upload = server.beginUpload(provider, options);
  await upload.write(BULK);
  const { id } = await until(async () => (await server.imports())[0]);
  upload.drop();
  expect(await server.ended(id)).toMatchObject({ status: "FAILED", error: { code: "INTERRUPTED" } });
  await cleared(server);
  expect(spooled(server)).toEqual([]);
  await until(() => server.logs.some(({ text, status }) => text === "import ended" && status === "FAILED"));
});

test("after kill -9 an answered upload is there, and those under way are gone by the next start", async () => {
  const first = await spawnServer({ ...FEEDS, jobs: { spoolDir: "spool" } });
  const { id } = await stageUpload(first);
  await first.beginUpload("bolt", { background: true }).write(BULK);
  await until(() => spooled(first).length === 1);
  await first.upload(csv(5), "bolt");
  await first.stop("SIGKILL");

  const second = await startServer(FEEDS, first);
  expect(await second.count({ provider: "bolt" })).toBe(5);
  expect(await countStored(second.database)).toBe(5);
  expect(spooled(second)).toEqual([]);
  expect(await second.findImport(id)).toMatchObject({ status: "FAILED", error: { code: "INTERRUPTED" } });
  expect((await second.imports()).map(({ status }) => status)).toEqual(["SUCCEEDED", "FAILED", "FAILED"]);
});

test("a file three times the server's heap limit loads", { timeout: 180_000 }, async () => {
  const server = await spawnServer(FEEDS, { command: [process.execPath, "--max-old-space-size=48"] });
  const upload = server.beginUpload("acme");
  const megabyte = records(1050, 0, "x".repeat(1000));
  await upload.write(HEADER);
  for (let sent = 0; sent < 144; sent++) await upload.write(megabyte);
  expect(await upload.end()).toMatchObject({ status: "SUCCEEDED", rowCount: 144 * 1050 });
});
