import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PURGE_RULES } from "../../src/db/purge/erase.js";
import { workplace } from "../cli/run.js";
import { until } from "../support/api.js";
import { countStored, engine, runSql } from "../support/database.js";
import { csv, FEEDS, HEADER, records } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { spooled, stageUpload } from "../support/staging.js";

const purge = async (server, provider: string, confirm = provider) =>
  (
    await server.query(
      `mutation { purgeProvider(provider: "${provider}", confirm: "${confirm}") { provider rowCount importCount } }`,
    )
  ).purgeProvider;

async function tableNames(database: string): Promise<string[]> {
  const list =
    engine === "sqlite"
      ? "select name from sqlite_schema where type = 'table' and name like 'intake%'"
      : "select tablename as name from pg_tables where schemaname = current_schema()";
  return (await runSql(database, list)).map(({ name }) => name);
}

/** All that the tables hold, and on SQLite all that the files do. */
async function everything(database: string): Promise<string> {
  const texts: string[] = [];
  if (engine === "sqlite")
    for (const name of readdirSync(dirname(database)))
      texts.push(readFileSync(join(dirname(database), name), "latin1"));
  else
    for (const name of await tableNames(database))
      texts.push(JSON.stringify(await runSql(database, `select * from ${name}`)));
  return texts.join();
}

/** Reads the feed to its end, in small pages. */
async function follow(server, after?: string, scope = "") {
  const changes = [];
  for (let cursor = after; ; ) {
    const { nodes, pageInfo, totalCount } = (
      await server.query(
        `query ($cursor: String) { changes(first: 2, after: $cursor ${scope}) {
      totalCount pageInfo { hasNextPage endCursor } nodes { kind isPurge before { id provider importId file values } after { id } } } }`,
        { cursor },
      )
    ).changes;
    changes.push(...nodes);
    cursor = pageInfo.endCursor;
    if (!pageInfo.hasNextPage) return { changes, cursor, lastCount: totalCount - nodes.length };
  }
}

test("every table has a rule", async () => {
  const names = await tableNames((await startServer(FEEDS)).database);
  expect(names.filter((name) => !/^intake_(rows|marks)_\d+$/.test(name)).sort()).toEqual(
    Object.keys(PURGE_RULES).sort(),
  );
});

test("nothing of the provider is left, pruned history and waiting imports included, and the others keep all", async () => {
  const leaving = { dataset: "stock", keepImports: 2 };
  const settings = { ...FEEDS, providers: { ...FEEDS.providers, leaving } };
  const first = await startServer(settings);
  await first.upload(csv(2, 0, "kept"), "keyed");
  for (const round of [1, 2, 3, 4]) await first.upload(csv(300, 0, `hush${round}`), "leaving", { mode: "REPLACE" });
  await first.revert((await first.upload(csv(5, 0, "hush-reverted"), "leaving", { mode: "UPSERT" })).id);
  const landed = await first.upload(
    `${csv(3, 299, "hush")}x,hush-rejected,\n`,
    "leaving",
    { mode: "UPSERT" },
    "hush.csv",
  );
  const other = await first.upload(csv(1, 0, "changed"), "keyed", { mode: "UPSERT" });
  await first.query(
    `mutation { saveMapping(provider: "leaving", mapping: [{ source: "hush", column: "Note" }]) { __typename } }`,
  );
  await first.close();
  const server = await startServer(
    { ...settings, providers: { ...FEEDS.providers, leaving: { ...leaving, review: "always" } } },
    first,
  );
  expect((await server.upload(csv(2, 0, "hush-held"), "leaving", { mode: "UPSERT" })).status).toBe("HELD");
  expect((await server.upload(csv(2, 0, "hush-queued"), "leaving", { mode: "UPSERT" })).status).toBe("QUEUED");
  const kept = await server.rows({ provider: "keyed" });
  expect(await everything(server.database)).toContain("hush");

  await expect(purge(server, "leaving", "yes")).rejects.toMatchObject({ code: "BAD_USER_INPUT" });
  await expect(purge(server, "nobody")).rejects.toMatchObject({ code: "UNKNOWN_PROVIDER" });
  expect(await purge(server, "leaving")).toEqual({ provider: "leaving", rowCount: 302, importCount: 8 });
  expect(await everything(server.database)).not.toContain("hush");
  expect(spooled(server)).toEqual([]);
  expect(await server.findImport(landed.id)).toBeNull();
  expect(await server.rows({ dataset: "stock" })).toEqual(kept);
  expect(await server.rows({ dataset: "stock", asOf: other.id })).toEqual(kept);
  expect(await countStored(server.database, "intake_marks_2")).toBe(1);
  await server.revert(other.id);
  expect((await server.upload(csv(300, 0, "hush4"), "leaving", { mode: "REPLACE" })).status).toBe("HELD");
});

