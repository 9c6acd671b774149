import { buildSchema, getIntrospectionQuery } from "graphql";
import { expect, test } from "vitest";
import { guard, servedSchema } from "../../src/resolvers/schema.js";
import { Handler } from "../../src/server/handler.js";
import { serveHttp } from "../feeds/support.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { END, field, file, MULTIPART, send, sendParts, subscribe, TOKENS, uploading } from "../support/wire.js";

/** `bolt` has import 1, and `acme` import 2. Each has a rejected record. */
async function start() {
  const webhooks = [{ url: await serveHttp((_, response) => response.end()), secret: "a".repeat(32) }];
  const server = await startServer(
    { ...FEEDS, importRoot: ".", auth: { tokens: TOKENS }, webhooks },
    { files: { "a.csv": csv(1) } },
  );
  const as = (name: string) => server.as(`${name}-token`);
  for (const name of ["bolt", "acme"]) await as(name).upload(`${csv(2, 0, `${name}-cell`)}bad,x,${name}-cell\n`);
  return { ...server, as };
}

const READERS = ["reader", "bolt", "admin"];
const WRITERS = ["bolt", "admin"];
const ALL = ["acme", ...READERS];

/** Every root field, asked for what is `bolt`'s, and who gets an answer. */
const FIELDS: Record<string, [string, string[]]> = {
  "Query.rows": ['(provider: "bolt") { totalCount }', READERS],
  "Query.items": ['(importId: "1") { totalCount }', READERS],
  "Query.stock": ['(asOf: "1") { totalCount }', ["reader", "admin"]],
  "Query.changes": ['(provider: "bolt") { totalCount }', READERS],
  "Query.aggregate": ['(importId: "1") { truncated }', READERS],
  "Query.rowByKey": ['(provider: "keyed", key: ["k0"]) { id }', ["reader", "admin"]],
  "Query.keyHistory": ['(provider: "keyed", key: ["k0"]) { kind }', ["reader", "admin"]],
  "Query.stockByKey": ['(key: { id: "k0" }) { id }', ["reader", "admin"]],
  "Query.stockHistory": ['(key: { id: "k0" }) { kind }', ["reader", "admin"]],
  "Query.profile": ['(importId: "1") { rowCount }', READERS],
  "Query.exportUrl": ['(provider: "Bolt")', READERS],
  "Query.import": ['(id: "1") { id }', READERS],
  "Query.imports": ['(provider: "bolt") { totalCount }', READERS],
  "Query.providers": ["{ id }", ALL],
  "Query.webhookDeliveries": ['(provider: "bolt") { totalCount }', ["admin"]],
  "Mutation.resendWebhook": ['(id: "1") { id }', ["admin"]],
  "Query.datasets": ["{ name }", ALL],
  "Query.viewer": ["{ role }", ALL],
  "Mutation.uploadCsv": ['(file: $file, provider: "bolt") { id }', WRITERS],
  "Mutation.previewCsv": ['(file: $file, provider: "bolt") { rows { line } }', WRITERS],
  "Mutation.importFiles": ['(paths: ["a.csv"], provider: "bolt") { id }', ["admin"]],
  "Mutation.cancelImport": ['(id: "1") { id }', WRITERS],
  "Mutation.approveImport": ['(id: "1") { id }', ["admin"]],
  "Mutation.saveMapping": ['(provider: "bolt", mapping: [{ source: "N", column: "Note" }]) { id }', WRITERS],
  "Mutation.deleteMapping": ['(provider: "bolt") { id }', WRITERS],
  "Mutation.purgeProvider": ['(provider: "keyed", confirm: "keyed") { rowCount }', ["admin"]],
  "Mutation.reloadSettings": ["", ["admin"]],
  "Mutation.revertImport": ['(id: "1") { id }', WRITERS],
  "Subscription.importProgress": ["", READERS],
};

