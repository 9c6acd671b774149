import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

const read = (name: string) => readFileSync(new URL(`../cases/${name}`, import.meta.url));

test("every case gives its rows, status and messages", async () => {
  const server = await startServer(read("settings.yaml").toString());
  for (const { name, provider, options, status, rows, rejectedLines = [], codes = [] } of JSON.parse(
    read("cases.json").toString(),
  )) {
    const before = await server.count();
    const result = await server.upload(read(`files/${name}`), provider, options, name);
    const messages = result.messages.nodes;
    expect.soft(status, name).toContain(result.status);
    expect
      .soft(
        messages.map(({ code }) => code),
        name,
      )
      .toEqual(expect.arrayContaining(codes));
    expect.soft([result.rowCount, (await server.count()) - before], name).toEqual([rows.length, rows.length]);
    expect.soft(await server.values({ importId: result.id }), name).toEqual(rows);
    if (result.status === "FAILED" || rejectedLines === "any") continue;
    const lines = new Set(messages.filter(({ severity }) => severity === "ERROR").map(({ line }) => line));
    expect.soft([[...lines], result.rejectedCount], name).toEqual([rejectedLines, rejectedLines.length]);
  }
});
