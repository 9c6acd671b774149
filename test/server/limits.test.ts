import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { getIntrospectionQuery } from "graphql";
import { expect, test } from "vitest";
import { zip } from "../formats/workbooks.js";
import { until } from "../support/api.js";
import { BULK, csv, FEEDS, HEADER, records } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { cleared, gated, reaches, spooled, WAIT } from "../support/staging.js";
import { END, field, file, send, sendParts, TOKENS, uploading } from "../support/wire.js";

const start = (limits: object) => startServer({ ...FEEDS, limits });
const naming = (limit: string) => expect.stringContaining(limit);
const JSON_TYPE = { "content-type": "application/json" };

test.for([
  ["fileSize", "1 MB", BULK, "acme", {}],
  ["fileSize", "1 MB", BULK, "acme", { background: true }],
  ["spoolSize", "1 MB", BULK, "keyed", {}],
  ["spoolSize", "1 MB", BULK, "acme", { background: true }],
  ["recordSize", "1 KB", `${BULK}a,1,${"x".repeat(200_000)}`, "acme", {}],
  ["columns", 5, `${"a,".repeat(9)}a\n${BULK}`, "acme", {}],
])("a file past %s fails before its end, and leaves nothing (%#)", async ([limit, value, bytes, provider, options]) => {
  const server = await start({ [limit]: value });
  const upload = server.beginUpload(provider, options);
  upload.write(bytes);
  expect(await upload.result).toMatchObject({ error: { code: "LIMIT_EXCEEDED", text: naming(limit) } });
  upload.drop();
  await cleared(server);
  expect(spooled(server)).toEqual([]);
  expect((await server.ended((await server.upload(csv(1), provider, options)).id)).status).toBe("SUCCEEDED");
});

test("a zip file counts against spoolSize while it is read, and no longer", async () => {
  const [small, large] = [1000, 3000].map((count) => zip({ "a.csv": csv(count) }));
  const { upload } = await start({ spoolSize: small.length });
  expect((await upload(large, "acme")).error).toMatchObject({ code: "LIMIT_EXCEEDED", text: naming("spoolSize") });
  for (const provider of ["acme", "bolt"]) expect((await upload(small, provider)).status).toBe("SUCCEEDED");
});

test("fileSize counts after gunzip, and a file of just that size loads", async () => {
  const { upload } = await start({ fileSize: csv(1000).length });
  expect((await upload(gzipSync(csv(1001)), "acme")).error.text).toMatch(/after gunzip/);
  expect((await upload(csv(1000), "acme")).status).toBe("SUCCEEDED");
});

test("filesPerRequest and jsonBody refuse with a 413", async () => {
  const { url } = await start({ filesPerRequest: 1, jsonBody: "1 KB" });
  const body = JSON.stringify({ query: `{ viewer { role } }${" ".repeat(2000)}` });
  const refusal = (limit: string) => ({ status: 413, body: { errors: [{ message: naming(limit) }] } });
  const two = uploading(["a", "b"]) + file("a", csv(1)) + file("b", csv(1)) + END;
  expect(await sendParts(`${url}/graphql`, two)).toMatchObject(refusal("filesPerRequest"));
  expect(await sendParts(`${url}/graphql`, field("operations", body) + END)).toMatchObject(refusal("jsonBody"));
  for (const stalls of [false, true])
    expect(await sendParts(`${url}/graphql`, body, { headers: JSON_TYPE, stalls })).toMatchObject(refusal("jsonBody"));
});

test("queryDepth, queryCost and pageSize see through fragments and variables", async () => {
  const { query } = await start({ queryDepth: 3, queryCost: 1000, pageSize: 2000 });
  const deep = "{ imports(first: 1) { ...F } } fragment F on ImportConnection { nodes { error { code } } }";
  await expect(query(deep)).rejects.toThrow(/queryDepth/);
  const paged = "query ($n: Int) { items(first: $n) { nodes { id } } }";
  await expect(query(paged, { n: 2000 })).rejects.toThrow(/queryCost/);
  await query(paged, { n: 10 });
  await expect(query("{ items(first: 2001) { totalCount } }")).rejects.toThrow(/pageSize/);
});

