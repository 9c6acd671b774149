import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { copyDatabase } from "../../src/index.js";
import { workplace } from "../cli/run.js";
import { until } from "../support/api.js";
import { countStored, engine, newDatabase, runSql, tempFolder } from "../support/database.js";
import { csv, FEEDS, HEADER } from "../support/feeds.js";
import { readWhole } from "../support/fixture.js";
import { startServer } from "../support/server.js";
import { gated, reaches, WAIT } from "../support/staging.js";

// Each test copies between an SQLite file and a database of the engine that is being tested.

const newFile = () => join(tempFolder(), "intake.db");
const fixture = (name: string) => readFileSync(`test/fixtures/format-1/${name}`);

async function filled(text = csv(3), database = newFile()) {
  const server = await startServer(FEEDS, { database });
  await server.upload(text, "acme");
  await server.close();
  return database;
}

test("a database of the first release goes there and back, and stays as it was", async () => {
  const [from, middle, back] = [newFile(), await newDatabase(), newFile()];
  const bytes = gunzipSync(fixture("sqlite.db.gz"));
  writeFileSync(from, bytes);
  const there = await copyDatabase({ from, to: middle });
  expect(readFileSync(from).equals(bytes)).toBe(true);
  expect(readdirSync(dirname(from))).toEqual(["intake.db"]);
  expect(there.warnings).toEqual([]);
  const differsById = ({ name }: { name: string }) => name !== "intake_meta";
  expect((await copyDatabase({ from: middle, to: back })).tables.filter(differsById)).toEqual(
    there.tables.filter(differsById),
  );
  for (const database of [middle, back]) {
    expect(await countStored(database, "bridges")).toBe(2);
    const server = await startServer(String(fixture("settings.yaml")), { database });
    expect(await readWhole(server)).toMatchObject(JSON.parse(String(fixture("expected.json"))));
  }
});

test("history, duplicates, held and waiting imports, cursors and ids go on in the copy", async () => {
  const gate = gated();
  const settings = {
    ...gate.settings,
    providers: { ...gate.settings.providers, keyed: { dataset: "stock", review: "always" } },
  };
  const old = await startServer(settings, { database: newFile() });
  const odd = `${HEADER}"tab\t, line\nend \\N \\\\ \r\b é😀",-9223372036854775808,\\.\nbad,many,\n`;
  const first = await old.upload(odd, "default");
  const second = await old.upload(csv(2), "default", { mode: "REPLACE" });
  const held = await old.upload(csv(2), "keyed");
  const job = await old.upload(csv(1) + WAIT, "acme", { background: true });
  await reaches(old, job.id, "RUNNING");
  const feed = "query ($after: String) { changes(after: $after) { nodes { kind } pageInfo { endCursor } } }";
  const after = (await old.query(feed)).changes.pageInfo.endCursor;
  const before = await old.rows({ dataset: "items", asOf: first.id });
  await old.close();
  gate.open();

  const database = await newDatabase();
  const { tables, warnings } = await copyDatabase({
    from: old.database,
    to: database,
    spoolDir: settings.jobs.spoolDir,
  });
  expect(warnings).toEqual([]);
  const all = await runSql(
    old.database,
    "select name from sqlite_schema where type = 'table' and name like 'intake%' order by 1",
  );
  expect(all.map(({ name }) => name).filter((name) => !tables.some((one) => one.name === name))).toEqual([
    "intake_commits",
    "intake_digests",
    "intake_owners",
  ]);

  const server = await startServer(settings, { database });
  expect(await server.ended(job.id)).toMatchObject({ status: "SUCCEEDED", rowCount: 2 });
  expect(await server.rows({ dataset: "items", asOf: first.id })).toEqual(before);
  expect(await (await server.get(first.rejectedUrl)).text()).toContain("bad,many");
  const again = await server.upload(csv(2), "default", { mode: "REPLACE" });
  expect(again).toMatchObject({ id: String(Number(job.id) + 1), status: "DUPLICATE", duplicateOf: second.id });
  await server.query(`mutation { approveImport(id: ${held.id}) { id } }`);
  await server.revert(second.id);
  expect(await server.rows({ provider: "default" })).toEqual(before);
  const kinds = (await server.query(feed, { after })).changes.nodes.map(({ kind }) => kind);
  expect(kinds.join(" ")).toBe("ADDED ADDED ADDED ADDED REMOVED REMOVED ADDED");
});

