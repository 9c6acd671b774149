import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasPgBouncer, startPgBouncer, startPostgres } from "../test/support/postgres.js";
import { BIN } from "../test/support/process.js";
import { vehicleFile } from "./files.js";
import { inFolder, inTurns, report, run, seconds, settingsFor, upload, withServer } from "./measure.js";
import { MILLION, timedUpload } from "./sqlite.js";

const psql = (url, ...commands) =>
  run("psql", [url, "-qXtA", "-v", "ON_ERROR_STOP=1", ...commands.flatMap((one) => ["-c", one])]);
const numberFrom = async (url, query) => Number(await psql(url, query));
const empty = (url) =>
  psql(url, "set client_min_messages = error", "drop schema public cascade", "create schema public", "checkpoint");
const command = (...args) => run(process.execPath, [BIN, ...args]);

/** Lends what `start` gives, and stops it afterwards. */
async function using(start, work) {
  const started = await start;
  return work(started).finally(() => started.stop());
}

/** What one primary takes in a second, what a row costs it, and what a pooler and a synchronous standby add. */
export const primary = ({ folder, pairs }) =>
  using(startPostgres(), async (postgres) => {
    const { url } = postgres;
    const file = await vehicleFile(folder, MILLION);
    const logged = () => numberFrom(url, "select pg_current_wal_lsn() - '0/0'");
    const load = (database) => async () => {
      await empty(url);
      const before = await logged();
      const { time } = await timedUpload(folder, file, { rowCount: MILLION }, { database });
      const stored = await numberFrom(url, "select pg_total_relation_size('intake_rows_1')");
      return { time, stored: stored / MILLION, log: ((await logged()) - before) / MILLION };
    };
    const { direct, pooled } = hasPgBouncer
      ? await using(startPgBouncer(url), (pooler) => inTurns(pairs, { direct: load(url), pooled: load(pooler.url) }))
      : await inTurns(pairs, { direct: load(url) });
    const [rows, stored, log] = [MILLION / direct.time, direct.stored, direct.log].map(Math.round);
    console.log(
      `one primary: ${rows} rows a second; a row takes ${stored} bytes of table and index, and ${log} of log`,
    );
    if (pooled) report("upload through PgBouncer", pooled, "a direct one", direct);
    await empty(url);
    await using(postgres.startStandby(), async () => {
      await psql(url, "alter system set synchronous_standby_names = '*'", "select pg_reload_conf()");
      const { waiting } = await inTurns(pairs, { waiting: load(url) });
      report("upload with a synchronous standby on the same machine", waiting, "one with none", direct);
    });
  });

/** Copying a database and purging its provider, each against the upload that filled it. */
export const move = ({ folder, pairs }) =>
  using(startPostgres(), async ({ url }) => {
    const file = await vehicleFile(folder, MILLION);
    const timed = (...args) => seconds(() => command(...args));
    const { all } = await inTurns(pairs, {
      all: () =>
        inFolder(folder, async (own) => {
          const [first, back, settings] = ["first.db", "back.db", "settings.yaml"].map((name) => join(own, name));
          writeFileSync(settings, JSON.stringify(settingsFor()));
          await empty(url);
          const { load } = await withServer(own, { database: first }, async (server) => ({
            load: await seconds(() => upload(server, file, { rowCount: MILLION })),
          }));
          return {
            load,
            "copy from SQLite to PostgreSQL": await timed("copy", "--quiet", "--from", first, "--to", url),
            "copy from PostgreSQL to SQLite": await timed("copy", "--quiet", "--from", url, "--to", back),
            "purge on SQLite": await timed(
              "purge",
              "--provider",
              "default",
              "--yes",
              "--settings",
              settings,
              "--database",
              first,
            ),
          };
        }),
    });
    const { load, ...others } = all;
    for (const [what, time] of Object.entries(others)) report(what, { time }, "the upload to SQLite", { time: load });
  });
