import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { until } from "../../support/api.js";
import { countStored, runSql } from "../../support/database.js";
import { startPostgres } from "../../support/postgres.js";

export type Node = Awaited<ReturnType<typeof startPostgres>>;

function stoppedAfterTest(node: Node): Node {
  onTestFinished(() => node.stop());
  return node;
}

export const startPrimary = async (flags: string[] = [], files = {}) =>
  stoppedAfterTest(await startPostgres(["fsync=off", ...flags], files));

export async function configure(node: Node, name: string, value: string) {
  await runSql(node.url, `alter system set ${name} = '${value}'`);
  await runSql(node.url, "select pg_reload_conf()");
}

/** With `sync`, the primary's commits wait for it. */
export async function addStandby(primary: Node, state: "sync" | "async", port?: number) {
  const standby = stoppedAfterTest(await primary.startStandby(port));
  if (state === "sync") await configure(primary, "synchronous_standby_names", "*");
  await until(() =>
    countStored(primary.url, `pg_stat_replication where state = 'streaming' and sync_state = '${state}'`),
  );
  return standby;
}

export async function caughtUp(primary: Node, standby: Node) {
  const [{ lsn }] = await runSql(primary.url, "select pg_current_wal_lsn() as lsn");
  await until(async () => (await runSql(standby.url, `select pg_last_wal_replay_lsn() >= '${lsn}' as done`))[0].done);
}

export const promote = (standby: Node) => runSql(standby.url, "select pg_promote()");

export const urlOf = (...nodes: { port: number }[]) =>
  `postgres://postgres:secret-word@${nodes.map(({ port }) => `127.0.0.1:${port}`)}/postgres?target_session_attrs=read-write`;

/** A stretch of network before a server, which can lose a commit or its answer, or go silent as a dead machine does. */
export async function startLink(node: { port: number }) {
  const sockets = new Set<Socket>();
  const link = {
    port: 0,
    /** Where new connections go. */
    node,
    isSilent: false,
    onSend: (_: Buffer): unknown => undefined,
    /** What to lose of the next commit that follows a statement with this value. Its SQL may not be sent again. */
    loses: undefined as { what: "commit" | "answer"; after: string } | undefined,
  };
  const server = createServer((client) => {
    const upstream = connect(link.node.port, "127.0.0.1");
    let isArmed = false;
    let losesAnswer = false;
    for (const [socket, other] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => {}).on("close", () => link.isSilent || other.destroy());
    }
    client.on("data", (bytes) => {
      link.onSend(bytes);
      const { loses } = link;
      if (loses && bytes.includes(loses.after)) isArmed = true;
      else if (loses && isArmed && bytes.includes("commit\0")) {
        link.loses = undefined;
        if (loses.what === "commit") return void client.destroy();
        losesAnswer = true;
      }
      if (!link.isSilent) upstream.write(bytes);
    });
    upstream.on("data", (bytes) => {
      if (losesAnswer) client.destroy();
      else if (!link.isSilent) client.write(bytes);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  link.port = (server.address() as AddressInfo).port;
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return link;
}
