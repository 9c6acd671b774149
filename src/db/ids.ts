import { type RawBuilder, sql } from "kysely";
import { type Integer, toInteger } from "../values/value.js";

/**
 * Everything that a run writes has the id `run * SPAN + ordinal`. So a table needs no index but its primary key, and a
 * run's entries are one range in it, in file order.
 */
export const SPAN = 10_000_000_000;

export function idOf(run: number, ordinal: number): Integer {
  const id = run * SPAN + ordinal;
  return Number.isSafeInteger(id) ? id : BigInt(run) * BigInt(SPAN) + BigInt(ordinal);
}

export const lastIdOf = (run: number): Integer => idOf(run, SPAN - 1);

export const runOf = (id: Integer): number =>
  typeof id === "number" ? (id - (id % SPAN)) / SPAN : Number(id / BigInt(SPAN));

export const ordinalOf = (id: Integer): number => (typeof id === "number" ? id % SPAN : Number(id % BigInt(SPAN)));

export const plus = (id: Integer, count: number): Integer => toInteger(BigInt(id) + BigInt(count));

/** One of our own numbers, written into the SQL so that the planner sees it. */
export const int = (value: Integer): RawBuilder<number> => sql.raw(BigInt(value).toString());

/** The run of the entry in the table with this alias. */
export const runIn = (alias: string): RawBuilder<number> => sql`(${sql.ref(`${alias}._id`)} / ${int(SPAN)})`;

export const inRun = (run: number, column = "_id"): RawBuilder<boolean> =>
  sql`${sql.ref(column)} between ${int(idOf(run, 0))} and ${int(lastIdOf(run))}`;

/** Rows `t` of the part `p`. */
export const inPart = sql<boolean>`t._id between p.run_id * ${int(SPAN)} and p.run_id * ${int(SPAN)} + ${int(SPAN - 1)}`;
