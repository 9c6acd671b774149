import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import { marksTable } from "../dataset-table.js";
import { int, runIn } from "../ids.js";
import { fromKeys } from "../keys/key-index.js";
import { KEPT } from "../tables.js";
import type { Reader } from "./reader.js";
import type { State } from "./state.js";
import { all, inRuns, inScope, live, type Scope, standing, visible } from "./visibility.js";

export interface KeySearch extends Scope {
  /** Only rows that `populate` loaded. */
  readonly isReference?: boolean;
}

/** The live rows whose keys begin with one of these, and with which, in the order in which they were stored. */
export async function findUnder(
  reader: Reader,
  search: KeySearch,
  { seq, hasMarks }: State,
  keys: readonly (readonly Value[])[],
  most: number,
): Promise<{ index: number; id: Integer }[]> {
  if (keys.length === 0) return [];
  const { dialect } = reader.engine;
  const isReference = search.isReference && inRuns("t", sql`p.populated = 1`);
  const found = await reader.lists(sql`select k.n, t._id ${fromKeys(dialect, search, visible(search, int(seq)), keys)}
    where ${all([dialect.stoppable, isReference, live(search, int(seq), hasMarks)])} order by t._id limit ${int(most)}`);
  return found.map(([index, id]) => ({ index: Number(index), id: id as Integer }));
}

/** An import that stands, as its place in the ledger and its run. */
export interface Landing {
  readonly seq: number;
  readonly runId: number;
}

/** A stored row's time as a live one. */
export interface Lifetime {
  readonly id: Integer;
  readonly before: Integer | null;
  readonly from: Landing;
  /** Left out while it is live. */
  readonly until?: Landing;
}

/** Each row with this key that an import which stands at `seq` stored, and that is not pruned. The oldest come first. */
export async function findLifetimes(
  reader: Reader,
  scope: Scope,
  seq: number,
  key: readonly Value[],
): Promise<Lifetime[]> {
  const dataset = int(scope.table.id);
  const stands = sql`r.dataset_id = ${dataset} and ${standing("r", int(seq))}`;
  const marked = sql`select r.published_seq from ${sql.table(marksTable(scope.table.id))} as m
    join intake_parts as r on r.run_id = ${runIn("m")} where m.row_id = t._id and ${stands}`;
  const superseded = sql`select min(r.published_seq) from intake_parts as r where r.provider_id = p.provider_id
    and r.replaces = 1 and r.published_seq > p.published_seq and p.populated = 0 and ${stands}`;
  const found = await reader.lists(sql`select t._id, t._before, p.published_seq, p.run_id, e.published_seq, e.run_id
    ${fromKeys(reader.engine.dialect, scope, all([inScope(scope), standing("p", int(seq))]), [key])}
    cross join intake_parts as p
    left join intake_parts as e on e.dataset_id = ${dataset}
      and e.published_seq = (select min(published_seq) from (${marked} union all ${superseded}) as ends)
    where p.run_id = ${runIn("t")} and p.dataset_id = ${dataset} and ${standing("p", int(seq))}
      and p.rows_pruned = ${int(KEPT)} and coalesce(e.displaced_pruned, ${int(KEPT)}) = ${int(KEPT)}
    order by p.published_seq`);
  return found.map(([id, before, from, runId, until, endedBy]) => ({
    id: id as Integer,
    before: before as Integer | null,
    from: { seq: Number(from), runId: Number(runId) },
    until: until === null ? undefined : { seq: Number(until), runId: Number(endedBy) },
  }));
}
