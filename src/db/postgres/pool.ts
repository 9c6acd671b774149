import pg from "pg";
import { toInteger } from "../../values/value.js";
import { StorageError } from "../storage-error.js";

const { builtins } = pg.types;

/** Values come back as they do from SQLite. */
const PARSERS = new Map<number, (text: string) => unknown>([
  [builtins.INT8, (text) => (text.length < 16 ? Number(text) : toInteger(BigInt(text)))],
  [builtins.NUMERIC, Number],
  [builtins.BOOL, (text) => (text === "t" ? 1 : 0)],
  [builtins.DATE, String],
  [builtins.JSON, String],
  [builtins.TIMESTAMPTZ, (text) => new Date(`${text.replace(" ", "T")}:00`).toISOString()],
]);

const getTypeParser = (oid: number) => PARSERS.get(oid) ?? pg.types.getTypeParser(oid);

export interface PoolOptions {
  readonly url: string;
  readonly size: number;
  readonly waitSeconds: number;
  readonly querySeconds: number;
  readonly leaseSeconds: number;
}

export interface BorrowedClient {
  readonly client: pg.PoolClient;
  /** Runs work on the client, and ends it at once if the connection breaks. */
  run<T>(work: () => Promise<T>): Promise<T>;
  release(): void;
}

/** A pool whose broken connections fail their own work and nothing else. */
export class Pool {
  private readonly pool: pg.Pool;

  constructor({ url, size, waitSeconds, querySeconds, leaseSeconds }: PoolOptions) {
    const session = [
      "timezone = 'UTC'",
      "datestyle = 'ISO'",
      "extra_float_digits = 1",
      // Compiling costs more than any of these queries gains from it.
      "jit = off",
      `statement_timeout = ${Math.round(querySeconds * 1000)}`,
      // A server that freezes in a transaction must not hold its locks past its lease.
      `idle_in_transaction_session_timeout = ${Math.round(leaseSeconds * 1000)}`,
    ];
    this.pool = new pg.Pool({
      connectionString: url,
      max: size,
      connectionTimeoutMillis: waitSeconds * 1000,
      keepAlive: true,
      // The system would wait two hours before it asked whether a silent database is still there.
      keepAliveInitialDelayMillis: 10_000,
      fallback_application_name: "csv-intake",
      types: { getTypeParser },
      onConnect: (client) => client.query(session.map((setting) => `set ${setting}`).join(";")),
    });
    // Without listeners, a connection that breaks would end the process. Whoever is using it hears through `run`.
    this.pool.on("error", () => {});
    this.pool.on("connect", (client) => client.on("error", () => {}));
  }

  async borrow(): Promise<BorrowedClient> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw new StorageError(error);
    });
    let failed = false;
    return {
      client,
      run: <T>(work: () => Promise<T>) => {
        let onError = (_: unknown) => {};
        return new Promise<T>((resolve, reject) => {
          onError = (error) => {
            failed = true;
            reject(new StorageError(error));
          };
          client.once("error", onError);
          work().then(resolve, onError);
        }).finally(() => client.off("error", onError));
      },
      release: () => client.release(failed),
    };
  }

  async use<T>(work: (client: pg.PoolClient) => Promise<T>): Promise<T> {
    const { client, run, release } = await this.borrow();
    return run(() => work(client)).finally(release);
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}
