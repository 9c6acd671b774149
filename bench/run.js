// npm run bench                     the scenarios on the path of a row
// npm run bench -- all              every scenario
// npm run bench -- keyed --pairs 3  some, with fewer pairs
import { cpus, tmpdir } from "node:os";
import { parseArgs } from "node:util";
import { inFolder } from "./measure.js";
import { isInstalled } from "./peers.js";
import { postgres, servers } from "./postgres.js";
import { concurrent, faulty, others, reshape, small, target, wide } from "./shapes.js";
import { exports, keyed, large, load, reads, tenth } from "./sqlite.js";

const SCENARIOS = {
  load,
  reads,
  postgres,
  exports,
  keyed,
  large,
  tenth,
  faulty,
  reshape,
  target,
  wide,
  small,
  concurrent,
  others,
  servers,
};
/** Without names, `load` and `postgres` get five pairs, and the long ones run once. */
const USUAL = { load: 5, postgres: 5, exports: 3, reads: 1, keyed: 1, large: 1, faulty: 1, reshape: 1, target: 1 };

const { values, positionals } = parseArgs({ allowPositionals: true, options: { pairs: { type: "string" } } });
const names = positionals.includes("all") ? Object.keys(SCENARIOS) : positionals;
const unknown = names.find((name) => !Object.hasOwn(SCENARIOS, name));
if (unknown)
  throw new Error(`There is no scenario ${unknown}. Use all, or any of: ${Object.keys(SCENARIOS).join(", ")}.`);
const lacking = ["curl", "sqlite3"].find((command) => !isInstalled(command));
if (lacking) throw new Error(`The benchmark needs ${lacking} on the PATH.`);

console.log(`${cpus().length} cores (${cpus()[0].model}), Node.js ${process.version}`);
await inFolder(tmpdir(), async (folder) => {
  for (const [name, pairs] of names.length > 0 ? names.map((name) => [name, 5]) : Object.entries(USUAL)) {
    if ((name === "postgres" || name === "servers") && !isInstalled("psql"))
      console.log(`${name}: skipped, since psql is not on the PATH`);
    else await SCENARIOS[name]({ folder, pairs: Number(values.pairs ?? pairs) });
  }
});
