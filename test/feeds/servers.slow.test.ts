import { appendFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { backoffMs } from "../../src/feeds/inboxes.js";
import { until } from "../support/api.js";
import { runSql, tempFolder } from "../support/database.js";
import { csv } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { gated, reaches, WAIT } from "../support/staging.js";
import { cars, DATASETS, drop, listenOn, outcomes, serveHttp, withGatedInbox, withInbox } from "./support.js";

test("two servers take each file once, in order", async () => {
  const from = tempFolder();
  const settings = withInbox({ from });
  const one = await startServer(settings);
  await startServer(settings, { database: one.database });
  const names = Array.from({ length: 8 }, (_, at) => `${at}.csv`);
  for (const [at, name] of names.entries()) {
    drop(from, name, cars(1, name), 100 - at);
    if (at % 3 === 0) await until(async () => (await one.count()) > at);
  }
  await until(async () => (await one.count()) === names.length);
  expect(await outcomes(one)).toEqual(names.map((name) => `${name} SUCCEEDED`));
});

test("a server comes back for a file when it has settled, and takes none that grows", async () => {
  const from = tempFolder();
  drop(from, "a.csv", cars(1));
  const server = await startServer(withInbox({ from, everySeconds: 3600, settleSeconds: 0.3 }));
  await until(async () => (await server.count()) === 1);

  const growing = tempFolder();
  drop(growing, "b.csv", cars(0));
  let written = 0;
  const writer = setInterval(() => appendFileSync(join(growing, "b.csv"), `b${written++},1\n`), 5);
  const other = await startServer(withInbox({ from: growing, settleSeconds: 0.3 }));
  await until(() => written > 100).finally(() => clearInterval(writer));
  await until(async () => (await other.count()) > 0);
  expect(await other.imports()).toMatchObject([{ rowCount: written }]);
});

test("an inbox that hangs or fails shows that, is tried again ever later, and stalls no other", async () => {
  let isDown = true;
  const flaky = await serveHttp((_, response) => response.writeHead(isDown ? 503 : 200).end(cars(1)));
  const [silent, from] = [await listenOn(createServer()), tempFolder()];
  const inbox = (place: string) => ({
    inbox: { from: place, everySeconds: 0.05, settleSeconds: 0, timeoutSeconds: 3600 },
  });
  const server = await startServer({
    datasets: DATASETS,
    providers: { silent: inbox(`http://127.0.0.1:${silent}/a.csv`), flaky: inbox(flaky), acme: inbox(from) },
  });
  drop(from, "a.csv", cars(1));
  await until(async () => (await server.count({ provider: "acme" })) === 1);
  await until(() => server.logs.some(({ failures }) => failures === 3));
  const state = async () =>
    (await server.query("{ providers { id failing inbox { error } } }")).providers.find(({ id }) => id === "flaky");
  expect(await state()).toMatchObject({ failing: true, inbox: { error: "The host answered 503." } });
  isDown = false;
  await until(async () => !(await state()).failing);
  expect(await server.count({ provider: "flaky" })).toBe(1);
  expect([1, 2, 3, 9].map((failures) => backoffMs({ everySeconds: 300 }, failures) / 1000)).toEqual([30, 60, 120, 900]);
});

test("an import from an inbox outlasts a reload and a restart, and stays one import", async () => {
  const [gate, from, next] = [gated(), tempFolder(), tempFolder()];
  drop(from, "a.csv", csv(1) + WAIT);
  const first = await startServer(withGatedInbox(gate, from), gate);
  await gate.reached();
  drop(next, "b.csv", csv(1, 5));
  drop(gate.folder, "settings.yaml", JSON.stringify(withGatedInbox(gate, next)));
  await first.app.reload();
  await reaches(first, "1", "RUNNING");
  await first.close();

  gate.open();
  const second = await startServer(withGatedInbox(gate, next), first);
  await until(async () => (await second.count({ provider: "acme" })) === 3);
  expect(await outcomes(second)).toEqual(["a.csv SUCCEEDED", "b.csv SUCCEEDED"]);
});

test("a file that waits on the disk of a server that is gone is fetched again, before later ones", async () => {
  const [gate, from] = [gated(), tempFolder()];
  drop(from, "a.csv", csv(1) + WAIT, 20);
  drop(from, "b.csv", csv(1, 5), 10);
  const gone = await startServer(withGatedInbox(gate, from), gate);
  await gate.reached();
  await gone.close();
  expect(await runSql(gone.database, "select status from intake_imports")).toEqual([{ status: "QUEUED" }]);

  gate.open();
  const other = await startServer({ ...withGatedInbox(gate, from), jobs: {} }, { database: gone.database });
  await until(async () => (await other.count({ provider: "acme" })) === 3);
  expect(await outcomes(other)).toEqual(["a.csv FAILED", "a.csv SUCCEEDED", "b.csv SUCCEEDED"]);
});
