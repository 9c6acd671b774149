import {
  type CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  Kysely,
  type QueryResult,
} from "kysely";
import type { Db } from "./tables.js";

/** A connection, lent until it is released. */
export interface Connection {
  query(sql: string, parameters: readonly unknown[]): Promise<unknown[]>;
  /** In a transaction: keeps a statement, to run it right before the next one or the commit. */
  defer?(sql: string, parameters: readonly unknown[]): void;
  transaction(step: "begin" | "commit" | "rollback"): Promise<void>;
  release(): void;
}

/** A query whose caller needs no answer before the next one of its transaction. */
export interface Deferrable extends CompiledQuery {
  readonly mayWait?: boolean;
}

class Lent implements DatabaseConnection {
  constructor(readonly connection: Connection) {}

  async executeQuery<Row>({ sql, parameters, mayWait }: Deferrable): Promise<QueryResult<Row>> {
    const { connection } = this;
    if (!mayWait || !connection.defer) return { rows: (await connection.query(sql, parameters)) as Row[] };
    connection.defer(sql, parameters);
    return { rows: [] };
  }

  streamQuery(): never {
    throw new Error("Results are paged by keyset, never streamed.");
  }
}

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
