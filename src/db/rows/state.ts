import { sql } from "kysely";
import { RequestError } from "../../messages/errors.js";
import type { Sql } from "../engine.js";
import { int } from "../ids.js";
import { purgesSince } from "../purge/feed.js";
import { type Db, KEPT } from "../tables.js";
import { all, inScope, type Scope, standing, visible } from "./visibility.js";

/** What a reader keeps between pages, to read one state to its end. */
export interface Pin {
  /** The state's sequence number. */
  readonly seq: number;
  /** The newest number when the reading began. A revert after that ends it. */
  readonly began: number;
}

export interface State extends Pin {
  /** From the ledger, without a scan. It leaves marks out of account if the scope is one run. */
  readonly count: number;
  readonly hasMarks: boolean;
}

const CURRENT = sql<number>`(select sequence from intake_meta)`;

const exists = (where: Sql<boolean>) =>
  sql`(select count(*) from (select 1 from intake_parts as p where ${where} limit 1) as one)`;

/** Pins the current state, or one that `pin` names, and fails if that can no longer be read whole. */
export async function readState(
  db: Db,
  scope: Scope,
  pin: Partial<Pin> = {},
  readingSince = pin.began,
): Promise<State> {
  const seq = pin.seq === undefined ? CURRENT : int(pin.seq);
  const sum = (column: string, where: Sql<boolean>) =>
    sql`(select coalesce(sum(${sql.raw(column)}), 0) from intake_parts as p where ${where})`;
  const stands = all([inScope(scope), standing("p", seq)]);
  const count =
    scope.runId === undefined
      ? sql`${sum("added - retired", visible(scope, seq))} - ${sum("retired_populated", stands)}`
      : sum("added", visible(scope, seq));
  const hadRows = sql<boolean>`exists (select 1 from intake_parts as r
    where r.provider_id = p.provider_id and r.dataset_id = p.dataset_id and r.published_seq <= ${seq})`;
  const pruned = sql`${exists(all([inScope(scope), sql`p.published_seq > ${seq} and p.displaced_pruned > ${int(KEPT)}`, hadRows]))}
    + ${exists(all([sql`p.rows_pruned > ${int(KEPT)}`, visible(scope, seq)]))}`;
  const reverted =
    pin.began === undefined ? int(0) : exists(all([sql`p.reverted_seq > ${int(pin.began)}`, visible(scope, seq)]));
  const { rows } = await sql<Record<"newest" | "count" | "marks" | "pruned" | "reverted" | "purged", number>>`
    select ${CURRENT} as newest, ${count} as count, ${exists(all([stands, sql`p.retired + p.retired_populated > 0`]))} as marks,
    ${pin.seq === undefined ? int(0) : pruned} as pruned, ${reverted} as reverted,
    ${readingSince === undefined ? int(0) : purgesSince(scope, readingSince)} as purged`.execute(db);
  const [found] = rows;
  if (found.pruned > 0) {
    throw new RequestError(
      "STATE_GONE",
      "That state is older than the history that is kept, and was pruned. Read the current rows, or raise keepImports.",
    );
  }
  if (found.reverted + found.purged > 0) {
    throw new RequestError(
      "STATE_GONE",
      `${found.purged > 0 ? "A provider was purged" : "An import was reverted"} while these rows were being read. Start again from the first page.`,
    );
  }
  return {
    seq: pin.seq ?? found.newest,
    began: pin.began ?? found.newest,
    count: found.count,
    hasMarks: found.marks > 0,
  };
}

/** Pruning marks the ledger before it deletes, so what was read before this check passes is whole. */
export async function confirmRead(
  db: Db,
  scope: Scope,
  { seq, began }: Pick<Pin, "seq"> & Partial<Pin>,
): Promise<void> {
  await readState(db, scope, { seq }, began);
}

/** The same for two states if the scope has the same rows in both, whatever else has taken numbers in between. */
export async function stampOf(db: Db, scope: Scope, seq: number): Promise<string> {
  const upTo = (column: Sql) => sql`max(${column}) filter (where ${column} <= ${int(seq)})`;
  const { rows } = await sql`select count(*) as parts, ${upTo(sql`p.published_seq`)} as published,
    ${upTo(sql`p.reverted_seq`)} as reverted from intake_parts as p where ${inScope(scope)} and p.published_seq <= ${int(seq)}`.execute(
    db,
  );
  return JSON.stringify(rows[0]);
}
