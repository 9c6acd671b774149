import type { Compilable, CompiledQuery } from "kysely";
import type { Deferrable } from "./driver.js";
import type { Db } from "./tables.js";

/**
 * Gets stand-ins for the strings and numbers in `given`, so it may only pass them on as parameters. It may look at the
 * rest, such as which values are missing and how long a list is, since it is called anew for each such shape.
 */
type Build<Given, Row> = (db: Db, given: Given) => Compilable<Row>;

/**
 * A query that is built once, since building a short one takes longer than running it. PostgreSQL still plans each run:
 * plans that it had kept from when the tables were small made a small import a third slower.
 */
export function prepared<Given extends object, Row>(
  build: Build<Given, Row>,
): (db: Db, given: Given) => Promise<Row[]> {
  const compile = compiler(build);
  return async (db, given) => (await db.executeQuery(compile(db, given))).rows;
}

/** The same for a write with no result. In a transaction, its failure may come as that of the next query or the commit. */
export function preparedWrite<Given extends object>(
  build: Build<Given, unknown>,
): (db: Db, given: Given) => Promise<void> {
  const compile = compiler(build);
  return async (db, given) => {
    const query: Deferrable = { ...compile(db, given), mayWait: db.isTransaction };
    await db.executeQuery(query);
  };
}

class StandIn {
  constructor(readonly at: number) {}
}

const withStandIns = (_: string, value: unknown): unknown => (typeof value === "number" ? new StandIn(value) : value);

function compiler<Given, Row>(build: Build<Given, Row>): (db: Db, given: Given) => CompiledQuery<Row> {
  const byEngine = new WeakMap<object, Map<string, CompiledQuery<Row>>>();
  return (db, given) => {
    const values: unknown[] = [];
    const shape = JSON.stringify(given, (_, value: unknown) =>
      typeof value === "object" || typeof value === "boolean" || value === undefined ? value : values.push(value) - 1,
    );
    const { adapter } = db.getExecutor();
    const shapes = byEngine.get(adapter) ?? new Map<string, CompiledQuery<Row>>();
    const query = shapes.get(shape) ?? build(db, JSON.parse(shape, withStandIns) as Given).compile();
    byEngine.set(adapter, shapes.set(shape, query));
    return { ...query, parameters: query.parameters.map((one) => (one instanceof StandIn ? values[one.at] : one)) };
  };
}
