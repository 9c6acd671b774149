import { sql } from "kysely";
import { marksTable, type Table } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { int, runIn } from "../ids.js";

// Which rows are live at a sequence number. Every reader, and the SQL view, is built from these few pieces.

export interface Scope {
  readonly table: Table;
  readonly providerId?: number;
  readonly runId?: number;
}

/** A sequence number that every import is before. */
export const LATEST = int(Number.MAX_SAFE_INTEGER);

export const all = (conditions: readonly (Sql<boolean> | false | undefined)[]): Sql<boolean> => {
  const present = conditions.filter((condition) => condition !== false && condition !== undefined);
  return present.length === 0 ? sql`true` : sql`(${sql.join(present, sql` and `)})`;
};

/** The part with this alias was published and not yet reverted. */
export const standing = (alias: "p" | "r", seq: Sql<number>): Sql<boolean> => {
  const part = sql.raw(alias);
  return sql`(${part}.published_seq <= ${seq} and (${part}.reverted_seq is null or ${part}.reverted_seq > ${seq}))`;
};

/** The part `p` is of the scope's dataset and provider. */
export const inScope = ({ table, providerId }: Scope): Sql<boolean> =>
  all([sql`p.dataset_id = ${int(table.id)}`, providerId !== undefined && sql`p.provider_id = ${int(providerId)}`]);

/** A later part `r` that meets the condition replaces the part `p`. */
export const supersededBy = (condition: Sql<boolean>): Sql<boolean> => sql`(p.populated = 0 and (
  select 1 from intake_parts as r where r.provider_id = p.provider_id and r.dataset_id = p.dataset_id
  and r.replaces = 1 and r.published_seq > p.published_seq and ${condition} limit 1) is not null)`;

/** The rows of the part `p` are live, unless they are retired one by one. */
export const visible = (scope: Scope, seq: Sql<number>): Sql<boolean> =>
  all([
    inScope(scope),
    scope.runId !== undefined && sql`p.run_id = ${int(scope.runId)}`,
    standing("p", seq),
    sql`not ${supersededBy(standing("r", seq))}`,
  ]);

export const inRuns = (alias: string, parts: Sql<boolean>): Sql<boolean> =>
  sql`${runIn(alias)} in (select p.run_id from intake_parts as p where ${parts})`;

/** A mark `m` that meets the condition retires the row `t`. As a scalar it stays one index probe for each row. */
const markedBy = (table: Table, condition: Sql<boolean>): Sql<boolean> =>
  sql`((select 1 from ${sql.table(marksTable(table.id))} as m where m.row_id = t._id and ${condition} limit 1) is not null)`;

export const notRetired = (scope: Scope, seq: Sql<number>): Sql<boolean> =>
  sql`not ${markedBy(scope.table, inRuns("m", all([inScope(scope), standing("p", seq)])))}`;

/** The row `t` is live. `hasMarks` is false if it is known that nothing was retired. */
export const live = (scope: Scope, seq: Sql<number>, hasMarks = true): Sql<boolean> =>
  all([inRuns("t", visible(scope, seq)), hasMarks && notRetired(scope, seq)]);
