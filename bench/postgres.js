import { startPostgres } from "../test/support/postgres.js";
import { vehicleFile } from "./files.js";
import { inTurns, report, run, seconds, upload, withServer } from "./measure.js";
import { columnList } from "./peers.js";
import { MILLION, ourExport, timedExport, timedUpload } from "./sqlite.js";

const TABLE = `create table peer (${columnList({ text: "text", integer: "bigint", decimal: "double precision", date: "date" })})`;

/** A PostgreSQL with its default settings. `empty` drops everything and checkpoints, so that no run pays for the one before. */
export async function withPostgres(work) {
  const postgres = await startPostgres();
  const args = (...commands) => [
    postgres.url,
    "-qX",
    "-v",
    "ON_ERROR_STOP=1",
    ...commands.flatMap((command) => ["-c", command]),
  ];
  const psql = (...commands) => run("psql", args(...commands));
  const empty = () =>
    psql("set client_min_messages = error", "drop schema public cascade", "create schema public", TABLE, "checkpoint");
  try {
    await work({ database: postgres.url, args, psql, empty });
  } finally {
    await postgres.stop();
  }
}

export const postgres = ({ folder, pairs }) =>
  withPostgres(async ({ database, args, psql, empty }) => {
    const file = await vehicleFile(folder, MILLION);
    const copy = `\\copy peer from '${file}' csv header`;
    const loads = await inTurns(pairs, {
      peer: () => empty().then(async () => ({ time: await seconds(() => psql(copy)) })),
      keyedPeer: async () => {
        await empty();
        await psql("alter table peer add id bigint generated always as identity primary key");
        return {
          time: await seconds(() =>
            psql(copy.replace("peer", `peer (${columnList({ text: "", integer: "", decimal: "", date: "" })})`)),
          ),
        };
      },
      ours: () => empty().then(() => timedUpload(folder, file, { rowCount: MILLION }, { database })),
    });
    report("upload to PostgreSQL", loads.ours, "psql \\copy", loads.peer);
    report("the same", { time: loads.ours.time }, "psql \\copy into a table with a primary key", loads.keyedPeer);
    await psql(copy, "vacuum analyze");
    const exports = await inTurns(pairs, {
      ours: () => ourExport(folder, { database }),
      peer: () => timedExport(folder, "psql", args("\\copy peer to stdout csv header")),
    });
    report("export from PostgreSQL", exports.ours, "psql \\copy to", exports.peer);
  });

export const servers = ({ folder, pairs }) =>
  withPostgres(async ({ database, empty }) => {
    const rows = MILLION / 2;
    const file = await vehicleFile(folder, rows);
    const fourUploads = async (...all) => ({
      time: await seconds(() =>
        Promise.all(
          [0, 1, 2, 3].map((at) => upload(all[at % all.length], file, { rowCount: rows }, { provider: `p${at}` })),
        ),
      ),
    });
    const { one, two } = await inTurns(pairs, {
      one: () => empty().then(() => withServer(folder, { database }, fourUploads)),
      two: () =>
        empty().then(() =>
          withServer(folder, { database }, (a) => withServer(folder, { database }, (b) => fourUploads(a, b))),
        ),
    });
    report("four uploads of half a million through two servers", two, "one server", one);
  });
