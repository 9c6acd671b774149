// npm run bench                     every scenario, the headline ones first
// npm run bench -- load postgres    some of them
// npm run bench -- keyed --pairs 5  with another number of pairs

import { cpus, tmpdir } from "node:os";
import { parseArgs } from "node:util";
import { otherBuild } from "./builds.js";
import { checks, checksCost } from "./checks.js";
import { move, primary } from "./cluster.js";
import { inbox } from "./inbox.js";
import { keyed, keyedBusy, keyedLarge, keyedPostgres, nights } from "./keyed.js";
import { inFolder } from "./measure.js";
import { isInstalled } from "./peers.js";
import { postgres, servers } from "./postgres.js";
import { changeFeed, profile, questions } from "./queries.js";
import { concurrent, faulty, others, reshape, small, spotty, target, wide } from "./shapes.js";
import { exports, large, load, reads, tenth } from "./sqlite.js";
import { stalls } from "./stalls.js";
import { start } from "./start.js";
import { xlsx, xlsxExport, xlsxMemory, zip } from "./workbooks.js";

const SCENARIOS = {
  load,
  postgres,
  reads,
  large,
  tenth,
  exports,
  questions,
  profile,
  "change-feed": changeFeed,
  keyed,
  "keyed-busy": keyedBusy,
  "keyed-large": keyedLarge,
  "keyed-postgres": keyedPostgres,
  nights,
  target,
  spotty,
  faulty,
  stalls,
  reshape,
  wide,
  small,
  concurrent,
  start,
  others,
  servers,
  checks,
  "checks-cost": checksCost,
  primary,
  move,
  xlsx,
  "xlsx-memory": xlsxMemory,
  "xlsx-export": xlsxExport,
  zip,
  inbox,
  "other-build": otherBuild,
};
/** Most get three pairs. Those with one compare memory, which varies little, and those with more vary much. */
const PAIRS = {
  large: 1,
  "keyed-large": 1,
  target: 1,
  "xlsx-memory": 1,
  load: 7,
  keyed: 5,
  exports: 7,
  profile: 7,
  "other-build": 7,
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { pairs: { type: "string" } } });
const names = positionals.length === 0 || positionals.includes("all") ? Object.keys(SCENARIOS) : positionals;
const unknown = names.find((name) => !Object.hasOwn(SCENARIOS, name));
if (unknown)
  throw new Error(`There is no scenario ${unknown}. Use all, or any of: ${Object.keys(SCENARIOS).join(", ")}.`);
const lacking = ["curl", "sqlite3"].find((command) => !isInstalled(command));
if (lacking) throw new Error(`The benchmark needs ${lacking} on the PATH.`);

console.log(`${cpus().length} cores (${cpus()[0].model}), Node.js ${process.version}`);
await inFolder(tmpdir(), async (folder) => {
  for (const name of names) {
    console.log(`\n# ${name}, at ${new Date().toTimeString().slice(0, 8)}`);
    if (/postgres|servers|primary|move|other-build/.test(name) && !isInstalled("psql")) {
      console.log("Skipped, since psql is not on the PATH.");
      continue;
    }
    try {
      await SCENARIOS[name]({ folder, pairs: Number(values.pairs ?? PAIRS[name] ?? 3) });
    } catch (error) {
      // The others are still worth their hour.
      console.error(error);
      process.exitCode = 1;
    }
  }
});
