import { expect, test } from "vitest";
import { csv, FEEDS, HEADER } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { TOKENS } from "../support/wire.js";

const providers = { ...FEEDS.providers, other: { dataset: "stock" } };

test("a row is found by its key, and a key that several providers have needs one named", async () => {
  const server = await startServer({ ...FEEDS, providers });
  const { id } = await server.upload(csv(3), "keyed");
  await server.upload(csv(1, 1, "new"), "keyed", { mode: "UPSERT" });
  await server.upload(csv(1, 2, "theirs"), "other");
  expect(
    await server.query(`{ now: stockByKey(key: { id: "k1" }) { note } earlier: stockByKey(key: { id: "k1" }, asOf: ${id}) { note }
      none: stockByKey(key: { id: "k9" }) { note } rowByKey(provider: "other", key: ["k2"]) { values } }`),
  ).toEqual({
    now: { note: "new" },
    earlier: { note: "plain" },
    none: null,
    rowByKey: { values: { Id: "k2", Count: 2, Note: "theirs" } },
  });
  for (const [args, text] of [
    ['dataset: "stock", key: ["k2"]', "Several providers"],
    ['dataset: "stock", key: ["a", "b"]', "The key of stock is Id."],
    ['dataset: "items", key: ["a"]', "has no key"],
  ])
    await expect(server.query(`{ rowByKey(${args}) { id } }`)).rejects.toThrow(text);
});

test("a key's history has each version and removal with its import, and nothing that was reverted or sent unchanged", async () => {
  const server = await startServer({ ...FEEDS, providers });
  const send = async (line, mode) => (await server.upload(`${HEADER}${line}\n`, "keyed", { mode, force: true })).id;
  const added = await send("k,1,a", "APPEND");
  await send("k,1,a", "REPLACE");
  const changed = await send("k,1,b", "UPSERT");
  await server.revert(await send("k,1,wrong", "UPSERT"));
  const dropped = await send("x,1,a", "REPLACE");
  const back = await send("k,1,c", "SYNC");
  const replaced = await send("k,1,d", "REPLACE");
  const deleted = await send("k,,", "DELETE");
  await server.upload(`${HEADER}k,1,theirs\n`, "other");
  const { stockHistory, keyHistory } = await server.query(`{
    stockHistory(key: { id: "k" }, provider: "keyed") { kind importId row { note } }
    keyHistory(dataset: "stock", key: ["k"], first: 2) { kind import { provider } } }`);
  expect(stockHistory.map(({ kind, importId, row }) => [kind, importId, row?.note])).toEqual([
    ["REMOVED", deleted, undefined],
    ["CHANGED", replaced, "d"],
    ["ADDED", back, "c"],
    ["REMOVED", dropped, undefined],
    ["CHANGED", changed, "b"],
    ["ADDED", added, "a"],
  ]);
  expect(keyHistory).toEqual([
    { kind: "ADDED", import: { provider: "other" } },
    { kind: "REMOVED", import: { provider: "keyed" } },
  ]);
});

test("children and parents take no query for each row, and a provider's token gets no reference row", async () => {
  const records = [
    { dataset: "shops", when: "csv[0] == 'S'", columns: ["type", "shop", "or"] },
    { dataset: "items", when: "csv[0] == 'I'", columns: ["type", "shop", "item"] },
  ];
  const server = await startServer(
    {
      datasets: {
        shops: { key: ["shop"], columns: ["shop", "or"], populate: "shops.csv" },
        items: { parent: "shops", key: ["shop", "item"], columns: ["shop", "item"] },
      },
      providers: { default: { dataset: "shops" }, acme: { records }, bolt: { records } },
      auth: { tokens: TOKENS },
    },
    { files: { "shops.csv": "shop,or\nmain,reference\n" } },
  );
  const admin = server.as("admin-token");
  const shops = Array.from({ length: 30 }, (_, at) => `S,s${at},acme\nI,s${at},a\nI,s${at},b\n`).join("");
  await admin.upload(`${shops}I,main,a\n`, "acme", { header: false });
  await admin.upload("S,s0,bolt\nI,s0,c\nI,main,c\n", "bolt", { header: false });
  const { engine } = server.app.services.store;
  const { lists } = engine;
  let queries = 0;
  engine.lists = (...args) => {
    queries++;
    return lists(...args);
  };
  const query = "{ items { nodes { item _parent { or items { item } } } } }";
  const family = async (client) =>
    (await client.query(query)).items.nodes.map(({ item, _parent }) => [
      item,
      _parent?.or,
      _parent?.items.map((one) => one.item).join(""),
    ]);
  expect((await family(admin)).slice(58)).toEqual([
    ["a", "acme", "ab"],
    ["b", "acme", "ab"],
    ["a", "reference", "ac"],
    ["c", "bolt", "c"],
    ["c", "reference", "ac"],
  ]);
  expect(queries).toBeLessThan(20);
  expect(await family(server.as("bolt-token"))).toEqual([
    ["c", "bolt", "c"],
    ["c", undefined, undefined],
  ]);
  const where = '{ _or: [{ or: { startsWith: "REF" } }, { shop: { eq: "s0" }, not: { or: { eq: "acme" } } }] }';
  expect((await admin.query(`{ shops(where: ${where}) { nodes { or } } }`)).shops.nodes).toEqual([
    { or: "reference" },
    { or: "bolt" },
  ]);
});
