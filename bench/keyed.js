import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { COLUMNS, vehicleFile } from "./files.js";
import {
  inFolder,
  inTurns,
  meanwhile,
  median,
  report,
  run,
  seconds,
  settingsFor,
  upload,
  withServer,
} from "./measure.js";
import { columnList, sqliteImport } from "./peers.js";
import { withPostgres } from "./postgres.js";
import { MILLION } from "./sqlite.js";

const settings = settingsFor({ key: ["VIN"] });

export const nightFile = (folder, rows, night, shuffled = false) =>
  vehicleFile(folder, rows, "plain", { night, shuffled });

/** A provider's imports, one after another. The nights each change 1% of the rows, and the upsert changes them all. */
async function feedOf(folder, rows, names) {
  const steps = {
    first: ["first keyed load", () => nightFile(folder, rows, 0), "SYNC"],
    sync: ["SYNC, 1% changed", () => nightFile(folder, rows, 1), "SYNC"],
    shuffled: ["SYNC, 1% changed, shuffled", () => nightFile(folder, rows, 2, true), "SYNC"],
    replace: ["keyed REPLACE, 1% changed", () => nightFile(folder, rows, 3), "REPLACE"],
    upsert: [
      "UPSERT of every row, shuffled",
      () => vehicleFile(folder, rows, "plain", { version: 200, shuffled: true }),
      "UPSERT",
    ],
  };
  const feed = [];
  for (const name of names ?? Object.keys(steps)) {
    const [title, make, mode] = steps[name];
    feed.push({ name, title, mode, rows, file: await make() });
  }
  return feed;
}

const send = (server, { file, rows, mode }) => upload(server, file, { rowCount: rows }, { mode });

/**
 * Sends each import to a server that has just started, as a night's would find it, and gives each one's time and peak.
 * `measure` may do the timing.
 */
async function sendAll(folder, feed, { database, measure = async (_, work) => ({ time: await seconds(work) }) } = {}) {
  return inFolder(folder, async (own) => {
    const figures = {};
    for (const step of feed) {
      const place = { settings, database: database ?? join(own, "intake.db") };
      const found = await withServer(own, place, (server) => measure(server, () => send(server, step)));
      for (const [figure, value] of Object.entries(found)) figures[`${step.name} ${figure}`] = value;
    }
    return figures;
  });
}

const figuresOf = (results, { name }) =>
  Object.fromEntries(["time", "peak", "p99"].map((figure) => [figure, results[`${name} ${figure}`]]));

export async function keyed({ folder, pairs }) {
  const feed = await feedOf(folder, MILLION);
  const { ours, peer } = await inTurns(pairs, {
    ours: () => sendAll(folder, feed),
    peer: () => sqliteImport(folder, [feed[0].file]),
  });
  for (const step of feed) report(step.title, figuresOf(ours, step), "sqlite3 .import", peer);
}

export async function keyedBusy({ folder, pairs }) {
  const feed = await feedOf(folder, MILLION, ["first", "sync", "replace", "upsert"]);
  const small = Buffer.from(`${COLUMNS}\n,VIN1,Ram,1500,1,2020,1,1,2024-01-01,2024-01-01\n`);
  const measure = async (server, work) => {
    const other = () => server.upload(small, "other", { mode: "UPSERT", force: true });
    // A server's first upload loads code and starts threads, which is no wait for the other import.
    await other();
    return meanwhile(work, other, 500);
  };
  const { ours, peer } = await inTurns(pairs, {
    ours: () => sendAll(folder, feed, { measure }),
    peer: () => sqliteImport(folder, [feed[0].file]),
  });
  for (const step of feed)
    report(
      `${step.title}, while another provider uploads twice a second`,
      figuresOf(ours, step),
      "sqlite3 .import",
      peer,
    );
}

export async function keyedLarge({ folder, pairs }) {
  const names = ["first", "sync", "shuffled", "upsert"];
  const [feed, tenfold] = [await feedOf(folder, MILLION, names), await feedOf(folder, 10 * MILLION, names)];
  const { one, ten } = await inTurns(pairs, { one: () => sendAll(folder, feed), ten: () => sendAll(folder, tenfold) });
  for (const step of tenfold) {
    const [large, small] = [figuresOf(ten, step), figuresOf(one, step)];
    const peer = `one million at ${small.peak.toFixed(0)} MB`;
    report(`${step.title}, for each of ten million rows`, { ...large, time: large.time / 10 }, peer, small);
    rmSync(step.file);
  }
}

const NIGHTS = 60;
const PAGE = { first: 100, where: [{ column: "Make", op: "EQ", value: "Ford" }], orderBy: [{ column: "Price" }] };

