import { join, resolve } from "node:path";
import { vehicleFile } from "./files.js";
import { inTurns, report } from "./measure.js";
import { withPostgres } from "./postgres.js";
import { smallFiles, timedSmallUploads } from "./shapes.js";
import { MILLION, timedUpload } from "./sqlite.js";

/** Whether a change costs clean files any speed: this build against the one in the folder `BENCH_OTHER_BUILD`. */
export async function otherBuild({ folder, pairs }) {
  const other = process.env.BENCH_OTHER_BUILD;
  if (!other) return console.log("Skipped, since BENCH_OTHER_BUILD names no folder with another build.");
  const bin = join(resolve(other), "dist/cli/main.js");
  const compare = async (what, time) => {
    const { ours, theirs } = await inTurns(pairs, { ours: () => time({}), theirs: () => time({ bin }) });
    report(what, ours, "the other build", theirs);
  };
  const [file, files] = [await vehicleFile(folder, MILLION), await smallFiles(folder)];
  const large = (server) => timedUpload(folder, file, { rowCount: MILLION }, server);
  const small = (server) => timedSmallUploads(folder, files, server);
  await compare("upload to SQLite", large);
  await compare("1,000 files of 100 rows to SQLite", small);
  await withPostgres(async ({ database, empty }) => {
    const there = (time) => (server) => empty().then(() => time({ ...server, database }));
    await compare("upload to PostgreSQL", there(large));
    await compare("1,000 files of 100 rows to PostgreSQL", there(small));
  });
}