/** The same for every route that holds data. */
const ROUTES: Record<string, [string, string[], RequestInit?]> = {
  graphql: ["/graphql?query={viewer{role}}", ALL],
  metrics: ["/metrics", ["reader", "admin"]],
  "export.csv": ["/export.csv?provider=bolt", READERS],
  "export.ndjson": ["/export.ndjson?importId=1", READERS],
  "export.xlsx": ["/export.xlsx?importId=1", READERS],
  "template.csv": ["/template.csv?provider=bolt", READERS],
  "rejected.csv": ["/imports/1/rejected.csv?id=2", READERS],
  "v1.dump": ["/api/v1/dump?provider=bolt", READERS],
  "v1.upload": [
    "/api/v1/upload",
    WRITERS,
    { method: "POST", headers: MULTIPART, body: field("provider", "bolt") + file("a", csv(1)) + END },
  ],
};

async function mayCall(client, name: string): Promise<boolean> {
  const [type, own] = name.split(".");
  if (type === "Subscription") return "status" in (await (await subscribe(client, "1")).done)[0];
  const call = `{ ${own} ${FIELDS[name][0]} }`;
  const answer = call.includes("$file")
    ? client.sendFile(`mutation ($file: Upload!) ${call}`, {}, csv(1))
    : client.query(`${type.toLowerCase()} ${call}`);
  return answer.then(
    (data) => data[own] !== null,
    // A conflict comes from past the check.
    (error) =>
      ["FORBIDDEN", "NOT_FOUND", "GRAPHQL_VALIDATION_FAILED"].includes(error.code)
        ? false
        : error.code === "CONFLICT" || error,
  );
}

test("every root field has a rule, and keeps to it", async () => {
  const server = await start();
  await server.as("admin").upload(csv(1), "keyed");
  const { schema } = servedSchema(server.app.services.settings);
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const names = roots.flatMap((type) => Object.keys(type.getFields()).map((name) => `${type.name}.${name}`));
  expect(Object.keys(FIELDS).sort()).toEqual(names.sort());
  for (const [name, [, allowed]] of Object.entries(FIELDS))
    for (const who of ALL) expect.soft(await mayCall(server.as(who), name), name + who).toBe(allowed.includes(who));
  expect(() => guard(buildSchema("type Query { fresh: Int }"), {})).toThrow("Query.fresh has no access rule");
});

test("every route has a rule, and keeps to it", async () => {
  const server = await start();
  const { routes } = new Handler(server.app);
  const named = (isPublic: boolean) => routes.filter((one) => (one.access === "public") === isPublic);
  expect(named(true).map(({ name }) => name)).toEqual(["graphiql", "web", "health"]);
  expect(new Set(named(false).map(({ name }) => name))).toEqual(new Set(Object.keys(ROUTES)));
  for (const [path, allowed, init] of Object.values(ROUTES)) {
    for (const nobody of [server, server.as("unknown")]) {
      const { status, headers } = await nobody.get(path, init);
      expect.soft([status, headers.get("www-authenticate")], path).toEqual([401, "Bearer"]);
    }
    for (const who of ALL) {
      const { status } = await server.as(who).get(path, init);
      expect.soft(allowed.includes(who) ? [200] : [403, 404], path + who).toContain(status);
    }
  }
});

test("a provider that names nobody is told of its own data alone", async () => {
  const acme = (await start()).as("acme");
  const data = await acme.query(`{
    rows(provider: "") { nodes { values } } items(provider: null) { nodes { note } } imports { nodes { provider } }
    profile { columns { topValues { value } } } providers { id } datasets { name } viewer { role provider } }`);
  expect(data).toMatchObject({ datasets: [{ name: "items" }], viewer: { role: "PROVIDER", provider: "acme" } });
  const paths = ["/export.csv", "/export.ndjson?provider=&dataset=items", "/api/v1/dump"];
  const texts = await Promise.all(paths.map(async (path) => (await acme.get(path)).text()));
  for (const text of [JSON.stringify(data), ...texts]) {
    expect(text).toContain("acme-cell");
    expect(text).not.toContain("bolt");
  }
  expect((await acme.get("/export.csv?provider=bolt&provider=acme")).status).toBe(400);
});