/** Gives what writes a night's file. Taking each line from one of two files is far quicker than making it anew. */
async function nightlyFeed(folder) {
  const linesOf = async (night) => readFileSync(await nightFile(folder, MILLION, night), "latin1").split("\n");
  const [before, after] = [await linesOf(0), await linesOf(100)];
  const file = join(folder, "night.csv");
  return (night) => {
    const lines = before.map((line, at) =>
      (Math.imul(at, 0x9e3779b1) >>> 0) / 2 ** 32 < night / 100 ? after[at] : line,
    );
    writeFileSync(file, lines.join("\n"), "latin1");
    return { file, rows: MILLION, mode: "SYNC" };
  };
}

const ask = async (database, query) => Number(await run("sqlite3", ["-readonly", database, query]));
const SIZE_MB = "select page_count * page_size / 1e6 from pragma_page_count, pragma_page_size";

export const nights = ({ folder, pairs }) =>
  inFolder(folder, async (own) => {
    const place = { settings, database: join(own, "intake.db") };
    const stepOf = await nightlyFeed(own);
    const sizes = [];
    const measured = [];
    for (const timed of [2, NIGHTS]) {
      await withServer(own, place, async (server) => {
        while (sizes.length < timed) {
          await send(server, stepOf(sizes.length));
          sizes.push(await ask(place.database, SIZE_MB));
        }
        await pruned(place.database);
      });
      measured.push(await timeNight(own, place, stepOf(timed), pairs));
    }
    const growth = Math.max(...sizes.slice(1).map((size, at) => size - sizes[at]));
    report("the most that a night of 1% adds", { time: growth }, "the first load", { time: sizes[0] }, "MB");
    report(`the database on night ${NIGHTS}`, { time: sizes.at(-1) }, "the first load", { time: sizes[0] }, "MB");
    const [second, last] = measured;
    report(`SYNC on night ${NIGHTS}`, last, "night 2", second);
    report("a filtered, sorted page then", { time: last.page }, "night 2", { time: second.page }, "ms");
  });

/** Times a night's import and a page after it, on copies of the database. */
async function timeNight(folder, { database }, step, pairs) {
  const onCopy = () =>
    inFolder(folder, async (own) => {
      const copy = join(own, "copy.db");
      copyFileSync(database, copy);
      await run("sync", []);
      return withServer(own, { settings, database: copy }, async (server) => {
        const time = await seconds(() => send(server, step));
        const pages = [];
        for (let turn = 0; turn < 9; turn++) pages.push(1000 * (await seconds(() => server.page(PAGE))));
        return { time, page: median(pages) };
      });
    });
  return (await inTurns(pairs, { onCopy })).onCopy;
}

/** Waits for the pruning that an import sets off. */
async function pruned(database) {
  const doomed = "select count(*) from intake_parts where 1 in (displaced_pruned, rows_pruned)";
  do await setTimeout(1500);
  while ((await ask(database, doomed)) > 0);
}

const TYPES = { text: "text", integer: "bigint", decimal: "double precision", date: "date" };

/** What an engineer would write by hand. `MERGE` removes rows only from PostgreSQL 17 on, so a `DELETE` follows it. */
function mergeCommands({ file, mode }) {
  const [ours, theirs] = ["stock", "staged"].map((table) => COLUMNS.map((name) => `${table}."${name}"`).join());
  const names = COLUMNS.map((name) => `"${name}"`).join();
  return [
    `create temp table staged (${columnList(TYPES)})`,
    `\\copy staged from '${file}' csv header`,
    "analyze staged",
    "begin",
    `merge into stock using staged on stock."VIN" = staged."VIN"
      when matched and (${ours}) is distinct from (${theirs}) then update set (${names}) = (${theirs})
      when not matched then insert values (${theirs})`,
    ...(mode === "UPSERT"
      ? []
      : [`delete from stock where not exists (select from staged where staged."VIN" = stock."VIN")`]),
    "commit",
  ];
}

export const keyedPostgres = ({ folder, pairs }) =>
  withPostgres(async ({ database, psql, empty }) => {
    const feed = await feedOf(folder, MILLION, ["first", "sync", "shuffled", "upsert"]);
    // A day lies between two nights, in which the database tidies up.
    const rest = () => psql("vacuum analyze", "checkpoint");
    const measure = (_, work) => rest().then(async () => ({ time: await seconds(work) }));
    const peer = async () => {
      await empty();
      await psql(`create table stock (${columnList(TYPES)}, primary key ("VIN"))`);
      const figures = {};
      for (const step of feed)
        figures[`${step.name} time`] = (await measure(undefined, () => psql(...mergeCommands(step)))).time;
      return figures;
    };
    const results = await inTurns(pairs, {
      ours: () => empty().then(() => sendAll(folder, feed, { database, measure })),
      peer,
    });
    for (const step of feed)
      report(
        `${step.title}, on PostgreSQL`,
        figuresOf(results.ours, step),
        "\\copy and MERGE",
        figuresOf(results.peer, step),
      );
  });
