import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored, runSql } from "../support/database.js";
import { BULK, csv, FEEDS, records } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { cleared, gated, reaches, spooled, stageUpload, WAIT } from "../support/staging.js";
import { subscribe } from "../support/wire.js";

const background = { background: true };

test("jobs keep to the concurrency, and one provider's run in the order in which they came", async () => {
  const gate = gated({ concurrency: 2 });
  const server = await startServer(gate.settings, gate);
  const first = await server.upload(csv(1) + WAIT, "acme", background);
  expect(first).toMatchObject({ status: "QUEUED", totalBytes: (csv(1) + WAIT).length, sha256: expect.any(String) });
  const second = await server.upload(csv(3), "acme", { ...background, mode: "REPLACE" });
  const other = await server.upload(csv(1) + WAIT, "bolt", background);
  const third = await server.upload(csv(1), "keyed", background);
  await reaches(server, other.id, "RUNNING");
  expect((await server.imports()).map(({ status }) => status)).toEqual(["QUEUED", "RUNNING", "QUEUED", "RUNNING"]);
  gate.open();
  for (const { id } of [first, second, other, third]) expect((await server.ended(id)).status).toBe("SUCCEEDED");
  expect(await server.count({ provider: "acme" })).toBe(3);
  await until(() => spooled(server).length === 0);
});

test.for(["SIGKILL", "SIGTERM"])("jobs that were accepted run from their start after %s", async (signal) => {
  const gate = gated();
  const first = await spawnServer(gate.settings, gate);
  const running = await first.upload(`${BULK}bad,x,y\n${WAIT}`, "acme", background);
  const queued = await first.upload(csv(2), "acme", background);
  await gate.reached();
  await first.stop(signal);
  gate.open();

  const second = await startServer(gate.settings, first);
  const ended = await second.ended(running.id);
  expect(ended).toMatchObject({ status: "WARNED", rowCount: 12_001, rejectedCount: 1 });
  expect(ended.messages.nodes).toHaveLength(1);
  expect(await second.ended(queued.id)).toMatchObject({ status: "SUCCEEDED" });
  await cleared(second, 12_003);
});

test("a job that has outlived five servers fails, since it may be what kills them", async () => {
  const gate = gated();
  const first = await spawnServer(gate.settings, gate);
  const { id } = await first.upload(csv(1) + WAIT, "acme", background);
  await reaches(first, id, "RUNNING");
  await first.stop("SIGKILL");
  await runSql(first.database, "update intake_imports set attempts = 5");
  const second = await startServer(gate.settings, first);
  expect(await second.findImport(id)).toMatchObject({ status: "FAILED", error: { code: "INTERRUPTED" } });
  expect(spooled(second)).toEqual([]);
});

test("progress and messages can be read while an import runs, and a subscription follows it to the end", async () => {
  const server = await startServer(FEEDS);
  const upload = await stageUpload(server);
  const { events, done } = await subscribe(server, upload.id);
  await upload.write(`bad,x,y\n${records(20_000)}`);
  const seen = await until(async () => {
    const found = await server.findImport(upload.id);
    return found.rejectedCount > 0 && found.messages.nodes.length > 0 && found;
  });
  expect(seen).toMatchObject({ status: "RUNNING", messages: { nodes: [{ code: "BAD_VALUE", line: 12_002 }] } });
  await until(() => events.some(({ status, processedBytes }) => status === "RUNNING" && processedBytes > BULK.length));
  await upload.end();
  expect((await done).at(-1)).toMatchObject({ status: "WARNED", rowCount: 32_000 });
});

test("cancelling stops a stalled upload, and one that has ended cannot be cancelled", async () => {
  const server = await startServer(FEEDS);
  const upload = await stageUpload(server);
  expect(await server.cancel(upload.id)).toMatchObject({ status: "CANCELLED", rowCount: 0 });
  expect(await countStored(server.database)).toBe(0);
  expect(await upload.result).toMatchObject({ status: "CANCELLED" });
  const { id } = await server.upload(csv(1), "acme");
  await expect(server.cancel(id)).rejects.toMatchObject({ code: "CONFLICT" });
});

test("a keyed upload fails if its sender leaves after the last byte, before the answer", async () => {
  const gate = gated();
  const keyed = { ...gate.settings.providers.keyed, transform: gate.settings.providers.acme.transform };
  const server = await startServer({ ...gate.settings, providers: { ...gate.settings.providers, keyed } }, gate);
  const upload = server.beginUpload("keyed");
  await upload.write(csv(3) + WAIT);
  upload.end().catch(() => {});
  await gate.reached();
  upload.drop();
  expect(await server.ended("1")).toMatchObject({ status: "FAILED", error: { code: "INTERRUPTED" } });
});

test("cancelling a queued or running job leaves nothing, and lets the next one run", async () => {
  const gate = gated();
  const server = await startServer(gate.settings, gate);
  const running = await server.upload(BULK + WAIT, "acme", background);
  const queued = await server.upload(csv(2), "acme", background);
  const next = await server.upload(csv(3), "acme", background);
  await gate.reached();
  for (const { id } of [queued, running]) expect((await server.cancel(id)).status).toBe("CANCELLED");
  expect((await server.ended(next.id)).status).toBe("SUCCEEDED");
  await cleared(server, 3);
  await until(() => spooled(server).length === 0);
  gate.open();
});
