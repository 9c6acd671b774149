import { sql } from "kysely";
import { SetupError } from "../../messages/errors.js";
import { type View, type ViewColumn, viewBody } from "../schema/view.js";
import type { Db } from "../tables.js";

interface OldColumn {
  readonly name: string;
  readonly number: number;
  /** With its collation. */
  readonly type: string;
  /** Something of another's that reads the column, such as a view. */
  readonly user: string | null;
}

const oidOf = (name: string) => sql`to_regclass(quote_ident(${name}))`;

/** What depends on the view `c`, or on its row type, as `d`. */
const DEPENDENTS = sql`pg_depend as d left join pg_rewrite as r on d.classid = 'pg_rewrite'::regclass and r.oid = d.objid
  where d.refobjid in (c.oid, c.reltype) and d.deptype = 'n' and r.ev_class is distinct from c.oid`;

/**
 * PostgreSQL changes a view in place only by renaming its columns and adding to their end, and drops one only if nothing
 * depends on it. So the columns follow the settings' order where that is possible, and otherwise keep their places.
 */
export async function replaceView(db: Db, formerName: string, view: View): Promise<void> {
  const { rows: old } = await sql<OldColumn & { dependents: number }>`
    select a.attname as name, a.attnum as number, (select count(*) from ${DEPENDENTS}) as dependents,
      format_type(a.atttypid, a.atttypmod) || coalesce(' collate ' || nullif(a.attcollation, 0)::regcollation, '') as type,
      (select coalesce(r.ev_class::regclass::text, pg_describe_object(d.classid, d.objid, 0)) from ${DEPENDENTS}
        and d.refobjsubid = a.attnum limit 1) as user
    from pg_class as c join pg_attribute as a on a.attrelid = c.oid and a.attnum > 0
    where c.oid = ${oidOf(formerName)} order by a.attnum`.execute(db);
  if (old.length === 0) return void (await sql`create view ${viewBody(view)}`.execute(db));
  if (formerName !== view.name) await sql`alter view ${sql.id(formerName)} rename to ${sql.id(view.name)}`.execute(db);
  const keepsOrder = old.every(({ name }, at) => view.columns.at(at)?.formerName === name);
  await (keepsOrder || old[0].dependents > 0 ? alterView(db, view, old) : recreateView(db, view));
}

async function alterView(db: Db, view: View, old: readonly OldColumn[]): Promise<void> {
  const placed = old.map(({ name, number, type, user }): ViewColumn => {
    const successor = view.columns.find(({ formerName }) => formerName === name);
    if (successor) return successor;
    if (user === null) return { name: `_unused_${number}`, value: sql`null::${sql.raw(type)}` };
    throw new SetupError(
      `The column "${name}" of ${view.name} cannot be removed or change its type, since ${user} reads it from the view. Nothing was changed. Drop ${user}, start again, and then make it anew.`,
    );
  });
  const rename = (from: string, to: string) =>
    sql`alter view ${sql.id(view.name)} rename column ${sql.id(from)} to ${sql.id(to)}`.execute(db);
  // In two steps, since a column may take the name that another gives up.
  const renamed = old.flatMap(({ name }, at) => (name === placed[at].name ? [] : [at]));
  for (const at of renamed) await rename(old[at].name, `_renamed_${at}`);
  for (const at of renamed) await rename(`_renamed_${at}`, placed[at].name);
  const columns = [...placed, ...view.columns.filter((column) => !placed.includes(column))];
  await sql`create or replace view ${viewBody({ ...view, columns })}`.execute(db);
}

async function recreateView(db: Db, view: View): Promise<void> {
  const { rows: grants } = await sql<{ column: string | null; right: string; grantee: string }>`
    select on_column as column, privilege_type as right,
      case grantee when 0 then 'public' else grantee::regrole::text end
        || case when is_grantable then ' with grant option' else '' end as grantee
    from (select null as on_column, relacl as acl from pg_class where oid = ${oidOf(view.name)}
      union all select attname::text, attacl from pg_attribute where attrelid = ${oidOf(view.name)}) as lists,
    aclexplode(acl)`.execute(db);
  await sql`drop view ${sql.id(view.name)}`.execute(db);
  await sql`create view ${viewBody(view)}`.execute(db);
  for (const { column, right, grantee } of grants) {
    // A column that has changed its type has no former name, but keeps its grants.
    const heir = view.columns.find(({ formerName, name }) => (formerName ?? name) === column);
    if (column !== null && !heir) continue;
    const on = heir ? sql`(${sql.id(heir.name)})` : sql``;
    await sql`grant ${sql.raw(right)} ${on} on ${sql.id(view.name)} to ${sql.raw(grantee)}`.execute(db);
  }
}
