import { connect, type Socket } from "node:net";
import type pg from "pg";
import type { Statement } from "../driver.js";
import { StorageError } from "../storage-error.js";
import type { Host } from "./address.js";

/** What was at the other end when the connection opened. */
export interface Server {
  readonly isStandby: boolean;
  readonly isWritable: boolean;
  readonly startedAt: string;
  /** Goes up with each promotion. 0 if it is not known. */
  readonly timeline: number;
}

interface Pooler {
  /** The settings with which each transaction must begin. */
  readonly prelude: string;
  readonly waitSeconds: number;
}

/** A request to cancel is ignored if it overtakes its statement, so it is sent again. */
const CANCEL_MS = 250;
const MOST_CANCELS = 8;
const CANCEL_REQUEST = 80_877_102;
const GOODBYE_MS = 1000;
/**
 * PostgreSQL keeps a named statement's plan until its tables are next analysed. One that was made for small tables
 * reads them whole, which made 1,000 small imports a third slower. This many runs are about thirty imports.
 */
const RUNS_PER_PLANNING = 500;

const configOf = ({ name, sql, parameters }: Statement): pg.QueryConfig => ({
  name,
  text: sql,
  values: [...parameters],
});

/** One connection. It works the same through a pooler in transaction mode, and after any failure it is not used again. */
export class Session {
  isSound = true;
  /** When the work that is under way began. */
  busySince: number | undefined;
  /** Resolves once the connection has closed, for whatever reason. */
  readonly closed: Promise<void>;
  private isInTransaction = false;
  private namedRuns = 0;
  private deferred: Statement[] = [];

  constructor(
    private readonly client: pg.Client,
    readonly host: Host,
    readonly server: Server,
    private readonly pooler: Pooler | undefined,
  ) {
    client.on("error", () => {
      this.isSound = false;
    });
    this.closed = new Promise((resolve) => client.once("end", resolve));
  }

  get isPooled(): boolean {
    return this.pooler !== undefined;
  }

  /** Not every pooler can be trusted with several statements at once. */
  get canDefer(): boolean {
    return this.client.pipeline && !this.isPooled;
  }

  get bytesRead(): number {
    return (this.client.connection.stream as Socket).bytesRead;
  }

  /** Runs one statement, in the open transaction or as one of its own. The signal stops it in the database too. */
  async run<T>(work: (client: pg.Client) => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (this.isInTransaction || !this.isPooled) return this.watched(work, signal);
    await this.begin();
    const result = await this.watched(work, signal);
    await this.end("commit");
    return result;
  }

  async query<Row>(text: string, parameters: readonly unknown[] = [], signal?: AbortSignal): Promise<Row[]> {
    return (await this.run((client) => client.query(text, [...parameters]), signal)).rows;
  }

  /** Keeps a statement that has a name, except behind a pooler, whose next connection would not know it. */
  async execute(statement: Statement): Promise<unknown[]> {
    if (statement.name === undefined || this.isPooled) return this.query(statement.sql, statement.parameters);
    if (++this.namedRuns % RUNS_PER_PLANNING === 0) await this.query("discard plans");
    return (await this.run((client) => client.query(configOf(statement)))).rows;
  }

  /** Sends it along with the transaction's next statement or its commit, which fails if this does. */
  defer(statement: Statement): void {
    this.deferred.push(statement);
  }

  /** A connection ends with its server, unless a pooler stands between. */
  async serverStart(): Promise<string> {
    if (!this.isPooled) return this.server.startedAt;
    return (await this.query<{ started: string }>("select pg_postmaster_start_time() as started"))[0].started;
  }

  async begin(mode = "isolation level read committed"): Promise<void> {
    this.isInTransaction = true;
    const { pooler } = this;
    // A pooler whose database is down says nothing, and keeps its clients waiting for minutes.
    const giveUp = () => this.drop(new StorageError("The pooler lent no connection within pool.waitSeconds"));
    const timer = pooler && setTimeout(giveUp, pooler.waitSeconds * 1000);
    await this.watched((client) => client.query(`begin ${mode}; ${pooler?.prelude ?? ""}`)).finally(() =>
      clearTimeout(timer),
    );
  }

  /** Ends the transaction with statements of which the last is `commit` or `rollback`. */
  async end(statements: string): Promise<void> {
    await this.watched((client) => client.query(statements));
    this.isInTransaction = false;
  }

  rollBack(): Promise<void> {
    this.deferred = [];
    return this.end("rollback");
  }

  /** Breaks the connection, and with it the work that is under way. */
  drop(reason: StorageError): void {
    this.isSound = false;
    this.client.connection.stream.destroy(reason);
  }

  /** A server that has gone silent is not waited for. */
  async close(): Promise<void> {
    this.isSound = false;
    const timer = setTimeout(() => this.client.connection.stream.destroy(), GOODBYE_MS);
    await this.client.end().finally(() => clearTimeout(timer));
  }

  /** The driver does not tell a stream that its connection broke, so the client's own error is heard too. */
  private async watched<T>(work: (client: pg.Client) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { client } = this;
    let onError = (_: unknown) => {};
    let cancelling: NodeJS.Timeout | undefined;
    const onAbort = () => {
      // A request that comes late would cancel the next statement.
      this.isSound = false;
      let tries = 1;
      this.cancel();
      cancelling = setInterval(
        () => (tries++ < MOST_CANCELS ? this.cancel() : this.drop(new StorageError("The query was abandoned"))),
        CANCEL_MS,
      );
    };
    this.busySince = performance.now();
    try {
      signal?.throwIfAborted();
      signal?.addEventListener("abort", onAbort);
      return await new Promise<T>((resolve, reject) => {
        onError = reject;
        client.once("error", onError);
        this.send(work).then(resolve, reject);
      });
    } catch (error) {
      this.isSound = false;
      throw signal?.aborted ? signal.reason : new StorageError(error);
    } finally {
      this.busySince = undefined;
      clearInterval(cancelling);
      signal?.removeEventListener("abort", onAbort);
      client.off("error", onError);
    }
  }

  /** The first failure is the one to tell, since it makes PostgreSQL refuse the rest of the transaction. */
  private async send<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    const { client } = this;
    const { stream } = client.connection;
    if (this.deferred.length === 0) return work(client);
    stream.cork();
    const earlier = this.deferred.splice(0).map((statement) => client.query(configOf(statement)));
    const own = work(client);
    stream.uncork();
    return (await Promise.all([own, ...earlier]))[0];
  }

  /** Closing the connection would not do, since the database notices that only when it next writes. */
  private cancel(): void {
    const { processID, secretKey } = this.client as pg.Client & { processID: number; secretKey: number };
    const request = Buffer.alloc(16);
    for (const [at, word] of [16, CANCEL_REQUEST, processID, secretKey].entries()) request.writeInt32BE(word, at * 4);
    const { host, port } = this.host;
    // The name may stand for several machines.
    const { remoteAddress = host } = this.client.connection.stream as Socket;
    const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, remoteAddress);
    socket.on("error", () => {}).setTimeout(GOODBYE_MS, () => socket.destroy());
    socket.resume().write(request);
  }
}
