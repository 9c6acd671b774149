import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { spawnServe } from "../test/support/process.js";
import { COLUMNS } from "./files.js";

const TYPES = { Mileage: "integer", Year: "integer", Price: "decimal", "Create Date": "date", "Update Date": "date" };
export const typeOf = (name) => TYPES[name.replace(/ \d+$/, "")] ?? "text";

export const settingsFor = ({ columns = COLUMNS, key, providers } = {}) => ({
  datasets: {
    vehicles: {
      key,
      columns: columns.map((name) => ({ name, type: typeOf(name), min: name === "Mileage" ? 0 : undefined })),
    },
  },
  providers,
});

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const percentile99 = (values) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * 0.99) - 1];

export async function seconds(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** Runs a program to its end, and gives what it printed. Nothing may take over ten minutes. */
export async function run(command, args, output = "pipe") {
  const child = spawn(command, args, { stdio: ["ignore", output, "inherit"], timeout: 600_000 });
  const [chunks, [code]] = await Promise.all([child.stdout?.toArray() ?? [], once(child, "close")]);
  if (code !== 0) throw new Error(`${command} ended with ${code}`);
  return Buffer.concat(chunks).toString();
}

/** A process's resident memory in MB, now (`VmRSS`) or at its peak (`VmHWM`). Only Linux tells. */
export function memory(pid, field) {
  if (process.platform !== "linux") return Number.NaN;
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024;
}

/** Lends an empty folder inside another. */
export async function inFolder(parent, work) {
  const folder = mkdtempSync(join(parent, "run-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Lends a new server, on a new SQLite file unless `database` is given, and adds its memory to what the work gives. */
export const withServer = (parent, { settings = settingsFor(), database = "intake.db", command, bin }, work) =>
  inFolder(parent, async (cwd) => {
    writeFileSync(join(cwd, "settings.yaml"), JSON.stringify(settings));
    const server = await spawnServe({ cwd, command, bin, flags: ["--database", database], env: { LOG_LEVEL: "warn" } });
    try {
      await server.count();
      const idle = memory(server.child.pid, "VmRSS");
      return { ...(await work(server)), idle, peak: memory(server.child.pid, "VmHWM") };
    } finally {
      await server.stop();
    }
  });

/** Uploads with curl, and fails unless the answer has the expected counts. */
export async function upload(server, file, expected, { provider, ...options } = {}) {
  const query = `mutation ($file: Upload!, $provider: String, $options: ImportOptions) {
    uploadCsv(file: $file, provider: $provider, options: $options) { ${Object.keys(expected)} error { text } } }`;
  const operations = JSON.stringify({ query, variables: { file: null, provider, options } });
  const fields = [
    "--form-string",
    `operations=${operations}`,
    "--form-string",
    'map={"0":["variables.file"]}',
    "-F",
    `0=@${file}`,
  ];
  const answer = await run("curl", ["-sS", `${server.url}/graphql`, ...fields]);
  const result = JSON.parse(answer).data?.uploadCsv;
  if (Object.entries(expected).some(([name, value]) => result?.[name] !== value))
    throw new Error(`The upload went wrong: ${answer}`);
}

/** Runs each contender in turn, `times` over, and gives the median of every figure that each gives. */
export async function inTurns(times, contenders) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let turn = 0; turn < times; turn++) {
    for (const [name, contend] of Object.entries(contenders)) results[name].push(await contend());
  }
  const medians = (runs) =>
    Object.fromEntries(Object.keys(runs[0]).map((figure) => [figure, median(runs.map((one) => one[figure]))]));
  return Object.fromEntries(Object.entries(results).map(([name, runs]) => [name, medians(runs)]));
}

/** Does the work, and meanwhile `look` again and again. Gives the milliseconds that each look took. */
export async function meanwhile(work, look, pause = 10) {
  const times = [];
  let isDone = false;
  const looking = (async () => {
    for (; !isDone; await new Promise((again) => setTimeout(again, pause)))
      times.push(1000 * (await seconds(() => look(times.length))));
  })();
  const time = await seconds(work).finally(() => {
    isDone = true;
  });
  await looking;
  return { time, p99: percentile99(times) };
}

const figure = (value) => (value < 10 ? value.toFixed(2) : value.toFixed(0));

/** Prints one line: ours against a peer, as a ratio. */
export function report(what, ours, peerName, peer, unit = "s") {
  const peak = ours.peak
    ? `; peak ${ours.peak.toFixed(0)} MB${ours.idle ? `, idle ${ours.idle.toFixed(0)} MB` : ""}`
    : "";
  const p99 = ours.p99 ? `; p99 ${ours.p99.toFixed(0)} ms` : "";
  console.log(
    `${what}: ${(ours.time / peer.time).toFixed(2)} x ${peerName} (${figure(ours.time)} against ${figure(peer.time)} ${unit}${peak}${p99})`,
  );
}

export const reportPeaks = (what, ours, peerName, peer) =>
  report(`peak memory for ${what}`, { time: ours.peak }, `that for ${peerName}`, { time: peer.peak }, "MB");
