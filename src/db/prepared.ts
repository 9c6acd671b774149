import type { Compilable, CompiledQuery } from "kysely";
import type { Statement } from "./driver.js";
import type { Db } from "./tables.js";

/**
 * Gets stand-ins for the strings and numbers in `given`, so it may only pass them on as parameters. It may look at the
 * rest, such as which values are missing and how long a list is, since it is called anew for each such shape.
 */
type Build<Given, Row> = (db: Db, given: Given) => Compilable<Row>;

type Built<Row> = CompiledQuery<Row> & Statement;

/** A query that is built once and has a name, since building and planning a short one takes longer than running it. */
export function prepared<Given extends object, Row>(
  build: Build<Given, Row>,
): (db: Db, given: Given) => Promise<Row[]> {
  const compile = compiler(build);
  return async (db, given) => (await db.executeQuery<Row>(compile(db, given))).rows;
}

/** The same for a write with no result. In a transaction, its failure may come as that of the next query or the commit. */
export function preparedWrite<Given extends object>(
  build: Build<Given, unknown>,
): (db: Db, given: Given) => Promise<void> {
  const compile = compiler(build);
  return async (db, given) => {
    const query: Built<unknown> = { ...compile(db, given), mayWait: db.isTransaction };
    await db.executeQuery(query);
  };
}

class StandIn {
  constructor(readonly at: number) {}
}

const withStandIns = (_: string, value: unknown): unknown => (typeof value === "number" ? new StandIn(value) : value);

let builtCount = 0;

function compiler<Given, Row>(build: Build<Given, Row>): (db: Db, given: Given) => Built<Row> {
  const byEngine = new WeakMap<object, Map<string, Built<Row>>>();
  return (db, given) => {
    const values: unknown[] = [];
    const shape = JSON.stringify(given, (_, value: unknown) =>
      typeof value === "object" || typeof value === "boolean" || value === undefined ? value : values.push(value) - 1,
    );
    const { adapter } = db.getExecutor();
    const shapes = byEngine.get(adapter) ?? new Map<string, Built<Row>>();
    const query = shapes.get(shape) ?? {
      ...build(db, JSON.parse(shape, withStandIns) as Given).compile(),
      name: `intake_${++builtCount}`,
    };
    byEngine.set(adapter, shapes.set(shape, query));
    return { ...query, parameters: query.parameters.map((one) => (one instanceof StandIn ? values[one.at] : one)) };
  };
}
