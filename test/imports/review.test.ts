import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored } from "../support/database.js";
import { BULK, csv, FEEDS, HEADER } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { cleared, spooled } from "../support/staging.js";
import { subscribe, TOKENS } from "../support/wire.js";

const REVIEWED = { ...FEEDS, review: "always", keepImports: 1 };
const [REPLACE, SYNC, UPSERT] = ["REPLACE", "SYNC", "UPSERT"].map((mode) => ({ mode }));
const CONFLICT = { code: "CONFLICT" };

const fieldsOf = async (server, id: string, fields: string) =>
  (await server.query(`{ import(id: "${id}") { ${fields} } }`)).import;
const land = async (server, ...upload) => server.approve((await server.upload(...upload)).id);
const notes = async (server) =>
  (await server.values({ dataset: "stock" })).map(({ Id, Note }) => `${Id} ${Note}`).sort();

test("a held import is invisible, shows what it would do, and lands as that once approved", async () => {
  const admin = { ...TOKENS[0], name: "night shift" };
  const open = await startServer({ ...REVIEWED, auth: { tokens: [admin] } });
  const server = open.as("admin-token");
  await land(server, csv(3), "keyed", SYNC);
  const held = await server.upload(`${HEADER}k1,1,plain\nk2,2,new\nk3,3,new\nbad,x,y\n`, "keyed", {
    ...SYNC,
    maxRejected: 1,
  });
  const counts = {
    rowCount: 3,
    rejectedCount: 1,
    insertedCount: 1,
    updatedCount: 1,
    unchangedCount: 1,
    deletedCount: 1,
  };
  expect(held).toMatchObject({ status: "HELD", ...counts });
  expect(held.messages.nodes).toContainEqual(expect.objectContaining({ code: "BAD_VALUE", line: 5 }));
  expect(await notes(server)).toEqual(["k0 plain", "k1 plain", "k2 plain"]);
  expect((await (await subscribe(server, held.id)).done).at(-1).status).toBe("HELD");
  const changes = "changes { nodes { kind before { values } after { values } } }";
  const foreseen = await fieldsOf(server, held.id, changes);
  expect(foreseen.changes.nodes.map(({ kind }) => kind).sort()).toEqual(["ADDED", "CHANGED", "REMOVED"]);

  expect(await server.approve(held.id)).toMatchObject({ status: "WARNED", ...counts });
  expect(await notes(server)).toEqual(["k1 plain", "k2 new", "k3 new"]);
  expect(await fieldsOf(server, held.id, `${changes} decidedBy decidedAt revertible`)).toEqual({
    ...foreseen,
    decidedBy: "night shift",
    decidedAt: expect.stringMatching(/^\d{4}-/),
    revertible: true,
  });
  await expect(server.approve(held.id)).rejects.toMatchObject(CONFLICT);
  await server.revert(held.id);
  expect(await notes(server)).toEqual(["k0 plain", "k1 plain", "k2 plain"]);
});

test("declining leaves nothing, and neither a dry run nor another provider waits for a held import", async () => {
  const server = await startServer({
    ...REVIEWED,
    providers: { ...FEEDS.providers, bolt: { dataset: "items", review: "never" } },
  });
  const held = await server.upload(csv(5), "acme");
  expect(await server.upload(csv(2), "acme", { dryRun: true })).toMatchObject({ status: "SUCCEEDED" });
  expect(await server.upload(csv(2), "bolt")).toMatchObject({ status: "SUCCEEDED" });
  expect(await server.cancel(held.id)).toMatchObject({ status: "CANCELLED", rowCount: 0 });
  expect(await fieldsOf(server, held.id, "decidedBy revertible")).toEqual({ decidedBy: "admin", revertible: false });
  await expect(server.approve(held.id)).rejects.toMatchObject(CONFLICT);
  await cleared(server, 2);
});

test("no option lets a provider's token avoid review", async () => {
  const server = await startServer({ ...REVIEWED, auth: { tokens: TOKENS } });
  const acme = server.as("acme-token");
  for (const options of [{ force: true }, { background: true }, REPLACE]) {
    const { id } = await acme.upload(csv(2), undefined, options);
    expect(await acme.ended(id)).toMatchObject({ status: "HELD" });
    await expect(acme.approve(id)).rejects.toMatchObject({ code: "FORBIDDEN" });
    await acme.cancel(id);
  }
  const body = new FormData();
  body.set("file", new Blob([csv(2)]), "a.csv");
  const answer = await acme.get("/api/v1/upload", { method: "POST", body });
  expect([answer.status, (await answer.json()).status]).toEqual([202, "held"]);
  expect(await acme.count()).toBe(0);
});

