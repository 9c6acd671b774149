import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored } from "../support/database.js";
import { BIN } from "../support/process.js";
import { startServer } from "../support/server.js";
import { cars, jsonLines, SETTINGS, workplace } from "./run.js";

test("globs make one import, which is listed, exported and reverted, and its text stays text", async () => {
  const { run } = workplace({ "settings.yaml": SETTINGS, "a.csv": cars(2), "b\x1b[2J.csv": "v7,7\nv8,\x9b31m\n" });
  const loaded = await run("load *.csv a.csv");
  expect(loaded.code).toBe(3);
  expect(loaded.stdout).toMatch(
    /^Import 1 WARNED: 3 records accepted, 1 rejected, 3 added.\n {2}rejected: b.*Line 2, Price/,
  );
  const [listed, rows, rejected] = await Promise.all([
    run("imports 1 --json"),
    run("export --where Price>0 --order-by Price:desc"),
    run("export --rejected 1"),
  ]);
  expect(JSON.parse(listed.stdout).messages[0]).toMatchObject({ line: 2, value: "\x9b31m" });
  expect(loaded.stdout + listed.stdout).not.toMatch(/[^\P{Cc}\n]/u);
  expect(rows.stdout.split(/\r?\n/)).toEqual(["VIN,Price", "v7,7", "v1,1", ""]);
  expect(rejected.stdout).toContain("v8");
  expect(await run("revert 1")).toMatchObject({ code: 0, stdout: expect.stringContaining("REVERTED") });
});

test.each([
  ["load missing.csv", 1, /No file matches/],
  ["load --mode sideways", 2, /--mode: "sideways"/],
  ["load --to - --mode upsert", 2, /cannot honour the mode UPSERT/],
  ["export", 1, /There is no database/],
])("%s is one line, with the exit code %i", async (line, code, text) => {
  const ended = await workplace({ "settings.yaml": SETTINGS }).run(line);
  expect(ended).toEqual({ code, stdout: "", stderr: expect.stringMatching(text) });
  expect(ended.stderr).toMatch(/^csv-intake: .*\n$/);
});

test("beside a server on one file, standard input lands and Ctrl-C leaves no rows", async () => {
  const server = await startServer(SETTINGS);
  const { start, run } = workplace({}, server.folder);
  const stalled = start(`load --database ${server.database}`);
  stalled.child.stdin.write(cars(40_000));
  await until(() => countStored(server.database));
  const [loaded] = await Promise.all([
    run(`load --json --database ${server.database}`, cars(3)),
    server.upload(cars(2)),
  ]);
  expect(JSON.parse(loaded.stdout)).toMatchObject({ status: "SUCCEEDED", rowCount: 3 });
  stalled.child.kill("SIGINT");
  expect(await stalled.ended).toMatchObject({ code: 130, stderr: expect.stringContaining("CANCELLED") });
  expect([await server.count(), await countStored(server.database)]).toEqual([5, 5]);
});

test("a token from `token` loads through a server", async () => {
  const { run } = workplace({ "a.csv": cars(2), "b.csv": "v5,5\nv6,six\n" });
  const [token, ...auth] = (await run("token --provider default")).stdout.split("\n");
  const { url } = await startServer(SETTINGS + auth.join("\n"));
  const [loaded, refused, replacing] = await Promise.all([
    run(`load *.csv --json --server ${url}`, "", { CSV_INTAKE_TOKEN: token }),
    run(`load a.csv --server ${url}`),
    run(`load *.csv --mode replace --server ${url} --token ${token}`),
  ]);
  expect([loaded.code, refused.code, replacing.code]).toEqual([3, 1, 2]);
  expect(jsonLines(loaded.stdout)).toMatchObject([{ rowCount: 2 }, { rowCount: 1, messages: [{ line: 2 }] }]);
  expect(refused.stderr).toContain("needs a token. Put it in CSV_INTAKE_TOKEN");
});

test("a closed pipe ends --to - quietly", async () => {
  const { child, ended } = workplace({ "a.csv": `VIN,Price\n${cars(100_000)}` }).start("load a.csv --to -");
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await ended).toMatchObject({
    code: 0,
    stderr: "",
    stdout: expect.stringMatching(/^{"VIN":"v0","Price":"0"}/),
  });
});

const hasScript = spawnSync("script", ["--version"]).status === 0;

test.runIf(hasScript)("a terminal shows a bar with the rate and time left, and takes Ctrl-C", async () => {
  const { launch } = workplace({
    "settings.yaml": SETTINGS,
    "a.csv": `VIN,Price\n${cars(100_000)}`,
    "slow.cjs": "module.exports = (doc) => doc.Price % 100 ? doc : new Promise((done) => setTimeout(done, 20, doc));",
  });
  const command = `exec '${process.execPath}' '${BIN}' load a.csv -t slow.cjs`;
  const { child, seen, ended } = launch("script", ["-qec", command, "/dev/null"], { TERM: "xterm" });
  await until(() => /\[[#-]{20}\] +\d+% {2}\d+:\d\d left {2}[\d.]+ \w+\/s/.test(seen.stdout));
  child.stdin.write("\x03");
  expect(await ended).toMatchObject({ code: 130, stdout: expect.stringContaining("\x1b[KImport 1 CANCELLED") });
});

test("a load whose JSON needs a thread ends by itself", async () => {
  const settings = "datasets: { things: { columns: [id, { name: body, type: json }] } }\n";
  const { run } = workplace({ "settings.yaml": settings, "a.csv": `id,body\n1,[${" ".repeat(200_000)}7]\n` });
  expect(await run("load a.csv")).toMatchObject({ code: 0, stderr: "" });
  expect(jsonLines((await run("export --format ndjson")).stdout)).toEqual([{ id: "1", body: [7] }]);
});
