import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { seconds, upload, withServer } from "./measure.js";

const HEADER = "a,b,c\n";
const long = (unit) => unit.repeat(Math.floor(900_000 / Buffer.byteLength(unit)));
const cells = (cell) => HEADER + `1,${cell},z\n`.repeat(12);
const after = (start, line) => start + `${line}\n`.repeat(5);
const names = (unit) => Array.from({ length: 990 }, (_, at) => long(unit).slice(0, 880) + at).join();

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
  "long cells of other delimiters": () => cells(`"${long("a;b|c\t")}"`),
  "long cells of NULs": () => after(HEADER + "1,x,z\n".repeat(2000), `1,${long("\0")},z`),
  "single quotes that never close": () => after(`'a','b','c'\n${"'1','x','z'\n".repeat(30)}`, long("'a,")),
  "a dump's escaped line ends": () => after("a\tb\tc\n1\t\\N\tz\n", `1\t${long("\\\n")}\tz`),
  "columns that are lined up": () => after(`a   b   c\n${"1   x   z\n".repeat(30)}`, `1${long(" ")}x z`),
  "wrapped lines": () => after(`"a,b,c"\n${'"1,x,z"\n'.repeat(30)}`, `"1,""${long('""""')}"",z"`),
  "one long name": () => `a,b,c,${long("x ")}\n1,x,z,1\n`,
  "990 long names": () => `a,b,c,${names("Aa ")}\n1,x,z\n`,
  "long cells for csv-parse": () => ({ provider: "parser", text: cells(`"${long("a\n")}"`) }),
  "long numbers, typed": () => ({ provider: "decimal", text: cells(`"1${long(",000")}"`) }),
  "long runs of accents, as booleans": () => ({ provider: "boolean", text: cells(`a${long("\u0301\u0323")}`) }),
  "long JSON": () => ({ provider: "json", text: cells(`"[${long('{""id"":12,""name"":""x""},')}1]"`) }),
  "long JSON of empty objects": () => ({ provider: "json", text: cells(`"[${long("{},")}1]"`) }),
  "long JSON of large numbers": () => ({ provider: "json", text: cells(`"[${long("1e100,")}1]"`) }),
};

/** Each file is sent in each of these ways. */
const WAYS = {
  plain: {},
  "dry run": { options: { dryRun: true } },
  "with a key": { key: ["a"], options: { mode: "SYNC" } },
};

/** A provider is named after the type of its middle column, or is `parser`, which has options for csv-parse. */
const settingsOf = (provider, key) => ({
  datasets: { things: { key, columns: ["a", { name: "b", type: provider === "parser" ? "text" : provider }, "c"] } },
  providers: { [provider]: provider === "parser" ? { parser: { trim: true } } : {} },
});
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

/** The file is the first upload of a new server, whose code is not yet optimised. */
const sendOnce = (folder, file, provider, { key, options }) =>
  withServer(folder, { settings: settingsOf(provider, key), command: COMMAND }, async (server) => {
    await longestHold(server);
    const time = await seconds(() => upload(server, file, { provider }, { provider, ...options }));
    return { time, hold: await longestHold(server) };
  });

/** The worst run counts. */
export async function stalls({ folder, pairs }) {
  const file = join(folder, "awkward.csv");
  for (const [what, make] of Object.entries(FILES)) {
    const made = make();
    const { provider = "text", text = made } = made;
    writeFileSync(file, text);
    for (const [how, way] of Object.entries(WAYS)) {
      const runs = [];
      while (runs.length < pairs) runs.push(await sendOnce(folder, file, provider, way));
      const most = (figure, places = 0) => Math.max(...runs.map((run) => run[figure])).toFixed(places);
      console.log(`${what}, ${how}: held for ${most("hold")} ms (${most("time", 2)} s; peak ${most("peak")} MB)`);
    }
  }
}
