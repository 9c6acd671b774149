import { closeSync, openSync, statSync } from "node:fs";
import { join } from "node:path";
import { vehicleFile } from "./files.js";
import { inFolder, inTurns, meanwhile, median, report, run, seconds, upload, withServer } from "./measure.js";
import { sqliteImport } from "./peers.js";

export const MILLION = Number(process.env.BENCH_ROWS ?? 1_000_000);

/** Times one upload to a new server. */
export const timedUpload = (folder, file, expected, server = {}) =>
  withServer(folder, server, async (own) => ({ time: await seconds(() => upload(own, file, expected)) }));

export async function load({ folder, pairs }) {
  const contenders = {};
  for (const spelling of ["plain", "quoted", "european"]) {
    const file = await vehicleFile(folder, MILLION, spelling);
    if (spelling === "plain") contenders.peer = () => sqliteImport(folder, [file]);
    contenders[spelling] = () => timedUpload(folder, file, { rowCount: MILLION, status: "SUCCEEDED" });
  }
  const { peer, plain, quoted, european } = await inTurns(pairs, contenders);
  report("upload to SQLite", plain, "sqlite3 .import", peer);
  report("every cell quoted", quoted, "plain", plain);
  report("European spelling", european, "plain", plain);
}

export async function reads({ folder, pairs }) {
  const [file, small] = [await vehicleFile(folder, MILLION), await vehicleFile(folder, 1000)];
  const busy = () =>
    withServer(folder, {}, async (server) => {
      await upload(server, small, { rowCount: 1000 });
      return meanwhile(
        () => upload(server, file, { rowCount: MILLION }),
        () => server.page({ first: 100 }),
      );
    });
  const { ours, peer } = await inTurns(pairs, { ours: busy, peer: () => sqliteImport(folder, [file]) });
  report("upload while pages of 100 rows are read", ours, "sqlite3 .import", peer);
}

export async function large({ folder, pairs }) {
  const [file, tenfold] = [await vehicleFile(folder, MILLION), await vehicleFile(folder, 10 * MILLION)];
  const { one, ten } = await inTurns(pairs, {
    one: () => timedUpload(folder, file, { rowCount: MILLION }),
    ten: () => timedUpload(folder, tenfold, { rowCount: 10 * MILLION }),
  });
  const size = (statSync(tenfold).size / 1e9).toFixed(2);
  report(
    `ten times the rows (${size} GB), for each million`,
    { ...ten, time: ten.time / 10 },
    `one million at ${one.peak.toFixed(0)} MB`,
    one,
  );
}

export async function tenth({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION);
  const tenInOne = () =>
    withServer(folder, {}, async (server) => {
      const times = [];
      for (let turn = 0; turn < 10; turn++)
        times.push(await seconds(() => upload(server, file, { rowCount: MILLION }, { force: true })));
      return { time: times[9], first: times[0] };
    });
  const { ours } = await inTurns(pairs, { ours: tenInOne });
  report("the tenth million in one dataset", ours, "the first", { time: ours.first });
}

/** Times a command whose output is an export, and checks that it has every line. */
export async function timedExport(folder, command, args) {
  const path = join(folder, "export.csv");
  const output = openSync(path, "w");
  const time = await seconds(() => run(command, args, output)).finally(() => closeSync(output));
  const lines = Number.parseInt(await run("wc", ["-l", path]), 10);
  if (lines !== MILLION + 1) throw new Error(`The export has ${lines} lines.`);
  return { time };
}

export const ourExport = (folder, server) =>
  withServer(folder, server, (own) => timedExport(folder, "curl", ["-sS", `${own.url}/export.csv`]));

export async function exports({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION);
  await inFolder(folder, async (own) => {
    const [database, peerFile] = [join(own, "ours.db"), join(own, "peer.db")];
    await run("sqlite3", [peerFile, `.import --csv '${file}' vehicles`]);
    await timedUpload(own, file, { rowCount: MILLION }, { database });
    const { ours, peer } = await inTurns(pairs, {
      ours: () => ourExport(own, { database }),
      peer: () => timedExport(own, "sqlite3", ["-csv", "-header", peerFile, "select * from vehicles"]),
    });
    report("export from SQLite", ours, "sqlite3 -csv", peer);
    await withServer(own, { database }, async (server) => {
      const cursors = [undefined];
      while (cursors.length < MILLION / 1000) {
        const query = "query ($after: String) { rows(first: 1000, after: $after) { pageInfo { endCursor } } }";
        cursors.push((await server.query(query, { after: cursors.at(-1) })).rows.pageInfo.endCursor);
      }
      const times = [[], []];
      for (let turn = 0; turn < 100; turn++)
        times[turn % 2].push(
          1000 * (await seconds(() => server.page({ first: 1000, after: cursors.at(-(turn % 2)) }))),
        );
      report("the last page of 1,000 rows", { time: median(times[1]) }, "the first", { time: median(times[0]) }, "ms");
    });
  });
}
