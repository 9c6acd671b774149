import { execFileSync } from "node:child_process";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test, vi } from "vitest";
import { until } from "../../support/api.js";
import { BULK, csv, FEEDS, records } from "../../support/feeds.js";
import { spawnServer, startServer } from "../../support/server.js";
import { cleared, spooled, stageUpload } from "../../support/staging.js";

const MB = 1024 * 1024;
const STORAGE_FAILED = { status: "FAILED", error: { code: "STORAGE_FAILED" } };
const megabytes = (count: number) => csv(count * 1000, 0, "x".repeat(1000));
const isHealthy = async ({ get }) => (await get("/health")).ok;

const disk = vi.hoisted(() => ({ free: undefined }));
vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, statfsSync: (path) => ({ ...fs.statfsSync(path), ...disk.free?.(path) }) };
});

test.runIf(process.platform === "linux")("a write past a file size limit fails its import alone", async () => {
  const server = await spawnServer(FEEDS);
  await server.upload(csv(3), "bolt");
  execFileSync("prlimit", [`--pid=${server.child.pid}`, `--fsize=${4 * MB}`]);
  for (const [provider, options] of [["acme"], ["keyed"], ["acme", { background: true }]])
    expect(await server.upload(megabytes(6), provider, options)).toMatchObject(STORAGE_FAILED);
  await cleared(server, 3);
  expect(spooled(server)).toEqual([]);
  expect(await server.upload(csv(2000), "acme")).toMatchObject({ status: "SUCCEEDED" });
  expect(await isHealthy(server)).toBe(true);
});

test("rows leave the last of a disk free, so that those of a failed import can make room again", async () => {
  const server = await startServer(FEEDS);
  const left = (path: string) => 22 * MB - statSync(path).size - statSync(`${path}-wal`).size;
  disk.free = (path) => path === server.database && { bsize: 1, bavail: left(path) };
  expect(await server.upload(megabytes(25), "acme")).toMatchObject(STORAGE_FAILED);
  await cleared(server);
  expect(left(server.database)).toBeGreaterThan(8 * MB);
  expect(await server.upload(megabytes(2), "acme")).toMatchObject({ status: "SUCCEEDED" });
});

test("threads that die are replaced, and an upload lands whole or not at all", async () => {
  const killer = `const workers = [];
    process.on("worker", (worker) => workers.push(worker));
    process.on("SIGUSR2", async () => {
      await Promise.all(workers.splice(0).map((worker) => worker.terminate()));
      console.log("threads died");
    });`;
  const command = [process.execPath, "--require", "./killer.cjs"];
  const server = await spawnServer(FEEDS, { command, files: { "killer.cjs": killer } });
  const upload = await stageUpload(server);
  await until(async () => (await server.findImport(upload.id)).processedBytes > BULK.length - 100);
  server.child.kill("SIGUSR2");
  await until(() => server.output().includes("threads died"));
  await upload.write(records(5));
  const { rowCount } = await upload.end();
  expect([0, 12_005]).toContain(rowCount);
  await server.upload(csv(2), "bolt");
  expect(await server.count({ dataset: "items" })).toBe(rowCount + 2);
  await cleared(server, rowCount + 2);
});

test("while another program locks the file, reads go on and writes fail with the cause", async () => {
  const server = await startServer({ ...FEEDS, pool: { waitSeconds: 0.1 } });
  await server.upload(csv(3), "bolt");
  const upload = await stageUpload(server);
  const other = new Database(server.database).exec("begin immediate");
  expect(await upload.end()).toMatchObject(STORAGE_FAILED);
  await expect(server.upload(csv(1), "acme")).rejects.toMatchObject({
    status: 503,
    message: expect.stringContaining("locked"),
  });
  expect(await isHealthy(server)).toBe(false);
  expect(await server.count({ dataset: "items" })).toBe(3);
  other.close();
  expect((await server.ended(upload.id)).status).toBe("FAILED");
  await cleared(server, 3);
  expect(await isHealthy(server)).toBe(true);
});

async function spoiled(spoil: (bytes: Buffer) => unknown) {
  const server = await startServer(FEEDS);
  await server.upload(BULK, "acme");
  await server.close();
  const bytes = readFileSync(server.database);
  spoil(bytes);
  writeFileSync(server.database, bytes);
  return { ...server, bytes };
}

test.for([
  // Root may write any file, but SQLite also takes one with a later write version as read-only.
  ["read-only", (bytes) => bytes.writeUInt8(3, 18)],
  ["damaged", (bytes) => bytes.fill("x", 0, 1000)],
])("a file that is %s stops the start, and is not touched", async ([cause, spoil]) => {
  const place = await spoiled(spoil);
  await expect(startServer(FEEDS, place)).rejects.toThrow(`cannot be opened. The database is ${cause}`);
  expect(readFileSync(place.database).equals(place.bytes)).toBe(true);
});

test("damaged rows fail the query and break the download", async () => {
  const server = await startServer(FEEDS, await spoiled((bytes) => bytes.fill("x", 1.5 * MB, 2 * MB)));
  await expect(server.rows({ provider: "acme" })).rejects.toThrow(/damaged/);
  // It is refused if the fault comes before the first byte, and breaks off if it comes after.
  const download = (answer: Response) => (answer.ok ? answer.text() : Promise.reject(new Error(answer.statusText)));
  await expect(server.get("/export.csv?provider=acme").then(download)).rejects.toThrow();
});
