import { join, resolve } from "node:path";
import { vehicleFile } from "./files.js";
import { inTurns, median, report, withServer } from "./measure.js";
import { withPostgres } from "./postgres.js";
import { checkSmallFilesLanded, smallFiles, timedOneByOne } from "./shapes.js";
import { MILLION, timedUpload } from "./sqlite.js";

const FILES_A_TURN = 25;

/** The machine's speed drifts within a thousand files, so two servers take short turns, and swap who goes first. */
const sideBySide = (folder, files, ours, theirs) =>
  withServer(folder, ours, (one) =>
    withServer(folder, theirs, async (other) => {
      const servers = [one, other];
      const times = [0, 0];
      for (let turn = 0; turn * FILES_A_TURN < files.length; turn++) {
        const some = files.slice(turn * FILES_A_TURN, (turn + 1) * FILES_A_TURN);
        for (const side of turn % 2 ? [1, 0] : [0, 1]) times[side] += await timedOneByOne(servers[side], some);
      }
      for (const server of servers) await checkSmallFilesLanded(server);
      return { times };
    }),
  );

/** Whether a change costs clean files any speed: this build against the one in the folder `BENCH_OTHER_BUILD`. */
export async function otherBuild({ folder, pairs }) {
  const other = process.env.BENCH_OTHER_BUILD;
  if (!other) return console.log("Skipped, since BENCH_OTHER_BUILD names no folder with another build.");
  const bin = join(resolve(other), "dist/cli/main.js");
  const [file, files] = [await vehicleFile(folder, MILLION), await smallFiles(folder)];

  /** `newDatabase(side)` gives a server its options for an empty database. */
  const compareOn = async (engine, newDatabase) => {
    const large = async (side, server) =>
      timedUpload(folder, file, { rowCount: MILLION }, { ...server, ...(await newDatabase(side)) });
    const { ours, theirs } = await inTurns(pairs, { ours: () => large(0, {}), theirs: () => large(1, { bin }) });
    report(`upload to ${engine}`, ours, "the other build", theirs);

    const runs = [];
    while (runs.length < pairs)
      runs.push((await sideBySide(folder, files, await newDatabase(0), { bin, ...(await newDatabase(1)) })).times);
    const [own, others] = [0, 1].map((side) => ({ time: median(runs.map((times) => times[side])) }));
    report(`1,000 files of 100 rows to ${engine}`, own, "the other build", others);
    const ratios = runs.map(([one, rival]) => one / rival);
    console.log(`  single pairs: ${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`);
  };
  await compareOn("SQLite", () => ({}));
  await withPostgres(({ database, psql }) =>
    compareOn("PostgreSQL", async (side) => {
      const name = `build_${side}`;
      await psql("set client_min_messages = error", `drop database if exists ${name}`, `create database ${name}`);
      await psql("checkpoint");
      return { database: new URL(name, database).href };
    }),
  );
}
