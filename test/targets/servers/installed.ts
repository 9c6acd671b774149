import { chown, cp, mkdir, mkdtemp, readFile, realpath, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Document, MongoClient } from "mongodb";
import { freePort, startDaemon } from "../../support/daemon.js";
import { unprivileged } from "../../support/postgres.js";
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

/** conda-forge's build has no security plugin, and brings a Java beside it. */
const setUpOpensearch: Setup = async (program, folder, port) => {
  const url = `http://127.0.0.1:${port}`;
  const settings = {
    "http.port": port,
    "transport.port": await freePort(),
    "network.host": "127.0.0.1",
    "discovery.type": "single-node",
    "cluster.routing.allocation.disk.threshold_enabled": false,
    "path.data": folder,
    "path.logs": folder,
  };
  const home = join(await realpath(program), "../..");
  await mkdir(join(home, "plugins"), { recursive: true });
  // It writes beside its settings, and its Java logs into a folder that it may not own.
  const config = join(folder, "config");
  await cp(join(home, "config"), config, { recursive: true });
  const javaOptions = join(config, "jvm.options");
  await writeFile(javaOptions, (await readFile(javaOptions, "utf8")).replace(/^.*logs\/.*$/gm, ""));
  const user = unprivileged();
  if (user) for (const path of [folder, config]) await chown(path, user.uid, user.gid);
  const env = {
    JAVA_HOME: join(program, "../../lib/jvm"),
    ...process.env,
    OPENSEARCH_PATH_CONF: config,
    OPENSEARCH_TMPDIR: folder,
    OPENSEARCH_JAVA_OPTS: "-Xms512m -Xmx512m -XX:TieredStopAtLevel=1",
  };
  const args = Object.entries(settings).map(([name, value]) => `-E${name}=${value}`);
  const probe = () => call(url, "GET", "/_cluster/health?wait_for_status=yellow");
  return { url, daemon: await startDaemon(program, args, { ...user, cwd: folder, env, probe, patienceMs: 200_000 }) };
};

const PROGRAMS: Partial<Record<StoreFixture["kind"], [name: string, setUp: Setup]>> = {
  mongodb: ["mongod", setUpMongodb],
  couchdb: ["couchdb", setUpCouchdb],
  elasticsearch: ["opensearch", setUpOpensearch],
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

/** The server that the environment names, or else the installed one. OpenSearch is left to the slow suite. */
export function realServer(kind: StoreFixture["kind"]): (() => Promise<RunningServer>) | undefined {
  const url = process.env[`TEST_${kind.toUpperCase()}_URL`]?.replace(/\/$/, "");
  if (url) return async () => ({ url, close: async () => {} });
  return kind === "elasticsearch" ? undefined : installedServer(kind);
}
