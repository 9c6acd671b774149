import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runSql, tempFolder } from "../../support/database.js";
import { FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";
import { startPrimary } from "./cluster.js";

function certificate(name: string) {
  const [key, cert] = ["key", "crt"].map((ending) => join(tempFolder(), `server.${ending}`));
  const request = "req -x509 -nodes -days 1 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1".split(" ");
  execFileSync(
    "openssl",
    [...request, "-subj", "/CN=test", "-addext", `subjectAltName=${name}`, "-keyout", key, "-out", cert],
    { stdio: "ignore" },
  );
  return { cert, files: { "server.key": readFileSync(key), "server.crt": readFileSync(cert) } };
}

/** "encrypted", "plain", or why the server did not start. */
async function outcome({ url }: { url: string }, query: string): Promise<string> {
  try {
    const server = await startServer(FEEDS, { database: `${url}?${query}` });
    const [{ ssl }] = await runSql(
      url,
      "select ssl from pg_stat_ssl join pg_stat_activity using (pid) where application_name = 'csv-intake' order by backend_start desc",
    );
    await server.close();
    return ssl ? "encrypted" : "plain";
  } catch (error) {
    return (error as Error).message;
  }
}

test("sslmode means what it does in libpq", async () => {
  const [right, misnamed] = [certificate("IP:127.0.0.1"), certificate("DNS:other.example")];
  const plain = await startPrimary();
  const [named, other] = [await startPrimary(["ssl=on"], right.files), await startPrimary(["ssl=on"], misnamed.files)];
  for (const [node, query, expected] of [
    [plain, "", /^plain/],
    [plain, "sslmode=prefer", /^plain/],
    [plain, "sslmode=require", /does not support SSL/],
    [other, "", /^encrypted/],
    [other, "sslmode=disable", /^plain/],
    [other, "sslmode=allow", /^plain/],
    [other, "sslmode=require", /^encrypted/],
    [other, `sslmode=require&sslrootcert=${right.cert}`, /self-signed/],
    [other, "sslmode=verify-ca", /needs the authority's certificate/],
    [other, `sslmode=verify-ca&sslrootcert=${misnamed.cert}`, /^encrypted/],
    [other, `sslmode=verify-full&sslrootcert=${misnamed.cert}`, /does not match/],
    [named, "sslmode=verify-full", /self-signed/],
    [named, `sslmode=verify-full&sslrootcert=${right.cert}`, /^encrypted/],
    [named, "sslmode=sometimes", /must be one of/],
  ] as const)
    expect.soft(await outcome(node, query), query).toMatch(expected);
});
