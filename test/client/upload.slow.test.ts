import { execFile } from "node:child_process";
import { createReadStream, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { attach, createClient, type SendProgress } from "../../src/client/index.js";
import { until } from "../support/api.js";
import { tempFolder } from "../support/database.js";
import { startServer } from "../support/server.js";
import { cars, SETTINGS, stubServer, WITH_TOKENS } from "./fixtures.js";

test("uploads from a File, a path and each kind of stream, with progress", async () => {
  const text = cars(3000);
  const size = Buffer.byteLength(text);
  const server = await startServer(SETTINGS, { files: { "Müller.csv": text } });
  const path = join(server.folder, "Müller.csv");
  const sources = [
    [new File([text], "März.csv"), "März.csv", size],
    [path, "Müller.csv", size],
    [createReadStream(path), "Müller.csv", undefined],
    [new Blob([text]).stream(), "upload.csv", undefined],
    [Readable.from([text]), "upload.csv", undefined],
  ] as const;
  for (const [source, fileName, totalBytes] of sources) {
    const seen: SendProgress[] = [];
    const request = { options: { dryRun: true }, onProgress: (progress: SendProgress) => seen.push(progress) };
    expect(await createClient(server).uploadCsv(source, request)).toMatchObject({ fileName, rowCount: 3000 });
    expect(seen.at(-1)).toEqual({ sentBytes: size, totalBytes });
  }
});

test("sends several files in an operation of the caller's own, whatever their names", async () => {
  const client = createClient(await startServer(SETTINGS));
  const both =
    "mutation ($a: Upload!, $b: Upload!) { a: uploadCsv(file: $a) { rowCount } b: uploadCsv(file: $b) { rowCount } }";
  const files = { a: new Blob([cars(2)]), b: attach(Readable.from([cars(3, "W")]), 'a "b"\r\n\\') };
  expect(await client.request(both, files)).toEqual({ a: { rowCount: 2 }, b: { rowCount: 3 } });
});

test.each(["signal", "source"])("an upload that its %s breaks off stores nothing", async (breaker) => {
  const server = await startServer(SETTINGS);
  const [source, stop, reason] = [new PassThrough(), new AbortController(), new Error("Stop")];
  source.write(cars(5000));
  const upload = createClient(server).uploadCsv(source, { signal: stop.signal });
  const { id } = await until(async () => (await server.imports())[0]);
  if (breaker === "signal") stop.abort(reason);
  else source.destroy(reason);
  await expect(upload).rejects.toBe(reason);
  expect((await server.ended(id)).status).toMatch(/FAILED|CANCELLED/);
  expect(await server.count()).toBe(0);
  expect(source.destroyed).toBe(true);
});

test("a file that is missing gives the file system's error", async () => {
  const server = await startServer(SETTINGS);
  const path = join(server.folder, "missing.csv");
  await expect(createClient(server).uploadCsv(path)).rejects.toMatchObject({ code: "ENOENT" });
  await expect(createClient(server).uploadCsv(createReadStream(path))).rejects.toMatchObject({ code: "ENOENT" });
  expect(await server.count()).toBe(0);
});

test("an early answer stops the sending", async () => {
  // With a key, the file would be received whole before it is read.
  const { url } = await startServer({ ...WITH_TOKENS, datasets: { cars: { columns: ["VIN"] } } });
  const endless = () =>
    new Readable({
      read() {
        this.push("%PDF-1.4\n".repeat(8000));
      },
    });
  const [refused, failed] = [endless(), endless()];
  await expect(createClient({ url }).uploadCsv(refused)).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
  expect((await createClient({ url, token: "admin" }).uploadCsv(failed)).error?.code).toBe("NOT_CSV");
  await until(() => refused.destroyed && failed.destroyed);
});

test.each([
  "path",
  "fs.createReadStream(path)",
  "stream.Readable.toWeb(fs.createReadStream(path))",
  "await fs.openAsBlob(path)",
])("memory is flat for 400 MB from %s", async (source) => {
  const path = join(tempFolder(), "big.csv");
  writeFileSync(path, "");
  truncateSync(path, 400e6);
  const url = await stubServer((request, response) => {
    request.on("end", () => response.end(`{"data":{"uploadCsv":${request.socket.bytesRead}}}`));
    // A client that took no notice of a slow reader would fill up meanwhile.
    setTimeout(() => request.resume(), 200);
  });
  const script = `import fs from "node:fs"; import stream from "node:stream";
      import { createClient } from "csv-intake/client";
      const [, url, path] = process.argv;
      const before = process.memoryUsage.rss();
      let peak = before;
      const onProgress = () => { peak = Math.max(peak, process.memoryUsage.rss()); };
      console.log(JSON.stringify([await createClient({ url }).uploadCsv(${source}, { onProgress }), peak - before]));`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script, url, path]);
  const [received, growth] = JSON.parse(stdout);
  expect(received).toBeGreaterThan(400e6);
  expect(growth).toBeLessThan(150e6);
});