test("the default limits allow introspection, and refuse nesting that would overflow the stack", async () => {
  const { query, logs } = await start({});
  await query(getIntrospectionQuery());
  for (const text of ["{a".repeat(4000), `{ rows(where: ${"[".repeat(9000)}`])
    await expect(query(text)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED", message: naming("queryDepth") });
  expect(logs.filter(({ level }) => level === "error")).toEqual([]);
});

test("uploads and uploadsPerProvider refuse with a 429 until one ends", async () => {
  const server = await start({ uploads: 2, uploadsPerProvider: 1 });
  const hold = async (provider: string, count: number) => {
    const upload = server.beginUpload(provider);
    await upload.write(csv(1));
    await until(async () => (await server.imports()).length === count);
    return upload;
  };
  const refusal = (limit: string) => ({ status: 429, message: naming(`limit ${limit}.`) });
  const first = await hold("acme", 1);
  await expect(server.upload(csv(2), "ACME")).rejects.toMatchObject(refusal("uploadsPerProvider"));
  await hold("bolt", 2);
  await expect(server.upload(csv(2), "keyed")).rejects.toMatchObject(refusal("uploads"));
  await first.end();
  expect((await server.upload(csv(2), "acme")).status).toBe("SUCCEEDED");
});

test("queuedImports counts dry runs too", async () => {
  const gate = gated();
  const server = await startServer({ ...gate.settings, limits: { queuedImports: 1 } }, gate);
  const add = (options = {}) => server.upload(csv(1) + WAIT, "acme", { background: true, ...options });
  await reaches(server, (await add()).id, "RUNNING");
  await add({ dryRun: true });
  await expect(add()).rejects.toMatchObject({ status: 429, message: naming("queuedImports") });
  gate.open();
});

test("requestsPerMinute counts each token by itself, and wrong tokens by address", async () => {
  const server = await startServer({ ...FEEDS, auth: { tokens: TOKENS }, limits: { requestsPerMinute: 2 } });
  const ask = (who: string) => server.as(`${who}-token`).get("/template.csv");
  const statuses = [];
  for (const who of ["acme", "acme", "acme", "x", "y", "z", "bolt"]) statuses.push((await ask(who)).status);
  expect(statuses).toEqual([200, 200, 429, 401, 401, 429, 200]);
  expect(Number((await ask("acme")).headers.get("retry-after"))).toBeGreaterThan(0);
});

test("idleSeconds ends a request that stands still, wherever it does", async () => {
  const server = await start({ idleSeconds: 0.2 });
  const stalled = [
    ["/graphql", "{", JSON_TYPE],
    ["/graphql", "--b\r\n"],
    ["/graphql", uploading(["a"])],
    ["/graphql", uploading(["a"]) + file("a", BULK)],
    ["/api/v1/upload", file("a", BULK)],
  ].map(([path, body, headers]) => sendParts(server.url + path, body, { headers, stalls: true }));
  for (const { status, body } of await Promise.all(stalled))
    expect.soft([status, JSON.stringify(body)]).toEqual([408, naming("idleSeconds")]);
  await cleared(server);
});

test("an upload outlasts idleSeconds while it moves, and while the server holds it back", async () => {
  const gate = gated();
  const server = await startServer({ ...gate.settings, limits: { idleSeconds: 1 } }, gate);
  const heldBack = server.upload(BULK + WAIT + records(100_000), "acme");
  const slow = server.beginUpload("default");
  await slow.write(HEADER);
  for (let at = 0; at < 25; at++) await slow.write(records(1, at)).then(() => setTimeout(80));
  expect(await slow.end()).toMatchObject({ rowCount: 25 });
  gate.open();
  expect(await heldBack).toMatchObject({ rowCount: 112_001 });
});

test("a cell cannot make a pattern run away", async () => {
  const datasets = { items: { columns: ["Id", { name: "Note", pattern: "(a+)+b" }] } };
  const { upload } = await startServer({ datasets });
  expect(await upload(`Id,Note\n1,ab\n2,${"a".repeat(5000)}\n`)).toMatchObject({ rowCount: 1, rejectedCount: 1 });
});

test("what is no route, method or JSON is refused by its status", async () => {
  const { url } = await start({});
  expect((await send(`${url}/nothing`, {})).status).toBe(404);
  expect((await send(`${url}/graphql`, { method: "PUT" })).status).toBe(405);
  expect((await send(`${url}/graphql`, { body: "{", headers: JSON_TYPE })).status).toBe(400);
});
