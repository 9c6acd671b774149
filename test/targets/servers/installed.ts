import { mkdtemp, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Document, MongoClient } from "mongodb";
import { freePort, startDaemon } from "../../support/daemon.js";
import { findProgram, reportSkipped } from "../../support/programs.js";
import { call } from "./http.js";
import { PASSWORD, type RunningServer, type StoreFixture, USER } from "./server.js";

export interface InstalledServer extends RunningServer {
  /** Kills it outright, and starts it again on the same files. */
  crash(): Promise<void>;
}

/** Lays out a server in a folder, and starts it. */
type Setup = (program: string, folder: string, port: number) => Promise<{ url: string; daemon: Daemon }>;
type Daemon = Awaited<ReturnType<typeof startDaemon>>;

const LOGIN = `${USER}:${encodeURIComponent(PASSWORD)}`;

const setUpMongodb: Setup = async (program, folder, port) => {
  const url = `mongodb://${LOGIN}@127.0.0.1:${port}/?authSource=admin`;
  const args = ["--dbpath", folder, "--bind_ip", "127.0.0.1", "--port", String(port), "--nounixsocket", "--auth"];
  async function command(server: string, body: Document) {
    const client = new MongoClient(server, { serverSelectionTimeoutMS: 500 });
    const admin = client.db("admin");
    await admin.command(body).finally(() => client.close());
  }
  // Its first user may be made from loopback without a login.
  const createUser = () => command(`mongodb://127.0.0.1:${port}`, { createUser: USER, pwd: PASSWORD, roles: ["root"] });
  const probe = () => command(url, { ping: 1 }).catch(createUser);
  // The longest interval, so that a crash surely loses what did not ask for the journal.
  return { url, daemon: await startDaemon(program, [...args, "--journalCommitInterval", "500"], { probe }) };
};

const setUpCouchdb: Setup = async (program, folder, port) => {
  const url = `http://${LOGIN}@127.0.0.1:${port}`;
  const [settings, vmArgs] = [join(folder, "local.ini"), join(folder, "vm.args")];
  const sections = {
    couchdb: [`database_dir = ${folder}`, `view_index_dir = ${folder}`, "single_node = true"],
    chttpd: ["bind_address = 127.0.0.1", `port = ${port}`],
    admins: [`${USER} = ${PASSWORD}`],
  };
  const lines = Object.entries(sections).flatMap(([name, entries]) => [`[${name}]`, ...entries]);
  await writeFile(settings, `${lines.join("\n")}\n`);
  // With no node name, Erlang starts no port mapper that would outlive the tests.
  await writeFile(vmArgs, "+Bd -noinput\n");
  const defaults = join(await realpath(program), "../../etc/default.ini");
  const env = { ...process.env, COUCHDB_ARGS_FILE: vmArgs, COUCHDB_INI_FILES: `${defaults} ${settings}` };
  return { url, daemon: await startDaemon(program, [], { env, probe: () => call(url, "GET", "/_users") }) };
};

const PROGRAMS: Partial<Record<StoreFixture["kind"], [name: string, setUp: Setup]>> = {
  mongodb: ["mongod", setUpMongodb],
  couchdb: ["couchdb", setUpCouchdb],
};

/** How to start the store itself, if its program is on the PATH. */
export function installedServer(kind: StoreFixture["kind"]): (() => Promise<InstalledServer>) | undefined {
  if (!PROGRAMS[kind]) return undefined;
  const [name, setUp] = PROGRAMS[kind];
  const program = findProgram([name]);
  if (!program) return void reportSkipped(`tests of a real ${kind}`, `${name} is not on the PATH.`, "REQUIRE_STORES");

  return async () => {
    const folder = await mkdtemp(join(tmpdir(), `csv-intake-${kind}-`));
    const { url, daemon } = await setUp(program, folder, await freePort());
    return {
      url,
      crash: () => daemon.stop("SIGKILL").then(daemon.start),
      close: () => daemon.stop().then(() => rm(folder, { recursive: true })),
    };
  };
}

/** The server that the environment names, or else the installed one. */
export function realServer(kind: StoreFixture["kind"]): (() => Promise<RunningServer>) | undefined {
  const url = process.env[`TEST_${kind.toUpperCase()}_URL`]?.replace(/\/$/, "");
  return url ? async () => ({ url, close: async () => {} }) : installedServer(kind);
}
