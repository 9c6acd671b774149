// The loader that one would write first, as a peer: csv-parse, then Kysely, 500 rows an insert. It checks nothing.
import { createReadStream } from "node:fs";
import Database from "better-sqlite3";
import { parse } from "csv-parse";
import { Kysely, SqliteDialect } from "kysely";

const [database, ...files] = process.argv.slice(2);
const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(database) }) });

for (const file of files) {
  await db.transaction().execute(async (transaction) => {
    let rows = [];
    let most;
    const insert = () => transaction.insertInto("vehicles").values(rows).execute();
    for await (const row of createReadStream(file).pipe(parse({ columns: true }))) {
      if (most === undefined) {
        const names = Object.keys(row);
        most = Math.min(500, Math.floor(32_000 / names.length));
        await names
          .reduce(
            (table, name) => table.addColumn(name, "text"),
            transaction.schema.createTable("vehicles").ifNotExists(),
          )
          .execute();
      }
      if (rows.push(row) < most) continue;
      await insert();
      rows = [];
    }
    if (rows.length > 0) await insert();
  });
}
