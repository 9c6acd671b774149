import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { runSql } from "../support/database.js";
import { csv, FEEDS } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { TOKENS } from "../support/wire.js";

test("logs are JSON with request and import ids, and hold no token, ticket or cell", async () => {
  const server = await spawnServer({ ...FEEDS, auth: { tokens: TOKENS } });
  const acme = server.as("acme-token");
  const { id, rejectedUrl } = await acme.upload(`${csv(1, 0, "private")}a,private,b\n`);
  await acme.upload("Id,Count,Note\na,private,b\n");
  await acme.query('{ items(where: { note: { eq: "private" } }) { totalCount } }');
  await server.as("wrong-token").get("/metrics");
  const answer = await server.get(rejectedUrl, { headers: { "x-request-id": "from-proxy" } });
  expect(answer.headers.get("x-request-id")).toBe("from-proxy");
  await until(() => server.output().includes("from-proxy"));
  await server.stop();
  const lines = server.output().split("\n");
  const entries = lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line));
  const importId = Number(id);
  for (const entry of [
    { msg: "import answered", importId, requestId: expect.any(String) },
    { msg: "import ended", importId, provider: "acme", status: "WARNED" },
    { msg: "request", route: "metrics", status: 401 },
  ])
    expect(entries).toContainEqual(expect.objectContaining(entry));
  expect(server.output()).not.toMatch(/private|-token|ticket/);
});

test("an unexpected error is logged whole, and masked for the client", async () => {
  const server = await startServer(FEEDS);
  await runSql(server.database, "drop table intake_rows_1");
  expect((await server.upload(csv(1), "acme")).error).toMatchObject({ code: "INTERNAL_ERROR" });
  await runSql(server.database, "drop table intake_imports");
  await expect(server.imports()).rejects.toMatchObject({ code: "INTERNAL_SERVER_ERROR", message: "Unexpected error." });
  const logged = server.logs.filter(({ level }) => level === "error").map(({ err }) => err.message);
  expect(logged).toEqual([expect.stringContaining("intake_rows_1"), expect.stringContaining("intake_imports")]);
});

test("metrics count imports and requests, and take no label from a made-up provider", async () => {
  const { upload, get } = await startServer(FEEDS);
  await upload(`${csv(2)}a,x,b\n`, "acme");
  await upload(csv(1), "made up");
  const text = await (await get("/metrics")).text();
  for (const line of [
    'imports_total{provider="acme",status="WARNED"} 1',
    'records_total{provider="acme",fate="rejected"} 1',
    'records_total{provider="unknown",fate="accepted"} 1',
    'request_seconds_count{route="graphql",status="200"} 2',
    "imports_running 0",
    "imports_queued 0",
  ])
    expect(text).toContain(`csv_intake_${line}\n`);
});
