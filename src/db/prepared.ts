import type { Compilable, CompiledQuery } from "kysely";
import type { Db } from "./tables.js";

/** Stands for a value while its query is built. */
class Slot {
  constructor(readonly at: number) {}
}

/**
 * A query that is built once, and not for each run, in which building is most of a short query's cost. `build` gets
 * stand-ins for the strings and numbers in `given`, so it may only pass them on as parameters. It may look at the rest,
 * such as which values are missing and how long a list is, since it is called anew for each such shape.
 */
export function prepared<Given extends object, Row>(
  build: (db: Db, given: Given) => Compilable<Row>,
): (db: Db, given: Given) => Promise<Row[]> {
  const byEngine = new WeakMap<object, Map<string, CompiledQuery<Row>>>();
  return async (db, given) => {
    const values: unknown[] = [];
    const shape = JSON.stringify(given, (_, value: unknown) =>
      typeof value === "object" || typeof value === "boolean" || value === undefined ? value : values.push(value) - 1,
    );
    const { adapter } = db.getExecutor();
    const shapes = byEngine.get(adapter) ?? new Map<string, CompiledQuery<Row>>();
    const query = shapes.get(shape) ?? build(db, JSON.parse(shape, withSlots) as Given).compile();
    byEngine.set(adapter, shapes.set(shape, query));
    const parameters = query.parameters.map((one) => (one instanceof Slot ? values[one.at] : one));
    return (await db.executeQuery<Row>({ ...query, parameters })).rows;
  };
}

const withSlots = (_: string, value: unknown): unknown => (typeof value === "number" ? new Slot(value) : value);
