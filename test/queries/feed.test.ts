import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { FeedCopy, feedPage } from "../support/feed-copy.js";
import { csv, FEEDS, HEADER } from "../support/feeds.js";
import { startServer } from "../support/server.js";

const brief = ({ kind, before, after, isRevert }) =>
  [isRevert && "undo", kind, (before ?? after).values.Id, before?.values.Note, after?.values.Note]
    .filter(Boolean)
    .join(" ");

test("the feed begins with the live rows, and goes on with imports and the inverse of a revert", async () => {
  const server = await startServer(FEEDS);
  const copy = new FeedCopy({ first: 2 });
  expect(await copy.catchUp(server)).toEqual([]);
  await server.upload(csv(3), "keyed");
  const { id } = await server.upload(`${HEADER}k0,0,plain\nk1,1,new\nk7,7,new\n`, "keyed", { mode: "SYNC" });
  const late = new FeedCopy();
  expect((await late.catchUp(server)).map(brief)).toEqual(["ADDED k0 plain", "ADDED k1 new", "ADDED k7 new"]);
  expect((await copy.catchUp(server)).slice(3).map(brief).sort()).toEqual([
    "ADDED k7 new",
    "CHANGED k1 plain new",
    "REMOVED k2 plain",
  ]);
  await server.revert(id);
  const undone = await late.catchUp(server);
  expect(undone.map(brief).sort()).toEqual(["undo ADDED k2 plain", "undo CHANGED k1 new plain", "undo REMOVED k7 new"]);
  expect(undone.map(({ importId }) => importId)).toEqual([id, id, id]);
  expect((await feedPage(server, { after: undone[0].cursor })).nodes).toEqual(undone.slice(1));
  for (const one of [copy, late]) await one.check(server, ["items", "stock"]);
});

test("an import that began earlier and ends later on another server is not skipped", async () => {
  const server = await startServer(FEEDS);
  const other = await startServer(FEEDS, { database: server.database });
  const slow = other.beginUpload("acme");
  await slow.write(csv(2, 0, "slow"));
  await until(async () => (await server.imports()).length === 1);
  await server.upload(csv(1, 0, "quick"), "bolt");
  const copy = new FeedCopy();
  expect((await copy.catchUp(server)).map(brief)).toEqual(["ADDED k0 quick"]);
  await slow.end();
  expect((await copy.catchUp(other)).map(brief)).toEqual(["ADDED k0 slow", "ADDED k1 slow"]);
});

test("imports and reverts that land while the live rows are read come after them", async () => {
  const server = await startServer(FEEDS);
  const first = await server.upload(csv(5), "acme");
  await server.upload(csv(5), "keyed");
  const copy = new FeedCopy({ first: 3 });
  await copy.catchUp(server, 1);
  await server.revert(first.id);
  await server.upload(csv(3, 3, "new"), "keyed", { mode: "REPLACE" });
  await copy.check(server, ["items", "stock"]);
});

test("a cursor is gone once the changes after it are pruned, and not before", async () => {
  const server = await startServer({ ...FEEDS, keepImports: 1 });
  const [behind, current, others] = [new FeedCopy(), new FeedCopy(), new FeedCopy({ provider: "bolt" })];
  for (const copy of [behind, others]) await copy.catchUp(server);
  for (let night = 0; night < 4; night++) {
    await server.upload(csv(2, night), "acme", { mode: "REPLACE" });
    await current.check(server, ["items"]);
  }
  const error = await until(() =>
    feedPage(server, { after: behind.cursor }).then(
      () => undefined,
      (failure) => failure,
    ),
  );
  expect(error).toMatchObject({ code: "STATE_GONE", message: expect.stringContaining("keepImports") });
  await server.upload(csv(1), "bolt");
  for (const copy of [current, others]) await copy.check(server, ["items"]);
  await expect(feedPage(server, { after: others.cursor })).rejects.toMatchObject({ code: "BAD_USER_INPUT" });
});

test("a held import shows the changes that approving it makes, and the feed has them only then", async () => {
  const providers = { ...FEEDS.providers, keyed: { dataset: "stock", review: "always" } };
  const server = await startServer({ ...FEEDS, providers });
  const approve = (id) => server.query("mutation ($id: ID!) { approveImport(id: $id) { id } }", { id });
  const changesOf = async (id) => {
    const query =
      "query ($id: ID!) { import(id: $id) { changes { totalCount nodes { kind before { values } after { values importId } } } } }";
    return (await server.query(query, { id })).import.changes;
  };
  await approve((await server.upload(csv(3), "keyed")).id);
  const copy = new FeedCopy();
  await copy.catchUp(server);
  const file = `${HEADER}k0,0,plain\nk1,1,new\nk7,7,new\n`;
  const declined = await server.upload(file, "keyed", { mode: "SYNC" });
  const expected = ["CHANGED k1 plain new", "ADDED k7 new", "REMOVED k2 plain"];
  expect((await changesOf(declined.id)).nodes.map(brief)).toEqual(expected);
  await server.cancel(declined.id);
  expect(await changesOf(declined.id)).toEqual({ totalCount: 0, nodes: [] });

  const { id, status } = await server.upload(file, "keyed", { mode: "REPLACE" });
  const foreseen = await changesOf(id);
  expect([status, foreseen.totalCount, foreseen.nodes.map(brief)]).toEqual(["HELD", 3, expected]);
  expect(await copy.catchUp(server)).toEqual([]);
  await approve(id);
  expect(await changesOf(id)).toEqual(foreseen);
  await copy.check(server, ["stock"]);
});
