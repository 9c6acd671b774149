import { expect, test } from "vitest";
import { SETTINGS, workplace } from "../cli/run.js";
import { csv } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { gated, WAIT } from "../support/staging.js";
import { keyed, useLocalServer } from "./harness.js";
import { couchdb } from "./servers/couchdb.js";

const openLocal = useLocalServer(couchdb);

test("nosqlimport's flags, variables and transform files work, and a refused document has its line", async () => {
  const { server, name, documents, requireNumericPrice } = await openLocal("busy");
  await requireNumericPrice();
  const { run } = workplace({
    "package.json": '{ "type": "module" }',
    "cast.js": "module.exports = function (doc) { doc.price = +doc.price || doc.price; return doc._id ? doc : {}; };",
  });
  const input = "_id\tprice\tx, y, z\na\t1\t1, 2, 3\n\t2\t1, 2, 3\nc\tlots\t1, 2, 3\n";
  const { code, stdout } = await run(`load -n couchdb -db ${name} -t ./cast.js`, input, { NOSQL_URL: server });
  expect({ code, stdout }).toEqual({
    code: 3,
    stdout: expect.stringMatching(/1 document written.*\n.*Line 4.*bad price/),
  });
  expect(await documents()).toEqual({ a: { price: 1, "x, y, z": "1, 2, 3" } });
});

test("a provider's target gets typed documents, as an import that cannot be reverted", async () => {
  const { url, documents } = await openLocal();
  const withKey = SETTINGS.replace("columns", "key: [VIN], columns");
  const server = await startServer(`${withKey}providers: { acme: { target: "${url}" } }`);
  const first = await server.upload("a,1\n", "acme");
  expect(first).toMatchObject({ status: "SUCCEEDED", rowCount: 1 });
  await expect(server.revert(first.id)).rejects.toMatchObject({ code: "CONFLICT" });

  const second = await server.upload("b,2\na,3\n", "acme", { maxRejected: 0 });
  expect(second).toMatchObject({ status: "FAILED", error: { text: expect.stringContaining("1 document had been") } });
  expect(second.messages.nodes[0]).toMatchObject({ code: "TARGET_REJECTED", line: 2 });
  expect(await documents()).toEqual({ a: { VIN: "a", Price: 1 }, b: { VIN: "b", Price: 2 } });
  expect(await server.count()).toBe(0);
});

test("a job that a stop interrupts says that it may have written documents twice", async () => {
  const [{ url }, gate] = [await openLocal(), gated({ shutdownSeconds: 0 })];
  const settings = { ...gate.settings, providers: { acme: { ...gate.settings.providers.acme, target: url } } };
  const first = await startServer(settings, gate);
  const { id } = await first.upload(csv(1) + WAIT, "acme", { background: true });
  await gate.reached();
  await first.close();
  gate.open();
  const next = await startServer(settings, first);
  expect(await next.ended(id)).toMatchObject({ status: "WARNED", messages: { nodes: [{ code: "RUN_AGAIN" }] } });
  expect((await next.ended((await next.upload(csv(2), "acme", { background: true })).id)).status).toBe("SUCCEEDED");
});

test("a file deletes by its own ids, with no settings", async () => {
  const { url, write, documents } = await openLocal();
  await write(keyed({ a: {}, b: {} }));
  expect(await workplace({}).run(`load --to ${url} --mode delete`, "_id\na\n")).toMatchObject({ code: 0 });
  expect(await documents()).toEqual({ b: {} });
});