test("a provider's token finds no trace of other providers' datasets", async () => {
  const server = await start();
  const introspect = async (who: string) => JSON.stringify(await server.as(who).query(getIntrospectionQuery()));
  expect(await introspect("admin")).toContain("StockRow");
  expect(await introspect("acme")).toContain("ItemsRow");
  expect(await introspect("acme")).not.toMatch(/StockRow|"stock"|of stock/);
  for (const query of ["{ stok { totalCount } }", '{ rows(dataset: "stok") { columns } }'])
    expect(await server.as("acme").query(query).catch(String)).toMatch(/^Error(?!.*stock)/);
  await expect(server.as("acme").query('{ rows(dataset: "stock") { columns } }')).rejects.toThrow(
    "There is no dataset",
  );
});

test("a provider's token may tighten the guards that the settings state, but not loosen them", async () => {
  const guards = { maxRejected: 1, maxShrink: 0.5, allowEmpty: false, onMissing: "reject" };
  const providers = { ...FEEDS.providers, acme: { dataset: "items", ...guards } };
  const server = await startServer({ ...FEEDS, providers, auth: { tokens: TOKENS } });
  const send = (who: string, provider: string, options: object) =>
    server.as(`${who}-token`).upload(csv(2), provider, { ...options, force: true });
  for (const looser of [{ maxRejected: 2 }, { maxShrink: 1 }, { allowEmpty: true }, { onMissing: "WARN" }]) {
    const refusal = { code: "FORBIDDEN", message: expect.stringContaining(Object.keys(looser)[0]) };
    await expect(send("acme", "acme", looser)).rejects.toMatchObject(refusal);
    await expect(send("acme", "acme", { ...looser, background: true })).rejects.toMatchObject(refusal);
    expect(await send("admin", "acme", looser)).toMatchObject({ status: "SUCCEEDED" });
    expect(await send("bolt", "bolt", looser)).toMatchObject({ status: "SUCCEEDED" });
  }
  expect(await send("acme", "acme", { maxRejected: 0, maxShrink: 0.5 })).toMatchObject({ status: "SUCCEEDED" });
});

test("a request is refused before its file is read", async () => {
  const server = await start();
  for (const [who, status] of Object.entries({ unknown: 401, reader: 403, bolt: 403 })) {
    const sending = { headers: { authorization: `Bearer ${who}-token` }, stalls: true };
    const answer = await sendParts(`${server.url}/graphql`, uploading(["a"]) + file("a", "Id"), sending);
    expect(answer.status).toBe(status);
  }
  expect(await server.as("admin").imports()).toHaveLength(2);
});

test("a link carries its maker's rights to its own address alone", async () => {
  const { get, as, url } = await start();
  const { exportUrl, import: own } = await as("acme").query('{ exportUrl import(id: "2") { rejectedUrl } }');
  for (const link of [exportUrl, own.rejectedUrl]) expect(await (await get(link)).text()).toContain("acme-cell");
  const ticket = new URL(exportUrl, url).searchParams.get("ticket");
  const changed = [
    exportUrl.replace("provider=acme", "provider=bolt"),
    exportUrl.replace(".csv", ".ndjson"),
    own.rejectedUrl.replace("/2/", "/1/"),
    `/graphql?query={viewer{role}}&ticket=${ticket}`,
    "/export.csv?ticket=",
  ];
  for (const link of changed) expect((await get(link)).status, link).toBe(401);
  const headers = { "sec-fetch-site": "cross-site", "sec-fetch-mode": "navigate" };
  expect((await send(url + exportUrl, { headers })).status).toBe(200);
});
