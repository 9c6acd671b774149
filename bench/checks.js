import { join } from "node:path";
import { Checking } from "../dist/imports/checking.js";
import { openIntake } from "../dist/index.js";
import { FAULTS } from "./checks/faults.js";
import { feedOf } from "./checks/feeds.js";
import { pick, vehicleFile } from "./files.js";
import { median, seconds, settingsFor } from "./measure.js";
import { MILLION } from "./sqlite.js";

const FEEDS = Number(process.env.BENCH_FEEDS ?? 50);
const NIGHTS = 10;

const csv = ({ columns }, rows) => [`${[columns.map(({ name }) => name), ...rows].join("\n")}\n`];
const inHundred = ({ hits, tries }) => `${((100 * hits) / tries).toFixed(1)} in 100 (${hits} of ${tries})`;

/** Lands ordinary nights of each feed, and on one of them tries each fault as a dry run. */
export async function checks() {
  const tallies = new Map();
  const count = (name, isHit) => {
    const { hits = 0, tries = 0 } = tallies.get(name) ?? {};
    tallies.set(name, { hits: hits + Number(isHit), tries: tries + 1 });
  };
  for (let seed = 1; seed <= FEEDS; seed++) {
    const feed = feedOf(seed);
    const { columns, key, mode } = feed;
    const yaml = JSON.stringify({ datasets: { things: { columns, key } }, providers: { default: { mode } } });
    const intake = await openIntake({ settings: { yaml }, database: ":memory:" });
    const findings = async (rows, dryRun) => {
      const result = await intake.load(csv(feed, rows), { dryRun });
      if (result.rowCount !== rows.length) throw new Error(`Feed ${seed} did not load: ${result.messages[0]?.text}`);
      return result.checks;
    };
    for (let number = 0; number < NIGHTS; number++) {
      const rows = feed.rowsOn(number);
      for (const [at, [name, plant]] of Object.entries(FAULTS).entries()) {
        const choose = (list) => list[pick(seed, at, list.length)];
        const fault = number === 1 + (seed % (NIGHTS - 1)) && plant({ feed, rows, number, choose });
        if (!fault) continue;
        const isFound = (await findings(fault.rows, true)).some(({ kind }) => kind === fault.kind);
        for (const tally of ["planted faults found, by the right check", `  ${name}`]) count(tally, isFound);
      }
      const alarms = await findings(rows, false);
      if (number > 0) count("ordinary nights flagged", alarms.length > 0);
    }
    await intake.close();
  }
  const lines = [...tallies].map(([name, tally]) => `${name}: ${inHundred(tally)}`);
  console.log(lines.sort().reverse().join("\n"));
}

/** Checks cannot be turned off, so this times their steps within a load that has a past. */
export async function checksCost({ folder, pairs }) {
  let spent = 0;
  const { observe, judge, save } = Checking.prototype;
  const timed = (step) =>
    function (...given) {
      const began = performance.now();
      const end = () => {
        spent += (performance.now() - began) / 1000;
      };
      return step.apply(this, given)?.finally(end) ?? end();
    };
  Object.assign(Checking.prototype, { observe: timed(observe), judge: timed(judge), save: timed(save) });
  for (const [mode, key] of [["REPLACE"], ["SYNC", ["VIN"]]]) {
    const yaml = JSON.stringify(settingsFor({ key }));
    const intake = await openIntake({ settings: { yaml }, database: join(folder, `checks-${mode}.db`) });
    const shares = [];
    for (let night = 0; night <= pairs; night++) {
      const file = await vehicleFile(folder, MILLION, "plain", { from: (night * MILLION) / 100 });
      spent = 0;
      const time = await seconds(() => intake.load(file, { mode }));
      if (night > 0) shares.push(spent / time);
    }
    await intake.close();
    console.log(`checks in a ${mode}: ${(100 * median(shares)).toFixed(1)}% of the load`);
  }
  Object.assign(Checking.prototype, { observe, judge, save });
}
