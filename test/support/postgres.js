import { execFileSync } from "node:child_process";
import { chown, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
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

/** Starts a cluster of its own, from the PostgreSQL that is installed. */
export async function startPostgres(flags = []) {
  if (!server) throw new Error(NO_POSTGRES);
  const folder = await mkdtemp(join(tmpdir(), "csv-intake-postgres-"));
  const user = unprivileged();
  if (user) await chown(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };

  await writeFile(join(folder, "password"), PASSWORD);
  const login = ["--username=postgres", "--pwfile=password", "--auth=password"];
  const cluster = ["--pgdata=data", "--encoding=UTF8", "--no-locale", "--no-sync"];
  execFileSync(join(dirname(server), "initdb"), [...cluster, ...login], options);

  const port = await freePort();
  const url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`;
  const settings = [`port=${port}`, "listen_addresses=127.0.0.1", "unix_socket_directories=", "max_connections=300"];
  const args = ["-D", "data", ...[...settings, ...flags].flatMap((setting) => ["-c", setting])];
  async function probe() {
    const client = new pg.Client(url);
    await client.connect();
    await client.end();
  }
  // SIGTERM would wait for the clients to leave.
  const daemon = await startDaemon(server, args, { ...options, probe, stopSignal: "SIGINT" });
  return {
    url,
    pause: daemon.stop,
    resume: daemon.start,
    async stop() {
      await daemon.stop();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
