import { appendFileSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { csv, FEEDS, HEADER, records } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { gated, reaches, stageUpload, WAIT } from "../support/staging.js";

const REPLACE = { mode: "REPLACE" };
const ids = async (server) => (await server.values({ provider: "acme" })).map(({ Id }) => Id);

test("a slow background stock does not overwrite the newer upload that comes meanwhile", async () => {
  const gate = gated();
  const server = await startServer(gate.settings, gate);
  const old = await server.upload(csv(1) + WAIT, "acme", { ...REPLACE, background: true });
  await gate.reached();
  const newer = server.upload(csv(2, 7), "acme", REPLACE);
  await until(async () => (await server.imports())[0].recordCount === 2);
  gate.open();
  expect(await newer).toMatchObject({ status: "SUCCEEDED", deletedCount: 2 });
  expect((await server.ended(old.id)).status).toBe("SUCCEEDED");
  expect(await ids(server)).toEqual(["k7", "k8"]);
});

test("a keyed upload waits for the jobs that were accepted before it", async () => {
  const gate = gated({ concurrency: 1 });
  const server = await startServer(gate.settings, gate);
  await server.upload(csv(1) + WAIT, "bolt", { background: true });
  await gate.reached();
  await server.upload(`${HEADER}k,1,older\n`, "keyed", { mode: "UPSERT", background: true });
  const newer = server.upload(`${HEADER}k,1,newer\n`, "keyed", { mode: "UPSERT" });
  await until(async () => (await server.imports()).length === 3);
  await reaches(server, "3", "RUNNING");
  gate.open();
  expect(await newer).toMatchObject({ updatedCount: 1 });
  expect(await server.values({ provider: "keyed" })).toEqual([{ Id: "k", Count: 1, Note: "newer" }]);
});

test("an upload that is slow, but moves, keeps its place, on its way to the queue too", async () => {
  const race = async (background: boolean) => {
    const server = await startServer(FEEDS);
    const slow = server.beginUpload("keyed", { mode: "UPSERT", background });
    await slow.write(`${HEADER}k,1,older
${records(10_000)}`);
    await until(async () => (await server.imports()).length);
    const newer = server.upload(
      `${HEADER}k,1,newer
`,
      "keyed",
      { mode: "UPSERT" },
    );
    for (let part = 1; part <= 25; part++) await slow.write(records(500, 10_000 * part)).then(() => setTimeout(100));
    expect(await server.ended((await slow.end()).id)).toMatchObject({ status: "SUCCEEDED" });
    expect(await newer).toMatchObject({ updatedCount: 1 });
  };
  await Promise.all([false, true].map(race));
});

test("a stalled stock holds nobody up, and is superseded by the one that passed it", async () => {
  const server = await startServer(FEEDS);
  const stalled = await stageUpload(server, "acme", REPLACE);
  expect(await server.upload(csv(2, 7), "acme", REPLACE)).toMatchObject({ status: "SUCCEEDED" });
  expect(await stalled.end()).toMatchObject({ status: "CANCELLED", error: { code: "SUPERSEDED" } });
  expect(await ids(server)).toEqual(["k7", "k8"]);
});

test.for([
  ["grows", (path: string) => appendFileSync(path, "more,1,x\n")],
  [
    "is rewritten at the same size and time",
    (path: string) => {
      writeFileSync(path, readFileSync(path, "utf8").replace("k0", "K0"));
      utimesSync(path, 1000, 1000);
    },
  ],
])("a file on disk that %s while it is read fails", async ([, change]) => {
  const gate = gated();
  // It is long enough that its end is not read before the gate opens.
  const files = { "a.csv": HEADER + WAIT + csv(3000, 0, "x".repeat(1000)).slice(HEADER.length) };
  const server = await startServer({ ...gate.settings, importRoot: "." }, { ...gate, files });
  const path = join(server.folder, "a.csv");
  utimesSync(path, 1000, 1000);
  const loading = server.query(
    'mutation { importFiles(paths: ["a.csv"], provider: "acme") { status error { code } } }',
  );
  await gate.reached();
  change(path);
  gate.open();
  expect((await loading).importFiles).toEqual({ status: "FAILED", error: { code: "FILE_CHANGED" } });
  expect(await ids(server)).toEqual([]);
});