test("a target with data or a server is refused, and one that a server only started on is taken", async () => {
  const from = await filled();
  const used = await filled(csv(1), await newDatabase());
  await expect(copyDatabase({ from, to: used })).rejects.toThrow("not empty: it has data in the table intake_imports");
  await expect(copyDatabase({ from: used, to: used })).rejects.toThrow("is the source itself");
  expect(await (await startServer(FEEDS, { database: used })).count({ provider: "acme" })).toBe(1);

  const foreign = await newDatabase();
  await runSql(foreign, "create table orders as select 1 as id");
  await expect(copyDatabase({ from, to: foreign })).rejects.toThrow("data in the table orders");
  await expect(copyDatabase({ from: foreign, to: newFile() })).rejects.toThrow("is no csv-intake database");
  const missing = newFile();
  await expect(copyDatabase({ from: missing, to: foreign })).rejects.toThrow("There is no such file");
  expect(existsSync(missing)).toBe(false);

  const started = await startServer({ datasets: { other: { columns: ["a"] } } });
  await expect(copyDatabase({ from, to: started.database })).rejects.toThrow("open in a server");
  await started.close();
  await runSql(from, "create table notes (text)");
  const { warnings } = await copyDatabase({ from, to: started.database });
  expect(warnings).toEqual(["The table notes is not one of csv-intake's, and was not copied."]);
  expect(await countStored(started.database, "items")).toBe(3);
});

test.runIf(engine === "postgres")("a value that does not come back as it was fails the copy", async () => {
  const from = await filled();
  // SQLite keeps any text in any column, and PostgreSQL reads this one as true.
  await runSql(from, "update intake_datasets set definition = replace(definition, '\"integer\"', '\"boolean\"')");
  await runSql(from, "update intake_rows_1 set c2 = 'yes'");
  await expect(copyDatabase({ from, to: await newDatabase() })).rejects.toThrow(
    "intake_rows_1 has 3 rows with the checksum",
  );
});

test("no server opens what a killed copy left, and the command then copies it whole", async () => {
  const [from, to] = [await filled(csv(40_000)), await newDatabase()];
  const { start, run } = workplace({});
  const line = `copy --from ${from} --to ${to}`;
  const killed = start(line);
  killed.child.stderr.once("data", () => killed.child.kill("SIGKILL"));
  expect((await killed.ended).stderr).toMatch(/^\d+%: \d+ of [\d,]+ rows copied/);
  await expect(startServer(FEEDS, { database: to })).rejects.toThrow("A copy into this database has not finished");

  const { code, stdout } = await run(line);
  expect(code).toBe(0);
  expect(stdout).toMatch(/intake_rows_1 +40000 +[\da-f]{12}\n/);
  expect(stdout).not.toContain("secret-word");
  expect(await countStored(to, "items")).toBe(40_000);
});

test("an inbox does not take its files again after a copy, nor after a purge", async () => {
  const inbox = { from: tempFolder(), everySeconds: 0.05, settleSeconds: 0 };
  const settings = { ...FEEDS, providers: { ...FEEDS.providers, acme: { dataset: "items", inbox } } };
  async function deliver(server, name: string, rows: number) {
    const draft = join(tempFolder(), name);
    writeFileSync(draft, csv(rows));
    renameSync(draft, join(inbox.from, name));
    await until(async () =>
      (await server.imports()).some(({ fileName, status }) => fileName === name && status === "SUCCEEDED"),
    );
    return (await server.imports()).map(({ fileName }) => fileName);
  }
  const old = await startServer(settings, { database: newFile() });
  await deliver(old, "monday.csv", 1);
  await old.close();
  const database = await newDatabase();
  await copyDatabase({ from: old.database, to: database });
  const server = await startServer(settings, { database });
  expect(await deliver(server, "tuesday.csv", 2)).toEqual(["tuesday.csv", "monday.csv"]);
  await server.app.purges.purge("acme");
  expect(await deliver(server, "wednesday.csv", 3)).toEqual(["wednesday.csv"]);
});
