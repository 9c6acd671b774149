import { sql } from "kysely";
import type { Value } from "../../values/value.js";
import type { Dialect, Sql, TypedSql } from "../engine.js";
import { int } from "../ids.js";
import { sizeOf } from "./load-rows.js";
import { fromAll, type Selection, slices } from "./selection.js";

/** More than there are cores, since pruning leaves some slices emptier than others. */
const SLICES = 6;
/** What a slice may give. With more groups, merging them would cost what the second core saves. */
const MOST_GROUPS = 3000;
const MOST_BYTES = 1_000_000;
/** The first rows tell whether there will be few groups. */
const SAMPLE_ROWS = 4000;

/** A column of a grouped query. */
export interface GroupTerm extends TypedSql {
  /** How the values of several slices make one. `none` is for those that cannot. */
  readonly merge: "key" | "count" | "exactSum" | "min" | "max" | "none";
}

/** The expressions under the names `v0`, `v1` and so on. */
export const numbered = (list: readonly Sql[]): Sql =>
  sql.join(list.map((one, at) => sql`${one} as ${sql.raw(`v${at}`)}`));

/**
 * A query for all the groups of a selection, with the terms `numbered`. If there are many rows and few groups, its slices
 * are grouped here, two at a time, and the query only merges what they gave.
 */
export async function groupedQuery(selection: Selection, terms: readonly GroupTerm[]): Promise<Sql> {
  const { dialect } = selection.engine;
  const places = terms.flatMap(({ merge }, at) => (merge === "key" ? at + 1 : []));
  const groupBy = sql.raw(places.length === 0 ? "" : `group by ${places}`);
  const groupsOf = (rows: Selection) =>
    sql`select ${numbered(terms.map((term) => term.sql))} ${fromAll(rows)} ${groupBy}`;
  const parts = slices(selection, SLICES);
  const maySlice = parts.length > 1 && terms.every(({ merge }) => merge !== "none");
  if (!maySlice || !(await seemFew(selection, terms))) return groupsOf(selection);
  const found = await Promise.all(parts.map((slice) => readIfFew(slice, terms, groupsOf(slice))));
  if (found.includes(undefined)) return groupsOf(selection);
  const given = dialect.tuples(
    terms.map(({ type }) => (type === "json" ? "text" : type)),
    found.flatMap((groups) => groups ?? []),
  );
  return sql`select ${numbered(terms.map((term, at) => merged(dialect, term, sql.raw(`k.k${at}`))))} from ${given} ${groupBy}`;
}

async function seemFew(selection: Selection, terms: readonly GroupTerm[]): Promise<boolean> {
  const keys = terms.flatMap((term) => (term.merge === "key" ? term.sql : []));
  if (keys.length === 0) return true;
  // With its filters, finding the sample could take a whole scan.
  const sample = sql`select ${numbered(keys)} ${fromAll({ ...selection, filters: [] })} limit ${int(SAMPLE_ROWS)}`;
  const [[groups]] = await selection.reader.lists(
    sql`select count(*) from (select distinct * from (${sample}) as s) as g`,
  );
  return Number(groups) <= SAMPLE_ROWS / 2;
}

async function readIfFew(
  { engine, reader }: Selection,
  terms: readonly GroupTerm[],
  groups: Sql,
): Promise<Value[][] | undefined> {
  const cells = terms.map(({ type }, at) => ({ type, sql: sql.raw(`g.v${at}`) }));
  const sized = sql`select count(*) over () as found, sum(${sizeOf(engine.dialect, cells)}) over () as total,
    row_number() over () as place, g.* from (${groups} limit ${int(MOST_GROUPS + 1)}) as g`;
  const lists = await reader.lists(
    sql`select * from (${sized}) as s where total <= ${int(MOST_BYTES)} or place = 1`,
    true,
  );
  const found = Number(lists[0]?.[0] ?? 0);
  return found === lists.length && found <= MOST_GROUPS ? lists.map((list) => list.slice(3)) : undefined;
}

function merged(dialect: Dialect, { merge, type }: GroupTerm, given: Sql): Sql {
  if (merge === "count") return sql`cast(sum(${given}) as bigint)`;
  if (merge === "exactSum") return dialect.exactSum({ type: "text", sql: given });
  // Text that is given to the database must be told to sort by code point, as JSON's text is.
  const value = dialect.comparable({ type: type === "text" ? "json" : type, sql: given });
  return merge === "key" ? value : sql`${sql.raw(merge)}(${value})`;
}
