import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored, newDatabase, runSql, tempFolder } from "../support/database.js";
import { csv, FEEDS, seeded } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { gated, stageUpload, WAIT } from "../support/staging.js";
import { startReceiver } from "../webhooks/receiver.js";
import { cars, drop, outcomes, withGatedInbox, withInbox } from "./support.js";

test("an import from an inbox runs again after a kill, as the same import", async () => {
  const [gate, from] = [gated(), tempFolder()];
  drop(from, "a.csv", csv(1) + WAIT);
  const doomed = await spawnServer(withGatedInbox(gate, from), gate);
  await gate.reached();
  await doomed.stop("SIGKILL");
  gate.open();
  const next = await startServer(withGatedInbox(gate, from), doomed);
  await next.ended("1");
  await next.app.feeds.fetch();
  expect(await outcomes(next)).toEqual(["a.csv SUCCEEDED"]);
});

test("the recovery after a kill tells the webhooks", async () => {
  const receiver = await startReceiver();
  const settings = { ...FEEDS, webhooks: [receiver.webhook] };
  const doomed = await spawnServer(settings);
  const { id } = await stageUpload(doomed, "default");
  await doomed.stop("SIGKILL");
  await startServer(settings, doomed);
  expect(await receiver.got(1)).toMatchObject([{ type: "import.failed", data: { id, errorCode: "INTERRUPTED" } }]);
});

test.each(["one spool", "a spool each"])(
  "two servers with %s are killed at seeded moments, and each file lands once, in order",
  async (spool) => {
    const [from, database, receiver, random] = [tempFolder(), await newDatabase(), await startReceiver(), seeded(22)];
    const names = Array.from({ length: 60 }, (_, at) => `${at}.csv`);
    for (const [at, name] of names.entries()) drop(from, name, cars(2000, name), 1000 - at);
    const shared = tempFolder();
    const start = () => {
      const jobs = { spoolDir: spool === "one spool" ? shared : tempFolder() };
      return spawnServer(withInbox({ from }, {}, { jobs, webhooks: [{ ...receiver.webhook, timeoutSeconds: 5 }] }), {
        database,
      });
    };
    const landedCount = () => countStored(database, "intake_parts");
    const servers = await Promise.all([start(), start()]);
    for (let kills = 0; kills < 6; kills++) {
      // Each kill waits for progress, since a file is given up that is interrupted every time.
      const before = await landedCount();
      await until(async () => (await landedCount()) > Math.min(before, names.length - 1), 120_000);
      await setTimeout(random() * 100);
      const [{ pid } = {}] = await runSql(database, "select pid from intake_owners join intake_feeds on id = owner_id");
      const at = Math.max(
        servers.findIndex(({ child }) => child.pid === Number(pid)),
        0,
      );
      await servers[at].stop("SIGKILL");
      servers[at] = await start();
    }
    await until(async () => (await landedCount()) >= names.length, 120_000);
    // Only a file that was left on the disk of a dead server has to be fetched again.
    const imports = (await servers[0].imports())
      .reverse()
      .filter(({ error }) => spool === "one spool" || error?.code !== "INTERRUPTED");
    expect(imports.map(({ fileName, status }) => `${fileName} ${status}`)).toEqual(
      names.map((name) => `${name} SUCCEEDED`),
    );
    expect(await servers[1].count()).toBe(names.length * 2000);

    const landed = () => receiver.events.filter(({ type }) => type === "import.landed");
    await until(() => new Set(landed().map(({ data }) => data.id)).size === names.length, 120_000);
    expect(new Set(landed().map(({ id }) => id)).size).toBe(names.length);
  },
);
