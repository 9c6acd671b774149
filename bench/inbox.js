import { linkSync } from "node:fs";
import { join } from "node:path";
import { until } from "../test/support/api.js";
import { vehicleFile } from "./files.js";
import { inFolder, inTurns, report, seconds, settingsFor, withServer } from "./measure.js";
import { MILLION, timedUpload } from "./sqlite.js";

/** What it costs to fetch a file whole and queue it, before it is loaded as an upload would be. */
export async function inbox({ folder, pairs }) {
  const file = await vehicleFile(folder, MILLION);
  const fromFolder = (from) => {
    const settings = settingsFor({ providers: { default: { inbox: { from, everySeconds: 0.05, settleSeconds: 0 } } } });
    return withServer(folder, { settings }, async (server) => {
      linkSync(file, join(from, "stock.csv"));
      return { time: await seconds(() => until(async () => (await server.count()) === MILLION, 600_000)) };
    });
  };
  const { ours, peer } = await inTurns(pairs, {
    ours: () => inFolder(folder, fromFolder),
    peer: () => timedUpload(folder, file, { rowCount: MILLION }),
  });
  report(`${MILLION} rows from a folder's inbox to SQLite`, ours, "an upload", peer);
}
