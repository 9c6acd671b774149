import { readFileSync } from "node:fs";
import { buildSchema, parse } from "graphql";
import { expect, test } from "vitest";
import { createClient } from "../../src/client/index.js";
import { startServer } from "../support/server.js";
import { cars, HEADER, SETTINGS, stubServer, WITH_TOKENS } from "./fixtures.js";

async function collect<Item>(items: AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

test("every root field of the schema has a method", () => {
  const schema = buildSchema(readFileSync("schema.graphql", "utf8"));
  const client = createClient({ url: "http://localhost" });
  const fields = Object.keys({ ...schema.getQueryType()?.getFields(), ...schema.getMutationType()?.getFields() });
  expect(fields.filter((field) => typeof client[field] !== "function")).toEqual([]);
});

test("previews, loads, pages, profiles and reverts", async () => {
  const server = await startServer({ ...SETTINGS, importRoot: "in" }, { files: { "in/more.csv": cars(2, "W") } });
  const client = createClient({ url: `${server.url}/graphql/` });
  const file = new Blob([cars(25), "X,Ram,oops,\nY,Ram,oops,\n"]);
  expect((await client.previewCsv(file)).rows).toHaveLength(20);
  const { id } = await client.uploadCsv(file);
  await client.importFiles({ paths: ["*.csv"], provider: "acme" });

  expect(await client.import(id)).toMatchObject({ status: "WARNED", rowCount: 25, rejectedCount: 2 });
  const orderBy = [{ column: "Price", direction: "DESC" as const }];
  const rows = await collect(client.allRows({ provider: "default", first: 10, orderBy }));
  expect(rows.map(({ line }) => line)).toEqual(Array.from({ length: 25 }, (_, at) => 26 - at));
  expect((await collect(client.allMessages({ id, first: 1 }))).map(({ line }) => line)).toEqual([27, 28]);
  expect(await collect(client.allChanges({ id, first: 7 }))).toHaveLength(25);
  expect((await collect(client.allImports({ first: 1 }))).map(({ provider }) => provider)).toEqual(["acme", "default"]);
  expect((await client.profile({ columns: ["Price"] })).columns).toMatchObject([{ min: 0, max: 24 }]);
  expect(await client.datasets()).toMatchObject([{ name: "cars", key: ["VIN"] }]);

  expect((await client.revertImport(id)).status).toBe("REVERTED");
  const own = parse("query ($vin: String) { cars(where: { vin: { eq: $vin } }) { nodes { price } } }");
  expect(await client.request(own, { vin: "W1" })).toEqual({ cars: { nodes: [{ price: 1 }] } });
  expect(await client.request("{ cars { totalCount } }")).toEqual({ cars: { totalCount: 2 } });
});

test("sends its token, and gives addresses that need none", async () => {
  const { url } = await startServer(WITH_TOKENS);
  const client = createClient({ url, token: "acme" });
  const { id } = await client.uploadCsv(new Blob([cars(1), "X,Ram,oops,\n"]));
  const download = async (address: Promise<string | null>) => (await fetch(String(await address))).text();
  expect(await client.viewer()).toEqual({ role: "PROVIDER", provider: "acme", authenticated: true });
  expect(await download(client.exportUrl())).toContain("V0,Škoda");
  expect(await download(client.rejectedUrl(id))).toContain("X,Ram,oops");
  expect(await download(client.templateUrl("acme"))).toContain(HEADER.trim());
});

test("errors carry a code", async () => {
  const { url, close } = await startServer(WITH_TOKENS);
  const [client, stranger] = [createClient({ url, token: "reader" }), createClient({ url })];
  await expect(stranger.viewer()).rejects.toMatchObject({ code: "UNAUTHENTICATED", status: 401 });
  await expect(stranger.waitFor("1")).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
  await expect(client.uploadCsv(new Blob([cars(1)]))).rejects.toMatchObject({ code: "FORBIDDEN" });
  await expect(client.rows({ dataset: "vans" })).rejects.toMatchObject({ code: "BAD_USER_INPUT" });
  await expect(client.waitFor("9")).rejects.toMatchObject({ code: "NOT_FOUND" });
  await expect(client.messages({ id: "9" })).rejects.toMatchObject({ code: "NOT_FOUND" });
  expect(await client.import("9")).toBeNull();
  await close();
  await expect(client.viewer()).rejects.toMatchObject({ name: "ClientError", code: "NETWORK_ERROR" });

  const proxy = await stubServer((_, response) => response.writeHead(502).end("<h1>Bad Gateway</h1>"));
  await expect(createClient({ url: proxy }).viewer()).rejects.toMatchObject({ code: "BAD_RESPONSE", status: 502 });
  expect(() => createClient({ url: "localhost:4000" })).toThrow("must start with http");
});

test("follows a background import to its end", async () => {
  const client = createClient(await startServer(SETTINGS));
  const { id } = await client.uploadCsv(new Blob([cars(2000)]), { options: { background: true } });
  expect((await collect(client.follow(id))).at(-1)).toMatchObject({ status: "SUCCEEDED", rowCount: 2000 });
});

test("following outlasts a lost connection and events in pieces", async () => {
  const event = (status: string) => `:\n\nevent: next\ndata: {"data":{"importProgress":{"status":"${status}"}}}\n\n`;
  let calls = 0;
  const url = await stubServer((_, response) => {
    response.setHeader("content-type", "text/event-stream");
    if (calls++ === 0) return void response.write(event("RUNNING"), () => response.socket?.end());
    response.write(event("WARNED").slice(0, 30));
    setTimeout(() => response.end(event("WARNED").slice(30)), 20);
  });
  expect(await collect(createClient({ url }).follow("1"))).toEqual([{ status: "RUNNING" }, { status: "WARNED" }]);
});

test("a signal ends following", async () => {
  const url = await stubServer((_, response) => response.setHeader("content-type", "text/event-stream").write(":\n\n"));
  const waiting = createClient({ url }).waitFor("1", { signal: AbortSignal.timeout(100) });
  await expect(waiting).rejects.toMatchObject({ name: "TimeoutError" });
});
