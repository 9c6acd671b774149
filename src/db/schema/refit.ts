import { sql } from "kysely";
import { SetupError } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import { toText, typeParser } from "../../values/column-types.js";
import { Conventions } from "../../values/conventions.js";
import { type Integer, isProblem, type Value } from "../../values/value.js";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Dialect } from "../engine.js";
import { int, runIn, runOf } from "../ids.js";
import { inRuns, LATEST, live } from "../rows/visibility.js";
import { type Db, KEPT } from "../tables.js";
import type { StoredColumn } from "./dataset-sql.js";

// Whether stored rows fit changed settings. A refusal rolls back the whole start, so nothing is touched.

const BATCH = 2000;

/** Fills the new slot from the old, for history too. A value that would be changed or guessed at stops the start. */
export async function convertColumn(
  db: Db,
  dialect: Dialect,
  table: Table,
  from: StoredColumn,
  to: StoredColumn,
): Promise<void> {
  const name = sql.table(rowsTable(table.id));
  const parse = typeParser(to.type, new Conventions({}, false));
  for (let after: Integer = 0; ; ) {
    const { rows }: { rows: { id: Integer; line: number; value: NonNullable<Value> }[] } = await sql<never>`
      select t._id as id, t._line as line, ${sql.ref(from.slot)} as value from ${name} as t
      where t._id > ${int(after)} and ${sql.ref(from.slot)} is not null and ${inRuns("t", sql`p.rows_pruned = ${int(KEPT)}`)}
      order by t._id limit ${int(BATCH)}`.execute(db);
    if (rows.length === 0) return;
    const tuples: Value[][] = [];
    for (const { id, line, value } of rows) {
      const text = toText(from.type, value);
      const parsed = parse(text);
      const losesZeros = (to.type === "integer" || to.type === "decimal") && /^\s*0\d/.test(text);
      if (!isProblem(parsed) && !losesZeros) {
        if (parsed !== null) tuples.push([id, parsed]);
        continue;
      }
      const found = await db
        .selectFrom("intake_parts")
        .select("import_id")
        .where("run_id", "=", runOf(id))
        .executeTakeFirst();
      throw new SetupError(
        `The column "${to.name}" of ${table.dataset.name} cannot change from ${from.type} to ${to.type}: ${quoted(text)}, on line ${line} of import ${found?.import_id}, does not fit that type exactly. ` +
          "Nothing was changed. Set the type back, or give the column a new name with the old one as an alias: it then starts empty, and the old one keeps its data.",
      );
    }
    after = rows[rows.length - 1].id;
    const range = sql`t._id between ${int(rows[0].id)} and ${int(after)}`;
    await sql`update ${name} as t set ${sql.ref(to.slot)} = k.k1 from ${dialect.tuples(["integer", to.type], tuples)} where t._id = k.k0 and ${range}`.execute(
      db,
    );
  }
}

export async function checkKey(db: Db, table: Table): Promise<void> {
  const { name, key, columns } = table.dataset;
  const parts = key.map((position) => columnOf(table, position).sql);
  const hasNull = sql.join(
    parts.map((part) => sql`${part} is null`),
    sql` or `,
  );
  const { rows } = await sql<Record<string, Value>>`
    select ${sql.join(parts)}, count(*) as copies, max(${runIn("t")}) as run from ${sql.table(rowsTable(table.id))} as t
    where ${live({ table }, LATEST)} group by t._provider, ${sql.join(parts)} having count(*) > 1 or ${hasNull} limit 1`.execute(
    db,
  );
  if (rows.length === 0) return;
  const values = key.map((position) => rows[0][table.slots[position]]);
  const fault = values.includes(null)
    ? `a row with no ${columns[key[values.indexOf(null)]].name}`
    : `${rows[0].copies} rows with the key ${quoted(values.join(", "))}`;
  const provider = await db
    .selectFrom("intake_parts")
    .innerJoin("intake_providers", "intake_providers.id", "provider_id")
    .select("name")
    .where("run_id", "=", Number(rows[0].run))
    .executeTakeFirst();
  throw new SetupError(
    `The key of ${name} cannot become [${key.map((position) => columns[position].name).join(", ")}]: the provider ${provider?.name} has ${fault}. ` +
      "Nothing was changed. Start with the earlier key, replace or revert those rows, and then change the key.",
  );
}