test("a later whole stock supersedes a held one, and the same file makes no second", async () => {
  const server = await startServer(REVIEWED);
  const live = await land(server, csv(1), "acme", REPLACE);
  const first = await server.upload(csv(2), "acme", REPLACE);
  await expect(server.revert(live.id)).rejects.toMatchObject({ ...CONFLICT, message: expect.stringContaining("held") });
  for (const background of [false, true]) {
    const again = await server.ended((await server.upload(csv(2), "acme", { ...REPLACE, background })).id);
    expect(again).toMatchObject({ status: "DUPLICATE", duplicateOf: first.id });
  }
  expect(await server.upload("%PDF-1.4\n", "acme", REPLACE)).toMatchObject({ status: "FAILED" });
  expect((await server.findImport(first.id)).status).toBe("HELD");
  const second = await server.upload(csv(3), "acme", REPLACE);
  expect(await server.findImport(first.id)).toMatchObject({ status: "CANCELLED", error: { code: "SUPERSEDED" } });
  await expect(server.approve(first.id)).rejects.toMatchObject(CONFLICT);
  expect(await server.approve(second.id)).toMatchObject({ insertedCount: 3, deletedCount: 1 });
  await cleared(server, 4);
});

test("later files wait in order behind a held file of changes, through a kill", async () => {
  const first = await spawnServer({ ...REVIEWED, jobs: { spoolDir: "spool" } });
  const held = await first.upload(csv(2, 0, "first"), "keyed", UPSERT);
  const second = await first.upload(csv(2, 1, "second"), "keyed", UPSERT);
  const third = await first.upload(csv(1, 2, "third"), "keyed", { ...UPSERT, background: true });
  expect([held.status, second.status, third.status]).toEqual(["HELD", "QUEUED", "QUEUED"]);
  expect(await fieldsOf(first, second.id, "waitsFor")).toEqual({ waitsFor: held.id });
  await first.stop("SIGKILL");

  const server = await startServer({ ...FEEDS, jobs: { spoolDir: "spool" } }, first);
  expect((await server.imports()).map(({ status }) => status)).toEqual(["QUEUED", "QUEUED", "HELD"]);
  await server.approve(held.id);
  expect(await server.ended(third.id)).toMatchObject({ status: "SUCCEEDED", updatedCount: 1 });
  expect(await notes(server)).toEqual(["k0 first", "k1 second", "k2 third"]);
  await until(() => spooled(server).length === 0);
});

test("a held import outlasts recovery and pruning, and a kill at its approval leaves it whole", async () => {
  const settings = { ...REVIEWED, jobs: { leaseSeconds: 0.5 } };
  const first = await spawnServer(settings);
  for (const count of [1, 2, 3]) await land(first, csv(count), "acme", REPLACE);
  const held = await first.upload(BULK, "acme", REPLACE);
  await until(async () => (await countStored(first.database)) === 12_005);
  first.approve(held.id).catch(() => {});
  await first.findImport(held.id);
  await first.stop("SIGKILL");

  const server = await startServer(settings, first);
  const { status } = await server.findImport(held.id);
  expect([status, await server.count({ provider: "acme" })]).toEqual(
    status === "HELD" ? ["HELD", 3] : ["SUCCEEDED", 12_000],
  );
  if (status === "HELD") await server.approve(held.id);
  expect(await server.rows({ provider: "acme" })).toHaveLength(12_000);
});

test("rows that were staged for another type of column cannot be approved", async () => {
  const first = await startServer(REVIEWED);
  const held = await first.upload(csv(2), "acme");
  await first.close();
  const datasets = { ...FEEDS.datasets, items: { columns: ["Id", "Count", "Note"] } };
  const server = await startServer({ ...REVIEWED, datasets }, first);
  await expect(server.approve(held.id)).rejects.toThrow("a type or the key of items has changed");
  expect((await server.cancel(held.id)).status).toBe("CANCELLED");
});
