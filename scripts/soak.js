// Usage: node scripts/soak.js [sqlite|postgres] [seconds]
// Runs 20 clients against a built server of its own on loopback, and exits with 1 if anything is lost, hangs or grows.
import { existsSync, mkdtempSync, readdirSync, readlinkSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { until } from "../test/support/api.js";
import { FEEDS } from "../test/support/feeds.js";
import { startPostgres } from "../test/support/postgres.js";
import { spawnServe } from "../test/support/process.js";
import { ACTS, Client } from "./soak-client.js";

const CLIENTS = 20;
/** The first round warms the server up, and the others are measured against it. */
const ROUNDS = 4;
const MOST_ACTS = 200_000;
const HUNG_MS = 60_000;
/** Pools and idle connections come and go, so this much is not yet growth. */
const SLACK = { heapMb: 8, residentMb: 80, handles: 2 * CLIENTS };
const COLLECT_ON_SIGNAL = 'data:text/javascript,process.on("SIGUSR2",()=>{gc();console.log("collected")})';

const [engine = "sqlite", given = "40"] = process.argv.slice(2);
const seconds = Number(given);
if (!["sqlite", "postgres"].includes(engine) || !(seconds >= 1 && seconds <= 3600)) {
  console.error("Usage: node scripts/soak.js [sqlite|postgres] [seconds, 1 to 3600]");
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "csv-intake-soak-"));
const feeds = Array.from({ length: CLIENTS }, (_, at) => ({ provider: `p${at}`, dataset: at % 2 ? "stock" : "items" }));
const done = Object.fromEntries(ACTS.map((act) => [act, 0]));
const faults = [];

async function perform(client, act) {
  const ended = new AbortController();
  const hung = setTimeout(HUNG_MS, undefined, ended).then(() => Promise.reject(new Error("It hung.")));
  await Promise.race([client[act](), hung]).catch((error) => faults.push(`${act}: ${error.message}`));
  ended.abort();
  done[act]++;
}

/** Temporary files have no name once open, so only the process's descriptors show them. */
function temporaryFiles(pid) {
  const list = (path, options) => (existsSync(path) ? readdirSync(path, options) : []);
  const open = list(`/proc/${pid}/fd`).map((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return "";
    }
  });
  return [...open, ...list(folder, { recursive: true })].filter((name) => /\/(temp|job)-/.test(name)).length;
}

async function measure({ child, get, output }) {
  await until(() => temporaryFiles(child.pid) === 0, 5000).catch(() => faults.push("Temporary files were left."));
  const collections = () => output().split("collected").length;
  const before = collections();
  child.kill("SIGUSR2");
  await until(() => collections() > before);
  const text = await (await get("/metrics")).text();
  const read = (name) => Number(new RegExp(`^${name} (.+)`, "m").exec(text)?.[1] ?? 0);
  return {
    heapMb: Math.round(read("nodejs_heap_size_used_bytes") / 2 ** 20),
    residentMb: Math.round(read("process_resident_memory_bytes") / 2 ** 20),
    handles: read("process_open_fds"),
    temporaryFiles: temporaryFiles(child.pid),
  };
}

async function soak(server) {
  const clients = feeds.map((feed, at) => new Client(server, feed, (at + 1) * 7919));
  const samples = [];
  let acts = 0;
  for (let round = 1; round <= ROUNDS && faults.length === 0; round++) {
    const end = Date.now() + (seconds * 1000) / ROUNDS;
    const work = async (client) => {
      while (Date.now() < end && faults.length === 0 && acts++ < MOST_ACTS) await perform(client, client.pick(ACTS));
    };
    await Promise.all(clients.map(work));
    samples.push(await measure(server));
    console.log(`round ${round}`, JSON.stringify(samples.at(-1)));
  }
  for (const client of clients) await perform(client, "export");
  for (const [name, slack] of Object.entries(SLACK))
    if (samples.at(-1)[name] > samples[0][name] + slack) faults.push(`${name} grew.`);
  const acknowledged = clients.reduce((sum, { rows }) => sum + rows.size, 0);
  const live = (await server.count({ dataset: "items" })) + (await server.count({ dataset: "stock" }));
  if (live !== acknowledged) faults.push("The live rows are not those that were acknowledged.");
  if (server.output().includes('"level":')) faults.push(`The server logged:\n${server.output().slice(0, 2000)}`);
  console.log(JSON.stringify(done));
  console.log(`${engine}: ${acknowledged} rows acknowledged, ${live} live`);
}

let postgres;
let server;
try {
  postgres = engine === "postgres" ? await startPostgres() : undefined;
  const providers = Object.fromEntries(feeds.map(({ provider, dataset }) => [provider, { dataset }]));
  writeFileSync(join(folder, "settings.yaml"), JSON.stringify({ ...FEEDS, providers }));
  server = await spawnServe({
    cwd: folder,
    flags: postgres ? ["--database", postgres.url] : [],
    env: { LOG_LEVEL: "warn" },
    command: [process.execPath, "--expose-gc", "--import", COLLECT_ON_SIGNAL],
  });
  await soak(server);
} catch (error) {
  faults.push(error.stack);
} finally {
  await server?.stop("SIGKILL");
  await postgres?.stop();
  rmSync(folder, { recursive: true, force: true });
}
console.log(faults.length === 0 ? "Nothing was lost, hung or grew." : faults.join("\n"));
process.exit(faults.length === 0 ? 0 : 1);
