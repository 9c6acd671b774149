import pg from "pg";
import { codeOf } from "../../messages/errors.js";
import { StorageError } from "../storage-error.js";
import type { Address, Host } from "./address.js";
import { getTypeParser } from "./parsers.js";
import { type Server, Session } from "./session.js";

/** Nothing is there, so another way of encrypting would fare no better. */
const SILENCE = /^(ETIMEDOUT|ECONNREFUSED|EHOSTUNREACH|EHOSTDOWN|ENETUNREACH|ENOENT)$/;

export const isSilence = (error: unknown): boolean => SILENCE.test(codeOf(error) ?? "");

export interface Connecting {
  readonly address: Address;
  readonly connectSeconds: number;
  readonly waitSeconds: number;
  readonly querySeconds: number;
  readonly leaseSeconds: number;
  /** Whether a statement may be sent before the last is answered. Such a connection cannot COPY. */
  readonly pipeline?: boolean;
}

/** Opens one connection to one host, and learns what kind of server is there. */
export async function connect(host: Host, options: Connecting): Promise<Session> {
  const deadline = AbortSignal.timeout(Math.round(options.connectSeconds * 1000));
  const client = await logIn(host, options, deadline);
  const giveUp = () => drop(client, new StorageError("The server took the login, but answers no query", "08006"));
  deadline.addEventListener("abort", giveUp);
  try {
    const isPooled = await isBehindPooler(client);
    const settings = settingsSql(options, isPooled);
    // A pooler lends its connection for one transaction, so there nothing may be set for longer.
    const server = await describe(client, settings, options.address.hosts.length > 1);
    return new Session(
      client,
      host,
      server,
      isPooled ? { prelude: settings, waitSeconds: options.waitSeconds } : undefined,
    );
  } catch (error) {
    drop(client, error);
    throw new StorageError(error);
  } finally {
    deadline.removeEventListener("abort", giveUp);
  }
}

const drop = (client: pg.Client, reason: unknown): void => void client.connection.stream.destroy(reason as Error);

async function logIn(host: Host, { address, pipeline }: Connecting, deadline: AbortSignal): Promise<pg.Client> {
  const { tls, login } = address;
  let failure: unknown;
  for (const ssl of host.host.startsWith("/") ? [false] : tls) {
    const client = new pg.Client({
      ...login,
      ...host,
      ssl,
      pipeline,
      enableChannelBinding: true,
      keepAlive: true,
      // The system would wait two hours before it asked whether a silent database is still there.
      keepAliveInitialDelayMillis: 10_000,
      types: { getTypeParser },
    });
    // Without a listener, a connection that breaks would end the process.
    client.on("error", () => {});
    const giveUp = () => drop(client, new StorageError("No answer came within connect_timeout", "ETIMEDOUT"));
    deadline.addEventListener("abort", giveUp);
    try {
      await client.connect();
      return client;
    } catch (error) {
      client.connection.stream.destroy();
      // A wrong password says more than that the next way is not allowed.
      if (codeOf(failure) !== "28P01") failure = error;
      if (isSilence(error) || deadline.aborted) break;
    } finally {
      deadline.removeEventListener("abort", giveUp);
    }
  }
  // The socket of a server that is down is missing, where a port would refuse.
  throw codeOf(failure) === "ENOENT" ? new StorageError(failure, "ECONNREFUSED") : new StorageError(failure);
}

/** A pooler makes up the process id that it gives at login. */
async function isBehindPooler(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query<{ pid: number }>("select pg_backend_pid() as pid");
  return rows[0].pid !== (client as pg.Client & { processID: number }).processID;
}

function settingsSql({ address, querySeconds, leaseSeconds }: Connecting, isLocal: boolean): string {
  const settings = new Map([
    ...address.settings,
    ["timezone", "UTC"],
    ["datestyle", "ISO"],
    ["extra_float_digits", "1"],
    // Compiling costs more than any of these queries gains from it.
    ["jit", "off"],
    ["statement_timeout", `${Math.round(querySeconds * 1000)}`],
    // A server that freezes in a transaction must not hold its locks past its lease.
    ["idle_in_transaction_session_timeout", `${Math.round(leaseSeconds * 1000)}`],
  ]);
  const calls = [...settings].map((pair) => `set_config(${pair.map(pg.escapeLiteral).join()}, ${isLocal})`);
  // Staged rows need this as publishing does, or a crash could take them from under an import that then lands.
  const durable = `set_config('synchronous_commit', case when was in ('off', 'local') then 'on' else was end, ${isLocal})`;
  return `select ${calls.join()}; select ${durable} from current_setting('synchronous_commit') as was`;
}

async function describe(client: pg.Client, settings: string, hasRivals: boolean): Promise<Server> {
  const results = await client.query(`${settings}; select pg_is_in_recovery() as standby,
    current_setting('default_transaction_read_only')::boolean as locked, pg_postmaster_start_time() as started`);
  const [{ standby, locked, started }] = (results as unknown as pg.QueryResult[]).at(-1)?.rows ?? [];
  const timeline = hasRivals && !standby ? await readTimeline(client) : 0;
  return { isStandby: standby === 1, isWritable: !standby && !locked, startedAt: started, timeline };
}

/** Some hosted services keep the log's position to themselves. Their hosts count as equals. */
async function readTimeline(client: pg.Client): Promise<number> {
  try {
    const { rows } = await client.query<{ name: string }>("select pg_walfile_name(pg_current_wal_lsn()) as name");
    return Number.parseInt(rows[0].name.slice(0, 8), 16);
  } catch (error) {
    if (error instanceof pg.DatabaseError) return 0;
    throw error;
  }
}
