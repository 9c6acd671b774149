import { execFile, execFileSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { chown, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { globSync } from "tinyglobby";
import { freePort, startDaemon } from "./daemon.js";
import { findProgram } from "./programs.js";

const PASSWORD = "secret-word";

// Debian and Ubuntu keep the server's programs off the PATH.
const debianFolders = globSync("/usr/lib/postgresql/*/bin", { onlyDirectories: true, absolute: true });
const server = findProgram(["postgres"], debianFolders.sort().reverse());

export const hasPostgres = server !== undefined;
export const NO_POSTGRES = "PostgreSQL's server is not installed, or its `postgres` is not on the PATH.";

/** PostgreSQL and OpenSearch refuse to run as root. */
export function unprivileged() {
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
}

/** A folder of the database's own, and the options with which its programs run there. */
async function newHome() {
  const folder = await mkdtemp(join(tmpdir(), "csv-intake-postgres-"));
  const user = unprivileged();
  if (user) await chown(folder, user.uid, user.gid);
  return { ...user, cwd: folder };
}

const runTool = (name, args, home) => promisify(execFile)(join(dirname(realpathSync(server)), name), args, home);

const urlAt = (port) => `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`;

async function probe(url) {
  const client = new pg.Client(url);
  await client.connect();
  await client.end();
}

/** Starts a cluster of its own, from the PostgreSQL that is installed. `files` go in its data folder. */
export async function startPostgres(flags = [], files = {}) {
  if (!server) throw new Error(NO_POSTGRES);
  const home = await newHome();
  await writeFile(join(home.cwd, "password"), PASSWORD);
  const login = ["--username=postgres", "--pwfile=password", "--auth=password"];
  await runTool("initdb", ["--pgdata=data", "--encoding=UTF8", "--no-locale", "--no-sync", ...login], home);
  for (const [name, content] of Object.entries(files)) {
    await writeFile(join(home.cwd, "data", name), content, { mode: 0o600 });
    if (home.uid) await chown(join(home.cwd, "data", name), home.uid, home.gid);
  }
  return run(home, await freePort(), flags);
}

async function run(home, port, flags) {
  const url = urlAt(port);
  const settings = [`port=${port}`, "listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=300"];
  const args = ["-D", "data", ...[...settings, ...flags].flatMap((setting) => ["-c", setting])];
  // SIGTERM would wait for the clients to leave.
  const daemon = await startDaemon(server, args, { ...home, probe: () => probe(url), stopSignal: "SIGINT" });
  return {
    url,
    port,
    pause: daemon.stop,
    resume: daemon.start,
    /** Ends all of its processes at once, with nothing written or sent. */
    crash: () => daemon.stop("SIGQUIT"),
    /** Starts a streaming standby of this server. */
    async startStandby(standbyPort) {
      const own = await newHome();
      await runTool("pg_basebackup", ["-D", "data", "-d", url, "-R", "--checkpoint=fast", "--no-sync"], own);
      return run(own, standbyPort ?? (await freePort()), flags);
    },
    async stop() {
      await daemon.stop("SIGQUIT");
      await rm(home.cwd, { recursive: true, force: true });
    },
  };
}

const pgbouncer = findProgram(["pgbouncer"], ["/usr/sbin"]);

export const hasPgBouncer = pgbouncer !== undefined;
export const NO_PGBOUNCER = "PgBouncer is not installed, or its `pgbouncer` is not on the PATH.";

/** PgBouncer in transaction mode, before the server at this URL. It lends its connections in turn, so no session lasts. */
export async function startPgBouncer(directUrl, size = 20) {
  const home = await newHome();
  const url = new URL(directUrl);
  const database = `* = host=${url.hostname} port=${url.port || 5432}`;
  url.host = `127.0.0.1:${await freePort()}`;
  const settings = `[databases]\n${database}\n[pgbouncer]
listen_addr = 127.0.0.1\nlisten_port = ${url.port}\nunix_socket_dir =\nauth_type = plain\nauth_file = users
pool_mode = transaction\nserver_round_robin = 1\nserver_login_retry = 1\ndefault_pool_size = ${size}\nmax_client_conn = 500\n`;
  await writeFile(join(home.cwd, "pgbouncer.ini"), settings);
  await writeFile(join(home.cwd, "users"), `"${url.username}" "${url.password}"\n`);
  const options = { ...home, probe: () => probe(url.href), stopSignal: "SIGKILL" };
  const daemon = await startDaemon(pgbouncer, ["pgbouncer.ini"], options);
  return {
    url: url.href,
    async stop() {
      await daemon.stop();
      await rm(home.cwd, { recursive: true, force: true });
    },
  };
}
