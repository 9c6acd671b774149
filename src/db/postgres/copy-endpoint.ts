import { pipeline } from "node:stream/promises";
import pg from "pg";
import { from as copyFrom, to as copyTo } from "pg-copy-streams";
import { BATCH_BYTES, type Endpoint, type Side, type TableShape } from "../copy/endpoint.js";
import { parseAddress } from "./address.js";
import { fromLine, toLine } from "./copy-text.js";
import { postgresDialect } from "./dialect.js";
import { kyselyOverSessions, lockSchema } from "./engine.js";
import { Hosts, WRITABLE } from "./hosts.js";
import { getTypeParser } from "./parsers.js";

const CONNECT_SECONDS = 15;

/** Tables that an extension brought, such as PostGIS's, are nobody's data. */
const OWN_COLUMNS = `pg_class as c join pg_attribute as a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
  where c.relnamespace = (select oid from pg_namespace where nspname = current_schema()) and c.relkind in ('r', 'p')
  and not exists (select from pg_depend where objid = c.oid and classid = 'pg_class'::regclass and deptype = 'e')`;

const listOf = ({ columns }: TableShape): string => columns.map(pg.escapeIdentifier).join();

/** A source may be a standby. */
export async function postgresEndpoint(url: string, side: Side): Promise<Endpoint> {
  const address = parseAddress(url);
  const connectSeconds = address.connectSeconds ?? CONNECT_SECONDS;
  const options = { address, connectSeconds, waitSeconds: connectSeconds, querySeconds: 0, leaseSeconds: 0 };
  const hosts = new Hosts(options, side === "source" && address.hosts.length === 1 ? () => undefined : WRITABLE);
  const session = await hosts.connect().catch(async (error: unknown) => {
    await hosts.close();
    throw error;
  });
  const db = kyselyOverSessions({ borrow: async () => ({ session, release() {} }) });
  return {
    db,
    dialect: postgresDialect,
    folder: "data",
    async begin() {
      if (side === "source") return session.begin("isolation level repeatable read read only");
      await session.begin();
      await lockSchema(db);
    },
    commit: () => session.end("commit"),
    tables: () =>
      session.query<TableShape>(
        `select c.relname as name, array_agg(a.attname::text order by a.attnum) as columns from ${OWN_COLUMNS} group by 1`,
      ),
    read: (table, take) =>
      session.run(async (client) => {
        const select = `select ${listOf(table)} from ${pg.escapeIdentifier(table.name)}`;
        const parsers = (await client.query(`${select} limit 0`)).fields.map(({ dataTypeID }) =>
          getTypeParser(dataTypeID),
        );
        const stream = client.query(copyTo(`copy (${select}) to stdout`, { highWaterMark: BATCH_BYTES }));
        let rest = "";
        for await (const text of stream.setEncoding("utf8") as AsyncIterable<string>) {
          const lines = text.split("\n");
          lines[0] = rest + lines[0];
          rest = lines.pop() ?? "";
          if (lines.length > 0) await take(lines.map((line) => fromLine(line, parsers)));
        }
      }),
    write: (table, rows) =>
      session.run((client) =>
        pipeline(
          [`${rows.map(toLine).join("\n")}\n`],
          client.query(copyFrom(`copy ${pg.escapeIdentifier(table.name)} (${listOf(table)}) from stdin`)),
        ),
      ),
    async counters() {
      const found = await session.query<{ name: string; last: number | null }>(
        `select c.relname as name, pg_sequence_last_value(pg_get_serial_sequence(c.oid::regclass::text, a.attname)) as last
        from ${OWN_COLUMNS} and a.attidentity <> '' and c.relname like 'intake\\_%'`,
      );
      return new Map(found.flatMap(({ name, last }) => (last === null ? [] : [[name, last]])));
    },
    async setCounter(table, last) {
      await session.query("select setval(pg_get_serial_sequence($1, 'id'), $2)", [table, last]);
    },
    async close() {
      await session.close();
      await hosts.close();
    },
  };
}
