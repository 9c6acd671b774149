import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { BIN } from "../test/support/process.js";
import { inTurns, report, run, seconds } from "./measure.js";

/** `load` of three rows, beside a Node.js that does nothing. Each run is short, so there are many pairs. */
export async function start({ folder, pairs }) {
  const [settings, file] = ["settings.yaml", "examples/default.csv"].map(
    (path) => new URL(`../${path}`, import.meta.url),
  );
  copyFileSync(settings, join(folder, "start.yaml"));
  copyFileSync(file, join(folder, "start.csv"));
  const flags = ["--settings", join(folder, "start.yaml"), "--database", join(folder, "start.db"), "--force"];
  const timed = (args) => async () => ({ time: await seconds(() => run(process.execPath, args)) });
  const { ours, node } = await inTurns(pairs * 4, {
    ours: timed([BIN, "load", join(folder, "start.csv"), ...flags]),
    node: timed(["-e", "0"]),
  });
  report("load of a tiny file", ours, "the start of Node.js", node);
}
