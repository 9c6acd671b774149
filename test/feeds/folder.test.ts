import {
  appendFileSync,
  chmodSync,
  readdirSync,
  renameSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { zip } from "../formats/workbooks.js";
import { countStored, runSql, tempFolder } from "../support/database.js";
import { cars, drop, openFeeds, withInbox } from "./support.js";

async function openInbox(inbox = {}, provider = {}, more = {}) {
  const from = tempFolder();
  return { from, ...(await openFeeds(withInbox({ from, ...inbox }, provider, more))) };
}

test("takes each new or changed file once, oldest first, and leaves the folder as it was", async () => {
  const { from, take, vins } = await openInbox();
  drop(from, "a.csv", cars(1, "a"), 10);
  drop(from, "b.csv", cars(1, "b"), 30);
  drop(from, "c.csv", cars(1, "c"), 20);
  const state = () => readdirSync(from).map((name) => [name, statSync(join(from, name)).ctimeMs]);
  const before = state();
  expect(await take()).toEqual(["b.csv SUCCEEDED", "c.csv SUCCEEDED", "a.csv SUCCEEDED"]);
  expect(state()).toEqual(before);
  expect(await take()).toEqual([]);

  drop(from, "b.csv", cars(1, "d"), 5);
  drop(from, "c.csv", cars(1, "c"), 1);
  chmodSync(join(from, "a.csv"), 0o600);
  expect(await take()).toEqual(["b.csv SUCCEEDED", "c.csv DUPLICATE"]);
  expect(await vins()).toEqual(["b0", "c0", "a0", "d0"]);

  // The same size, with the time put back.
  const { mtime } = statSync(join(from, "a.csv"));
  drop(from, "a.csv", cars(1, "e"));
  utimesSync(join(from, "a.csv"), mtime, mtime);
  expect(await take()).toEqual(["a.csv SUCCEEDED"]);
});

test("takes only plain files that match, and none with a temporary name", async () => {
  const { from, take } = await openInbox({ files: ["*stock-*", "día.csv", "caf?.csv"] });
  const ignored = [
    "stock-1.csv.part",
    "stock-2.filepart",
    "stock-3.TMP",
    ".stock-4.csv",
    "~$stock-5.xlsx",
    "other.csv",
    "stock-6/stock-7.csv",
  ];
  for (const name of ignored) drop(from, name, cars(1));
  const outside = tempFolder();
  drop(outside, "private.csv", cars(1));
  symlinkSync(join(outside, "private.csv"), join(from, "stock-8.csv"));
  symlinkSync(join(from, "nothing"), join(from, "stock-9.csv"));
  expect(await take()).toEqual([]);

  renameSync(join(from, "stock-1.csv.part"), join(from, "STOCK-1.CSV"));
  drop(from, "día.csv".normalize("NFD"), cars(1, "d"), -10);
  expect(await take()).toEqual(["STOCK-1.CSV SUCCEEDED", `${"día.csv".normalize("NFD")} SUCCEEDED`]);
  if (process.platform !== "linux") return;
  writeFileSync(Buffer.from(join(from, "café.csv"), "latin1"), cars(1, "l"));
  expect(await take()).toEqual(["caf\uFFFD.csv SUCCEEDED"]);
});

test("a first look takes only the newest whole stock, and later looks every one", async () => {
  const { from, look, take, vins } = await openInbox({}, { mode: "replace" });
  for (const day of [1, 2, 3]) drop(from, `stock-${day}.csv`, cars(1, `day${day}-`), 100 - day);
  expect(await look()).toMatchObject({ passedOverCount: 2, imports: [{ files: [{ name: "stock-3.csv" }] }] });
  chmodSync(join(from, "stock-1.csv"), 0o600);
  expect(await take()).toEqual([]);
  for (const day of [4, 5]) drop(from, `stock-${day}.csv`, cars(1, `day${day}-`), 100 - day);
  expect(await take()).toEqual(["stock-4.csv SUCCEEDED", "stock-5.csv SUCCEEDED"]);
  expect(await vins()).toEqual(["day5-0"]);
});

test("a file that has not settled is left, and keeps later ones waiting", async () => {
  const { from, look } = await openInbox({ settleSeconds: 600 });
  drop(from, "a.csv", cars(1, "a"));
  expect(await look()).toMatchObject({ imports: [], waiting: ["a.csv"] });

  // Its writer's clock is wrong, but it has been seen to change.
  drop(from, "a.csv", cars(2, "a"), 9000);
  drop(from, "b.csv", cars(1, "b"));
  expect(await look()).toMatchObject({ imports: [], waiting: ["a.csv", "b.csv"] });
});

test("a single look goes by a file's own time, unless it grows while it is watched", async () => {
  const { from, look, take } = await openInbox({ settleSeconds: 0.15 });
  drop(from, "a.csv", cars(1), 60);
  expect(await take()).toEqual(["a.csv SUCCEEDED"]);
  drop(from, "b.csv", cars(1, "b"), 30);
  const writer = setInterval(() => {
    appendFileSync(join(from, "b.csv"), "more,1\n");
    utimesSync(join(from, "b.csv"), 1, 1);
  }, 10);
  expect(await look().finally(() => clearInterval(writer))).toMatchObject({ imports: [], waiting: ["b.csv"] });
});

test("a file that failed is tried again only once it changes, or when that is asked for", async () => {
  const { from, take } = await openInbox({}, {}, { limits: { fileSize: 100 } });
  drop(from, "bad.csv", "VIN,Price\nv,abc\n", 30);
  drop(from, "good.csv", cars(1), 20);
  drop(from, "large.csv", cars(100, "l"), 10);
  expect(await take()).toEqual(["bad.csv FAILED", "good.csv SUCCEEDED", "large.csv FAILED"]);
  expect(await take()).toEqual([]);
  // A later file has passed bad.csv.
  expect(await take({ retry: true })).toEqual(["large.csv FAILED"]);
  drop(from, "bad.csv", cars(1, "b"));
  expect(await take()).toEqual(["bad.csv SUCCEEDED"]);
});

test("a folder that is away is an error, and its files are not taken again when it is back", async () => {
  const root = tempFolder();
  const [from, away] = [join(root, "in"), join(root, "away")];
  drop(from, "a.csv", cars(1));
  const { intake, look, take } = await openFeeds(withInbox({ from }));
  await take();
  renameSync(from, away);
  expect((await look()).error).toMatch(/does not exist/);
  const acme = async () => (await intake.feeds()).find(({ id }) => id === "acme");
  expect(await acme()).toMatchObject({ failing: true, inbox: { error: expect.stringMatching(/does not exist/) } });
  drop(from, ".keep", "");
  expect(await take()).toEqual([]);
  renameSync(join(away, "a.csv"), join(from, "a.csv"));
  expect(await take()).toEqual([]);
  expect(await acme()).toMatchObject({ failing: false, inbox: { error: undefined } });
});

test("files of changes queue behind a held one, and a whole stock takes a held one's place", async () => {
  const { from, take, intake, vins } = await openInbox({}, { review: "always" });
  drop(from, "1.csv", cars(1, "a"), 20);
  drop(from, "2.csv", cars(1, "b"), 10);
  expect(await take()).toEqual(["1.csv HELD", "2.csv QUEUED"]);
  expect(await take()).toEqual([]);
  await intake.approve("1");
  await intake.approve("2");
  expect(await vins()).toEqual(["a0", "b0"]);

  const stock = await openInbox({}, { review: "always", mode: "replace" });
  for (const name of ["a", "b"]) {
    drop(stock.from, name, cars(1, name));
    expect(await stock.take()).toEqual([`${name} HELD`]);
  }
});

test("a full spool is the inbox's error, and fails no file", async () => {
  const { from, look } = await openInbox({}, {}, { limits: { spoolSize: 100 } });
  drop(from, "a.csv", cars(100));
  expect(await look()).toMatchObject({ imports: [], waiting: ["a.csv"], error: expect.stringMatching(/spoolSize/) });
});

test("a file whose import finds the spool full is fetched again", async () => {
  const bytes = zip({ "a.csv": cars(100) });
  const { from, look, take, change } = await openInbox({}, {}, { limits: { spoolSize: bytes.length + 10 } });
  drop(from, "a.zip", bytes);
  expect((await look()).imports).toMatchObject([{ error: { text: expect.stringContaining("spoolSize") } }]);
  await change(withInbox({ from }));
  expect(await take()).toEqual(["a.csv SUCCEEDED"]);
});

test("a kill just as a file is queued leaves no record beside the import that lands", async () => {
  const { from, take, change, database } = await openInbox({}, { maxRejected: 0 });
  drop(from, "a.csv", `${cars(2)}bad,x\n`);
  expect(await take()).toEqual(["a.csv FAILED"]);
  await change(withInbox({ from }));
  // As a process leaves it that has marked the file as taken, and dies while it copies it to the spool.
  await runSql(database, "update intake_imports set status = 'QUEUED', owner_id = 'dead', run_id = null");
  expect(await take()).toEqual(["a.csv WARNED"]);
  expect(await countStored(database, "intake_imports")).toBe(1);
});
