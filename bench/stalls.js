import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { inTurns, seconds, upload, withServer } from "./measure.js";

const HEADER = "a,b,c\n";
const long = (unit) => unit.repeat(Math.floor(900_000 / Buffer.byteLength(unit)));
const cells = (cell) => HEADER + `1,${cell},z\n`.repeat(12);

/** Files that are made to be slow to read. */
const FILES = {
  "bad quotes after a long record": () => `${HEADER}1,${long("x")},z\n${'a","\n'.repeat(400_000)}`,
  "an unclosed quote before short lines": () => `${HEADER}1,"open,z\n${"a\n".repeat(1_200_000)}`,
  "nothing but quotes": () => HEADER + long('"').repeat(5),
  "nothing but delimiters": () => HEADER + `${long(",")}\n`.repeat(5),
  "nothing but line ends": () => HEADER + long("\n").repeat(5),
  "long words": () => cells(long("x")),
  "long words, not ASCII": () => cells(long("é€😀")),
  "long numbers": () => cells(long("7")),
  "long cells of spaces": () => cells(`x${long(" ")}x`),
  "long cells of doubled quotes": () => cells(`"${long('a""')}"`),
  "long cells of escaped quotes": () => cells(`"${long('a\\"')}"`),
  "long cells of many lines": () => cells(`"${long("a\n")}"`),
  "long cells of other delimiters": () => cells(long("a;b|c\t")),
};

const SETTINGS = { datasets: { things: { columns: ["a", "b", "c"] } } };
const COMMAND = [process.execPath, "--import", new URL("watch-loop.js", import.meta.url).href];

/** The longest hold of the server's event loop, in ms, since this was last asked. */
async function longestHold(server) {
  const from = server.output().length;
  server.child.kill("SIGUSR2");
  for (let tries = 0; tries < 500; tries++, await setTimeout(10)) {
    const said = /held for ([\d.]+) ms/.exec(server.output().slice(from));
    if (said) return Number(said[1]);
  }
  throw new Error("The server did not say how long it was held.");
}

/** Each file is the first upload of a new server, whose code is not yet optimised. */
export async function stalls({ folder, pairs }) {
  const file = join(folder, "awkward.csv");
  for (const [what, make] of Object.entries(FILES)) {
    writeFileSync(file, make());
    const { ours } = await inTurns(pairs, {
      ours: () =>
        withServer(folder, { settings: SETTINGS, command: COMMAND }, async (server) => {
          await longestHold(server);
          const time = await seconds(() => upload(server, file, { provider: "default" }));
          return { time, hold: await longestHold(server) };
        }),
    });
    console.log(
      `${what}: held for ${ours.hold.toFixed(0)} ms (${ours.time.toFixed(2)} s; peak ${ours.peak.toFixed(0)} MB)`,
    );
  }
}
