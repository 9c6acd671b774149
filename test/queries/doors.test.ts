import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createClient } from "../../src/client/index.js";
import { openIntake } from "../../src/index.js";
import { jsonLines, workplace } from "../cli/run.js";
import { until } from "../support/api.js";
import { engine } from "../support/database.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";

async function start() {
  const server = await startServer(FEEDS);
  await server.upload(csv(3), "keyed");
  await server.upload(csv(1, 1, "new"), "keyed", { mode: "UPSERT" });
  return server;
}

async function take(count: number, items) {
  const taken = [];
  for await (const item of items) if (taken.push(item) === count) break;
  return taken;
}

/** A cursor holds the sequence number at which it was read, and pruning may take a number between any two reads. */
const withoutCursors = (changes) => changes.map(({ cursor: _cursor, ...change }) => change);

test("the library and the client give the same answers, and both follow the feed", async () => {
  const server = await start();
  const intake = await openIntake({ settings: join(server.folder, "settings.yaml"), database: server.database });
  onTestFinished(() => intake.close());
  const client = createClient({ url: server.url });
  const asked = { dataset: "stock", key: ["k1"] };
  const totals = { dataset: "stock", groupBy: ["Note"] };
  expect(await intake.aggregate(totals)).toEqual(await client.aggregate(totals));
  expect(await intake.profile({ dataset: "stock" })).toEqual(await client.profile({ dataset: "stock" }));
  expect(await intake.rowByKey(asked)).toEqual(await client.rowByKey(asked));
  expect(await intake.keyHistory(asked)).toEqual(await client.keyHistory(asked));
  expect(await take(9, intake.importChanges("2"))).toEqual((await client.changes("2")).nodes);

  const { nodes, pageInfo } = await client.changes();
  expect(withoutCursors(await take(9, intake.changes()))).toEqual(withoutCursors(nodes));
  const after = pageInfo.endCursor;
  const followed = Promise.all([
    take(1, client.followChanges({ after })),
    take(1, intake.changes({ after, follow: true })),
  ]);
  await server.revert("2");
  const [remote, local] = await followed;
  expect(withoutCursors(remote)).toEqual(withoutCursors(local));
  expect(local).toMatchObject([{ kind: "CHANGED", isRevert: true, after: { values: { Note: "plain" } } }]);
});

test.runIf(engine === "sqlite")("the commands print totals, a key's history and the feed", async () => {
  const server = await start();
  const { run, start: follow } = workplace({}, server.folder);
  const [totals, history, changes] = await Promise.all([
    run(
      `aggregate --server ${server.url} --dataset stock --group-by Note --measures sum:Count --order-by count:desc --where {"not":{"column":"Id","op":"EQ","value":"k9"}}`,
    ),
    run(`history k1 --database ${server.database} --dataset stock`),
    run(`changes --server ${server.url}`),
  ]);
  expect(totals.stdout).toBe("Note   count  sum:Count\nplain  2      2\nnew    1      1\n");
  expect(history.stdout).toBe(
    "IMPORT  CHANGE   Id  Count  Note\n2       CHANGED  k1  1      new\n1       ADDED    k1  1      plain\n",
  );
  const { seen } = follow(
    `changes --database ${server.database} --follow --after ${jsonLines(changes.stdout)[2].cursor}`,
  );
  await server.upload(csv(1), "acme");
  await until(() => seen.stdout.endsWith("\n"));
  expect(jsonLines(seen.stdout)).toMatchObject([
    { kind: "ADDED", dataset: "items", before: null, after: { importId: "3" } },
  ]);
});