test("the feed takes back exactly the live rows, and a reader that cannot be whole is told", async () => {
  const server = await startServer(FEEDS);
  await server.upload(csv(1), "acme");
  const [early, elsewhere] = [await follow(server), await follow(server, undefined, 'dataset: "items"')];
  await server.upload(csv(6), "keyed");
  await server.upload(`${HEADER}${records(2, 2, "new")}${records(1, 3, "newer")}`, "keyed", { mode: "UPSERT" });
  const live = await server.rows({ provider: "keyed" });
  const [current, own] = [await follow(server), await follow(server, undefined, 'provider: "keyed"')];
  const { endCursor } = (await server.page({ dataset: "stock", first: 1 })).pageInfo;
  await purge(server, "keyed");
  await server.upload(csv(1), "keyed");

  const removed = live.map(({ id }) => ({
    kind: "REMOVED",
    isPurge: true,
    before: { id, provider: "keyed", importId: "0", file: "", values: {} },
    after: null,
  }));
  const expected = { changes: [...removed, { kind: "ADDED", isPurge: false }], lastCount: 0 };
  expect(await follow(server, current.cursor)).toMatchObject(expected);
  expect(await follow(server, own.cursor, 'provider: "keyed"')).toMatchObject(expected);
  expect((await follow(server, elsewhere.cursor, 'dataset: "items"')).changes).toEqual([]);
  await expect(follow(server, early.cursor)).rejects.toMatchObject({ code: "STATE_GONE" });
  await expect(server.page({ dataset: "stock", after: endCursor })).rejects.toThrow("A provider was purged");
});

test("a running import is cancelled, and a provider that the settings do not name is no longer listed", async () => {
  const server = await startServer(FEEDS);
  const upload = await stageUpload(server, "stranger");
  await purge(server, "stranger");
  expect(await countStored(server.database)).toBe(0);
  expect((await upload.end()).status).toBe("CANCELLED");
  expect(JSON.stringify(await server.query("{ providers { id } }"))).not.toContain("stranger");
});

test("an upload that is still arriving for the queue is cancelled too", async () => {
  const server = await startServer(FEEDS);
  const upload = server.beginUpload("acme", { background: true });
  await upload.write(csv(100));
  await until(() => spooled(server).length);
  await purge(server, "acme");
  expect((await upload.end()).status).toBe("CANCELLED");
  expect(spooled(server)).toEqual([]);
});

test("reference rows come back from the settings", async () => {
  const server = await startServer({ datasets: { makes: { key: ["name"], columns: ["name"], populate: [["Fiat"]] } } });
  await server.upload("name\nSeat\n");
  await purge(server, "default");
  expect(await server.values()).toEqual([{ name: "Fiat" }]);
});

test("default is not purged if the settings would not bring back the parent of another's row", async () => {
  const settings = (...makes: string[]) => ({
    datasets: {
      makes: { key: ["make"], columns: ["make"], populate: makes.map((make) => [make]) },
      models: { parent: "makes", key: ["make", "model"], columns: ["make", "model"] },
    },
    providers: { acme: { dataset: "models" } },
  });
  const first = await startServer(settings("Fiat", "Kia", "Ram"));
  await first.upload("make,model\nFiat,Uno\nKia,Rio\n", "acme");
  await first.close();
  const server = await startServer(settings("Fiat", "Seat"), first);
  await expect(purge(server, "default")).rejects.toThrow("acme has rows of models under the reference row 'Kia'");
  expect(await server.values({ dataset: "makes" })).toHaveLength(3);
  await server.upload("make,model\nKia,Rio\n", "acme", { mode: "DELETE" });
  await purge(server, "default");
  expect(await server.values({ dataset: "makes" })).toEqual([{ make: "Fiat" }, { make: "Seat" }]);
});

test("the command asks first, and a server finishes a purge that was killed", async () => {
  const first = await startServer(FEEDS);
  await first.upload(csv(60_000, 0, "hush"), "acme");
  await first.upload(csv(2), "bolt");
  await first.close();
  const { database, folder } = first;
  const { run, start } = workplace({}, folder);
  const command = (provider: string) => `purge --provider ${provider} --database ${database}`;
  expect(await run(command("bolt"), "y\n")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nothing was purged"),
  });

  const killed = start(`${command("acme")} --yes`);
  await until(() => countStored(database, "intake_purges"));
  killed.child.kill("SIGKILL");
  await killed.ended;
  expect([2, 60_002]).toContain(await countStored(database, "items"));
  await startServer(FEEDS, first);
  await until(() => countStored(database, "intake_purges where finished_at is not null"));
  expect(await countStored(database)).toBe(2);
  expect(await everything(database)).not.toContain("hush");
  expect(await run(command("bolt"), "bolt\n")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("2 live rows and 1 import"),
  });
});
