import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { vehicleFile, wideColumns } from "./files.js";
import { inTurns, report, reportPeaks, run, seconds, settingsFor, upload, withServer } from "./measure.js";
import { isInstalled, plainLoader, sqliteImport, sqliteUtils } from "./peers.js";
import { MILLION, timedUpload } from "./sqlite.js";

async function compare(what, { folder, pairs }, files, ours) {
  const peers = {
    "sqlite3 .import": () => sqliteImport(folder, files),
    "csv-parse and Kysely": () => plainLoader(folder, files),
  };
  if (files.length === 1 && isInstalled("sqlite-utils")) peers["sqlite-utils"] = () => sqliteUtils(folder, files[0]);
  const results = await inTurns(pairs, { ours, ...peers });
  for (const name of Object.keys(peers)) report(what, results.ours, name, results[name]);
}

export async function others(bench) {
  const file = await vehicleFile(bench.folder, MILLION);
  await compare("upload to SQLite", bench, [file], () => timedUpload(bench.folder, file, { rowCount: MILLION }));
}

export async function wide(bench) {
  const rows = MILLION / 20;
  const file = await vehicleFile(bench.folder, rows, "wide");
  const settings = settingsFor({ columns: wideColumns });
  await compare("200 columns", bench, [file], () => timedUpload(bench.folder, file, { rowCount: rows }, { settings }));
}

export async function smallFiles(folder) {
  const files = [];
  for (let at = 0; at < 1000; at++) files.push(await vehicleFile(folder, 100, "plain", { from: at * 100 }));
  return files;
}

/** Times the uploads of some of those files, one after another. */
export const timedOneByOne = (server, files) =>
  seconds(async () => {
    for (const file of files)
      await server.sendFile(
        "mutation ($file: Upload!) { uploadCsv(file: $file) { rowCount } }",
        {},
        readFileSync(file),
      );
  });

export async function checkSmallFilesLanded(server) {
  if ((await server.count()) !== 100_000) throw new Error("Rows are missing.");
}

export async function small(bench) {
  const files = await smallFiles(bench.folder);
  const uploadAll = async (server) => {
    const time = await timedOneByOne(server, files);
    await checkSmallFilesLanded(server);
    return { time };
  };
  await compare("1,000 files of 100 rows", bench, files, () => withServer(bench.folder, {}, uploadAll));
}

export async function concurrent({ folder, pairs }) {
  const rows = MILLION / 8;
  const file = await vehicleFile(folder, rows);
  const eight = Array.from({ length: 8 }, (_, at) => `p${at}`);
  const atOnce = (server) =>
    Promise.all(eight.map((provider) => upload(server, file, { rowCount: rows }, { provider })));
  const { ours, peer } = await inTurns(pairs, {
    ours: () => withServer(folder, {}, async (server) => ({ time: await seconds(() => atOnce(server)) })),
    peer: () =>
      sqliteImport(
        folder,
        eight.map(() => file),
      ),
  });
  report("8 uploads at once", ours, "sqlite3 .import of one after another", peer);
}

export async function spotty({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION, "spotty");
  const { ours, peer } = await inTurns(pairs, {
    ours: () => timedUpload(folder, file, { rejectedCount: MILLION / 100 }),
    peer: () => sqliteImport(folder, [file]),
  });
  report("one record in a hundred bad", ours, "sqlite3 .import", peer);
}

export async function faulty({ folder, pairs }) {
  for (const [spelling, what] of [
    ["bad", "every record bad"],
    ["openQuote", "every line opens a quote"],
  ]) {
    const contenders = {};
    for (const rows of [MILLION / 4, MILLION]) {
      const file = await vehicleFile(folder, rows, spelling);
      contenders[rows] = () => timedUpload(folder, file, { rejectedCount: rows });
    }
    const results = await inTurns(pairs, contenders);
    report(`${what}, four times the file`, results[MILLION], "a quarter of it", results[MILLION / 4]);
  }
}

export async function reshape({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION);
  const transform = join(folder, "transform.mjs");
  writeFileSync(
    transform,
    "export default (record) => ({ ...record, Mileage: Math.round(record.Mileage * 0.621371) });",
  );
  const providers = {
    plain: {},
    "an expression": { values: { Mileage: "int(double(record.Mileage) * 0.621371)" } },
    "a transform": { transform },
  };
  const contender = (provider) => () =>
    timedUpload(folder, file, { rowCount: MILLION }, { settings: settingsFor({ providers: { default: provider } }) });
  const { plain, ...rest } = await inTurns(
    pairs,
    Object.fromEntries(Object.entries(providers).map(([name, provider]) => [name, contender(provider)])),
  );
  for (const [name, result] of Object.entries(rest)) {
    report(
      `${name}, at ${(((result.time - plain.time) / MILLION) * 1e6).toFixed(1)} µs more for each row`,
      result,
      "plain",
      plain,
    );
  }
}

export async function target({ folder, pairs }) {
  const script = fileURLToPath(new URL("slow-target.js", import.meta.url));
  const send = (rows) => async () =>
    JSON.parse(await run(process.execPath, [script, await vehicleFile(folder, rows), String(rows)]));
  const { few, many } = await inTurns(pairs, { few: send(MILLION * 0.42), many: send(MILLION * 4.2) });
  reportPeaks("4.2 million rows to a slow target", many, "420,000", few);
}
