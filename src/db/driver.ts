import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  Kysely,
  type QueryResult,
} from "kysely";
import type { Db } from "./tables.js";

export interface Statement extends Pick<CompiledQuery, "sql" | "parameters"> {
  /** Stands for this SQL alone. Only the few statements that are worth keeping on a connection have one. */
  readonly name?: string;
  /** Its caller needs no answer before the next statement of its transaction. */
  readonly mayWait?: boolean;
}

/** A connection, lent until it is released. */
export interface Connection {
  query(statement: Statement): Promise<unknown[]>;
  /** In a transaction: keeps a statement, to run it right before the next one or the commit. */
  defer?(statement: Statement): void;
  /** When the server at its other end was started, if there is one. */
  serverStart?(): Promise<string>;
  transaction(step: "begin" | "commit" | "rollback"): Promise<void>;
  release(): void;
}

class Lent implements DatabaseConnection {
  constructor(readonly connection: Connection) {}

  async executeQuery<Row>(statement: Statement): Promise<QueryResult<Row>> {
    const { connection } = this;
    if (!statement.mayWait || !connection.defer) return { rows: (await connection.query(statement)) as Row[] };
    connection.defer(statement);
    return { rows: [] };
  }

  streamQuery(): never {
    throw new Error("Results are paged by keyset, never streamed.");
  }
}

/** Asks the transaction's connection, or outside a transaction any. */
export const serverStartOf = (db: Db): Promise<string | undefined> =>
  db.getExecutor().provideConnection(async (lent) => (lent as Lent).connection.serverStart?.());

/** Kysely over connections that the engine owns. Queries learn what they changed from `returning`. */
export function kyselyOver(dialect: Omit<Dialect, "createDriver">, connect: () => Promise<Connection>): Db {
  const driver: Driver = {
    init: async () => {},
    destroy: async () => {},
    acquireConnection: async () => new Lent(await connect()),
    releaseConnection: async (lent: Lent) => lent.connection.release(),
    beginTransaction: (lent: Lent) => lent.connection.transaction("begin"),
    commitTransaction: (lent: Lent) => lent.connection.transaction("commit"),
    // If this fails too, the connection is gone and the transaction with it. The first error is the one to tell.
    rollbackTransaction: (lent: Lent) => lent.connection.transaction("rollback").catch(() => {}),
  };
  return new Kysely({ dialect: { ...dialect, createDriver: () => driver } });
}
