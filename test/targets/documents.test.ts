import { Long, MongoClient, ObjectId } from "mongodb";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadToTarget } from "../../src/index.js";
import { keyed, refusal, useLocalServer, useServer } from "./harness.js";
import { arangodb } from "./servers/arangodb.js";
import { couchdb } from "./servers/couchdb.js";
import { call } from "./servers/http.js";
import { realServer } from "./servers/installed.js";
import { mongodb } from "./servers/mongodb.js";

// What is peculiar to each store's documents.

const load = (csv: string, url: string, options = {}) => loadToTarget(Buffer.from(csv), url, options);
const withSwitch = (url: string, parameter: string) => url + (url.includes("?") ? "&" : "?") + parameter;

describe("MongoDB", () => {
  const open = useServer(mongodb, realServer("mongodb") ?? mongodb.start);
  const openLocal = useLocalServer(mongodb);
  const HEX = "65f0000000000000000000aa";
  const types = { VIN: "text", Miles: "integer", Price: "decimal", Sold: "date", Seen: "datetime" };
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  const settings = { yaml: JSON.stringify({ datasets: { cars: { key: ["VIN"], columns } } }) };
  const CARS = `${Object.keys(types)}\na,1,20,2024-01-31,2024-01-31T10:00:00Z\nb,9007199254740993,20.5,,\n`;

  function collectionOf({ server, name }) {
    const client = new MongoClient(server, { promoteValues: false });
    onTestFinished(() => client.close());
    return client.db(name).collection("cars");
  }

  test("24 hex digits find the document that has them as an ObjectId, in every mode", async () => {
    const place = await open();
    await collectionOf(place).insertOne({ _id: new ObjectId(HEX), n: "1" });
    const file = `_id,n\n${HEX},2\n`;
    expect(await load(file, place.url)).toMatchObject({ rejectedCount: 1 });
    await load(file, place.url, { mode: "UPSERT" });
    expect(await collectionOf(place).find().toArray()).toEqual([{ _id: new ObjectId(HEX), n: "2" }]);
    expect(await load(file, place.url, { mode: "DELETE" })).toMatchObject({ status: "SUCCEEDED" });
    expect(await place.documents()).toEqual({});
  });

  test.each([
    ["appName=a", HEX],
    ["ids=objectid", new ObjectId(HEX)],
  ])("a new id of 24 hex digits, with %s", async (parameter, _id) => {
    const place = await open();
    await load(`_id,n\n${HEX},1\n`, withSwitch(place.url, parameter));
    expect(await collectionOf(place).findOne()).toEqual({ _id, n: "1" });
  });

  test("types=bson gives each column one type of MongoDB's own", async ({ skip }) => {
    const place = await open();
    skip(!place.server.includes("@"), "the stand-in keeps no types");
    await load(CARS, withSwitch(place.url, "types=bson"), { settings });
    const [a, b] = await collectionOf(place).find().toArray();
    expect([a.Miles, b.Miles]).toEqual([Long.ONE, Long.fromString("9007199254740993")]);
    expect([a.Price._bsontype, b.Price._bsontype]).toEqual(["Double", "Double"]);
    expect([a.Sold, a.Seen, b.Sold]).toEqual([new Date("2024-01-31"), new Date("2024-01-31T10:00:00Z"), null]);
  });

  test("a write that a failover left unconfirmed is sent again, and known as its own", async () => {
    const { url, mishaps, documents } = await openLocal("failover");
    expect(await load(CARS, `${url}?types=bson`, { settings })).toMatchObject({ status: "SUCCEEDED", writtenCount: 2 });
    expect(mishaps).toEqual([]);
    expect(Object.keys(await documents())).toEqual(["a", "b"]);
  });
});

const startCouchdb = realServer("couchdb");

describe.runIf(startCouchdb)("CouchDB", () => {
  const open = useServer(couchdb, startCouchdb);

  test("an upsert leaves the big integers of other fields as they are", async () => {
    const { server, name, write } = await open();
    const { origin, username, password } = new URL(server);
    const authorization = `Basic ${Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64")}`;
    const raw = (init = {}) => fetch(`${origin}/${name}/a`, { headers: { authorization }, ...init });
    const fields = '"big":9007199254740993,"deep":[{"n":-123456789012345678901}],"text":"\\"9007199254740993"';
    await raw({ method: "PUT", body: `{${fields}}` });
    expect(await write(keyed({ a: { n: 1 } }), "UPSERT")).toEqual([]);
    expect(await (await raw()).text()).toContain(`${fields},"n":1`);
  });

  test.each(["APPEND", "UPSERT"] as const)("%s refuses only the documents that fail a whole request", async (mode) => {
    const { write, documents } = await open();
    const broken = ["x", [1], { f: { data: "%" } }, { f: { stub: true } }, { _f: { data: "" } }];
    const bodies = [...broken.map((_attachments) => ({ _attachments })), { text: "\ud800" }];
    const refusals = await write(keyed({ ...bodies, "\udc00": {}, good: { n: 1 } }), mode);
    expect(refusals).toEqual([...bodies, {}].map((_, at) => refusal(at, /./)));
    expect(await documents()).toEqual({ good: { n: 1 } });
  });
});

describe("ArangoDB", () => {
  const open = useServer(arangodb, realServer("arangodb") ?? arangodb.start);
  const EDGES = "_key,_from,_to\nt,cars/a,cars/b\n";

  test("an edge is refused where its ends would be dropped, and edges=true makes a collection for it", async () => {
    const { url, server, name } = await open();
    expect((await load(EDGES, url)).error.text).toMatch(/edge collection.*edges=true/);
    await expect(load(EDGES, `${url}?edges=true`)).rejects.toThrow(/not one of edges/);
    expect(await load(EDGES, url.replace(/cars$/, "tows?edges=true"))).toMatchObject({ writtenCount: 1 });
    expect(await call(server, "GET", `/_db/${name}/_api/collection/tows`)).toMatchObject({ type: 3 });
  });

  test("a file's own _key is not encoded a second time", async () => {
    const { url, documents } = await open();
    await load("_key,n\na%2Fb,1\nc/d,2\n", url);
    expect(await documents()).toEqual({ "a%2Fb": { n: "1" }, "c%2Fd": { n: "2" } });
  });
});
