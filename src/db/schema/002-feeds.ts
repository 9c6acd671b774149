import { sql } from "kysely";
import type { Dialect } from "../engine.js";
import type { Db } from "../tables.js";

/** What feeds need to run unattended. `tables.ts` says what each column means. */
export async function feeds(db: Db, { columnTypes: { integer: int } }: Dialect): Promise<void> {
  const statements = [
    `create table intake_commits (id text primary key, landed ${int} not null, at ${int} not null)`,
    "create index intake_commits_at on intake_commits (at)",
    "alter table intake_imports add column decided_by text",
    `alter table intake_imports add column decided_at ${int}`,
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
}
