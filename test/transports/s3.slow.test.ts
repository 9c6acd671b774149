import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AwsClient } from "aws4fetch";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { bucketUrl } from "../../src/feeds/transports/s3.js";
import { cars, openFeeds, serveHttp, startRelay, withInbox } from "../feeds/support.js";
import { freePort, startDaemon } from "../support/daemon.js";
import { findProgram, reportSkipped } from "../support/programs.js";

const MINIO = findProgram(["minio"]);
if (!MINIO) reportSkipped("the tests of S3", "minio was not found.", "REQUIRE_STORES");

const KEY = { accessKeyId: "s3cret-id", secretAccessKey: "s3cret/key+1" };

describe.skipIf(!MINIO)("an inbox on MinIO", () => {
  const admin = new AwsClient({ ...KEY, service: "s3", region: "us-east-1" });
  let port: number;
  let stop: () => Promise<void>;

  async function put(path: string, body = "") {
    const response = await admin.fetch(
      `http://127.0.0.1:${port}/${path.split("/").map(encodeURIComponent).join("/")}`,
      { method: "PUT", body },
    );
    expect(response.status, await response.text()).toBe(200);
  }

  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), "csv-intake-minio-"));
    port = await freePort();
    const env = {
      HOME: folder,
      MINIO_ROOT_USER: KEY.accessKeyId,
      MINIO_ROOT_PASSWORD: KEY.secretAccessKey,
      // It would otherwise ask its makers for a newer version, and open a second port.
      MINIO_UPDATE: "off",
      MINIO_BROWSER: "off",
      MINIO_DRIVE_SYNC: "off",
    };
    const args = ["server", join(folder, "data"), "--address", `127.0.0.1:${port}`];
    const probe = async () => expect((await fetch(`http://127.0.0.1:${port}/minio/health/cluster`)).status).toBe(200);
    const daemon = await startDaemon(MINIO, args, { env, probe, stopSignal: "SIGKILL" });
    stop = () => daemon.stop().then(() => rmSync(folder, { recursive: true, force: true }));
    await put("feeds");
  });
  afterAll(() => stop());

  const settings = (from: string, inbox = {}, at = port) =>
    withInbox({ from, endpoint: `http://127.0.0.1:${at}`, region: "us-east-1", ...KEY, ...inbox });

  test("gives the files of one folder oldest first, whatever their names", async () => {
    const names = ["z.csv", "a b+c&d<é>%41.csv", "it's (1)*?#=.csv"];
    for (const [at, name] of names.entries()) {
      await put(`feeds/acme & co/${name}`, cars(1, `${at}-`));
      await new Promise((later) => setTimeout(later, 5));
    }
    for (const key of ["acme & co/deeper/a.csv", "acme & co/a.csv.part", "acme & company/a.csv"])
      await put(`feeds/${key}`, cars(1));
    const { take } = await openFeeds(settings("s3://feeds/acme & co"));
    expect(await take()).toEqual(names.map((name) => `${name} SUCCEEDED`));
    await put("feeds/acme & co/z.csv", cars(1, "9-"));
    expect(await take()).toEqual(["z.csv SUCCEEDED"]);
    expect(await take()).toEqual([]);
  });

  test("reads past the first page of a listing", async () => {
    const writers = Array.from({ length: 8 }, async (_, writer) => {
      for (let at = writer; at < 1001; at += 8) await put(`feeds/many/other-${at}`);
    });
    await Promise.all([...writers, put("feeds/many/stock.csv", cars(1))]);
    const { take } = await openFeeds(settings("s3://feeds/many/", { files: "*.csv" }));
    expect(await take()).toEqual(["stock.csv SUCCEEDED"]);
  });

  test("a transfer that breaks makes no import, and a file that was taken is not downloaded again", async () => {
    const [relay, content] = [await startRelay(port), cars(40_000)];
    await put("feeds/large/stock.csv", content);
    const { look } = await openFeeds(settings("s3://feeds/large", {}, relay.port));
    relay.cutAfter = content.length / 2;
    expect(await look()).toMatchObject({ imports: [], error: expect.stringMatching(/broke/) });
    relay.cutAfter = Number.POSITIVE_INFINITY;
    expect(await look()).toMatchObject({ imports: [{ id: "1", rowCount: 40_000 }], error: undefined });
    relay.bytes = 0;
    expect(await look()).toMatchObject({ imports: [], error: undefined });
    expect(relay.bytes).toBeLessThan(content.length / 10);
  });

  test("each fault is named, and no credential is", async () => {
    const site = await serveHttp((_, response) => response.end("<html>Welcome</html>"));
    const cases: [object, RegExp][] = [
      [settings("s3://missing"), /bucket does not exist/],
      [settings("s3://feeds", { secretAccessKey: "s3cret-wrong" }), /`secretAccessKey` is wrong/],
      [settings("s3://feeds", { accessKeyId: "s3cret-other" }), /does not know the `accessKeyId`/],
      [settings("s3://feeds", { endpoint: site }), /did not answer as an S3 store/],
      [settings("s3://feeds", {}, await freePort()), /refused the connection/],
    ];
    const { look, change, logs, intake } = await openFeeds(settings("s3://feeds"));
    for (const [given, cause] of cases) {
      await change(given);
      expect((await look()).error).toMatch(cause);
      expect(JSON.stringify([logs, await intake.feeds()])).not.toContain("s3cret");
    }
  });
});

test("a bucket of Amazon's is named in the host, unless it has a dot", () => {
  expect(bucketUrl({ bucket: "feeds", region: "eu-west-1" })).toBe("https://feeds.s3.eu-west-1.amazonaws.com/");
  expect(bucketUrl({ bucket: "a.b", region: "eu-west-1" })).toBe("https://s3.eu-west-1.amazonaws.com/a.b/");
});
