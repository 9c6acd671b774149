import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test } from "vitest";
import { countStored, engine, newDatabase, runSql } from "../support/database.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";

const cars = (columns: unknown[], more = {}) => ({ datasets: { cars: { columns, ...more } } });
const names = (count: number) => Array.from({ length: count }, (_, at) => `n${at}`);
const withOptions = (database: string, more: string) => {
  const url = new URL(database);
  url.searchParams.set("options", url.searchParams.get("options") + more);
  return url.href;
};
const schemaOf = async (database: string): Promise<string> =>
  (await runSql(database, "select current_schema() as name"))[0].name;

describe.runIf(engine === "postgres")("on PostgreSQL", () => {
  test("commits are durable where synchronous_commit is off", async () => {
    const server = await startServer(FEEDS, {
      database: withOptions(await newDatabase(), " -c synchronous_commit=off"),
    });
    const { write } = server.app.services.store.engine;
    const { rows } = await write.transaction().execute((db) => sql`show synchronous_commit`.execute(db));
    expect(rows).toEqual([{ synchronous_commit: "on" }]);
  });

  test("a row that is too wide is refused by its line, and one that fits lands", async () => {
    const server = await startServer(cars(names(360)));
    const line = (length: number) => `${Array(360).fill("x".repeat(length))}\n`;
    const { error } = await server.upload(line(3) + line(22) + line(5));
    expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", line: 2, text: expect.stringContaining("8,160 bytes") });
    expect(await server.upload(line(20) + line(40))).toMatchObject({ status: "SUCCEEDED", rowCount: 2 });
  });

  test("a key takes 32 columns, and one more is refused by name", async () => {
    await expect(startServer(cars(names(33), { key: names(33) }))).rejects.toThrow("The key of cars has 33 columns");
    const server = await startServer(cars(names(32), { key: names(32) }));
    const line = (last: string) => `${"a,".repeat(31)}${last}\n`;
    await server.upload(line("b"));
    expect(await server.upload(line("b") + line("c"), undefined, { mode: "UPSERT" })).toMatchObject({
      insertedCount: 1,
    });
  });

  test("the view keeps its grants, and the views that are built on it", async () => {
    let server = await startServer(cars(["vin", "km", "old"]));
    const { database } = server;
    const restart = async (columns: unknown[]) => {
      await server.close();
      server = await startServer(cars(columns), server);
    };
    await server.upload("a,5,x\n");
    await runSql(database, "grant select on cars to pg_monitor; grant select (vin) on cars to pg_signal_backend");
    const grants = (vin: string) =>
      runSql(
        database,
        `select has_table_privilege('pg_monitor', 'cars', 'select') as whole,
        has_column_privilege('pg_signal_backend', 'cars', '${vin}', 'select') as one, has_table_privilege('pg_signal_backend', 'cars', 'select') as more`,
      );
    await restart(["make", "vin", "km", "old"]);
    expect(Object.keys((await runSql(database, "select * from cars"))[0])).toEqual([
      "make",
      "vin",
      "km",
      "old",
      "provider",
    ]);
    expect(await grants("vin")).toEqual([{ whole: true, one: true, more: false }]);

    await runSql(database, "create view report as select vin from cars");
    const next = ["year", "make", { name: "id", renamedFrom: "vin" }, { name: "km", type: "integer" }];
    await restart(next);
    expect(await runSql(database, "select * from report")).toEqual([{ vin: "a" }]);
    expect(await runSql(database, "select id, km, year from cars")).toEqual([{ id: "a", km: "5", year: null }]);
    expect(await grants("id")).toEqual([{ whole: true, one: true, more: false }]);
    await restart(["colour", ...next]);
    await expect(restart(["make"])).rejects.toThrow(
      'The column "id" of cars cannot be removed or change its type, since report reads it',
    );
  });

  test("an index of the same name in another schema is left alone", async () => {
    const other = await startServer(cars(["vin"], { key: ["vin"] }));
    const database = withOptions(await newDatabase(), `,${await schemaOf(other.database)}`);
    await startServer(cars(["vin"], { key: ["vin"] }), { database });
    expect(
      await countStored(
        other.database,
        "pg_indexes where indexname = 'intake_rows_1_key' and schemaname = current_schema()",
      ),
    ).toBe(1);
  });

  test("the view does not read the rows that were replaced", async () => {
    const server = await startServer(FEEDS);
    await server.upload(csv(5000), "acme");
    await server.upload(csv(10), "acme", { mode: "REPLACE" });
    await runSql(server.database, "analyze intake_rows_1, intake_parts");
    const plan = (await runSql(server.database, "explain (analyze, costs off) select * from items"))
      .map((row) => row["QUERY PLAN"])
      .join("\n");
    expect(plan).toMatch(/Scan .*on intake_rows_1 t .*rows=10(\.00)? loops=1/);
    expect(plan).not.toMatch(/Removed by .*: \d{3}/);
  });

  test.skipIf(process.env.TEST_DATABASE_URL)("a role needs no more than USAGE and CREATE on its schema", async () => {
    const admin = await newDatabase();
    const role = `role_${randomUUID().replaceAll("-", "")}`;
    await runSql(admin, `create role ${role}; grant usage, create on schema ${await schemaOf(admin)} to ${role}`);
    onTestFinished(() => runSql(admin, `drop owned by ${role}; drop role ${role}`));
    const server = await startServer(FEEDS, { database: withOptions(admin, ` -c role=${role}`) });
    expect((await server.upload(csv(2), "keyed")).status).toBe("SUCCEEDED");
    expect(
      await runSql(admin, "select distinct tableowner from pg_tables where schemaname = current_schema()"),
    ).toEqual([{ tableowner: role }]);
  });
});
