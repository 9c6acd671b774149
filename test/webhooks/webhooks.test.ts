import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { retryDelay } from "../../src/webhooks/retries.js";
import { openFeeds } from "../feeds/support.js";
import { until } from "../support/api.js";
import { countStored, runSql } from "../support/database.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { SECRET, startReceiver, status } from "./receiver.js";

const DELIVERY = "id webhookId url event provider importId status attempts responseStatus error nextAttemptAt";

const deliveries = async (server, filter = "first: 100") =>
  (await server.query(`{ webhookDeliveries(${filter}) { nodes { ${DELIVERY} } } }`)).webhookDeliveries.nodes;

/** Webhooks with no server, so that each round of attempts is one that the test asks for. */
async function openOutbox(...webhooks: object[]) {
  const opened = await openFeeds({ ...FEEDS, webhooks });
  const { intake, database } = opened;
  let count = 0;
  return {
    ...opened,
    load: () => intake.load([csv(1, count++)]),
    async send() {
      await runSql(database, "update intake_deliveries set next_at = 0");
      await intake.fetch();
      const found = [];
      for await (const delivery of intake.webhookDeliveries()) found.unshift(delivery);
      return found;
    },
  };
}

test("each change of an import is one signed event with no cells, and a dry run or a duplicate is none", async () => {
  const [all, some] = [await startReceiver(), await startReceiver()];
  const server = await startServer({
    ...FEEDS,
    providers: { ...FEEDS.providers, bolt: { dataset: "items", review: "always" } },
    webhooks: [all.webhook, { ...some.webhook, events: ["import.held"] }],
  });
  const file = `${csv(2, 0, "a-cell")}k9,a-cell,a-cell\n`;
  await server.upload(file, "acme", { dryRun: true });
  await server.upload(file, "acme", { dryRun: true, maxRejected: 0 });
  const failed = await server.upload(file, "acme", { maxRejected: 0 });
  const landed = await server.upload(file, "acme", {}, "monday.csv");
  await server.upload(file, "acme");
  await server.revert(landed.id);
  const declined = await server.upload(file, "bolt");
  await server.cancel(declined.id);
  const approved = await server.upload(csv(1), "bolt");
  await server.query(`mutation { approveImport(id: "${approved.id}") { id } }`);

  const expected = [
    ["import.failed", failed.id, "FAILED"],
    ["import.landed", landed.id, "WARNED"],
    ["import.reverted", landed.id, "REVERTED"],
    ["import.held", declined.id, "HELD"],
    ["import.cancelled", declined.id, "CANCELLED"],
    ["import.held", approved.id, "HELD"],
    ["import.landed", approved.id, "SUCCEEDED"],
  ];
  const events = await all.got(expected.length);
  expect(events.map(({ type, data }) => [type, data.id, data.status]).sort()).toEqual(expected.sort());
  expect((await some.got(2)).map(({ type }) => type)).toEqual(["import.held", "import.held"]);
  expect(await countStored(server.database, "intake_deliveries")).toBe(expected.length + 2);
  const told = (id: string) => JSON.parse(events.find(({ data }) => data.id === id).body);
  expect(told(landed.id)).toEqual({
    type: "import.landed",
    timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
    data: expect.objectContaining({
      provider: "acme",
      fileName: "monday.csv",
      rowCount: 2,
      rejectedCount: 1,
      insertedCount: 2,
    }),
  });
  expect(told(failed.id).data).toMatchObject({ errorCode: "TOO_MANY_REJECTED", insertedCount: 0 });
  expect(JSON.stringify(events)).not.toContain("a-cell");
});

test("a receiver that hangs delays no other, and gets the same event after a restart", async () => {
  const [slow, quick] = [await startReceiver(() => {}), await startReceiver()];
  const settings = { ...FEEDS, webhooks: [{ ...slow.webhook, timeoutSeconds: 300 }, quick.webhook] };
  const first = await startServer(settings);
  await first.upload(csv(1));
  const [{ id }] = await slow.got(1);
  await first.upload(csv(2));
  await quick.got(2);
  await until(async () => (await deliveries(first, "status: DELIVERED")).length === 2);
  await first.close();

  slow.answer = status(204);
  const second = await startServer(settings, first);
  await until(async () => (await deliveries(second, "status: PENDING")).length === 0);
  expect(slow.events.filter((event) => event.id === id)).toHaveLength(2);
  expect(quick.events).toHaveLength(2);

  const { id: oldest } = (await deliveries(second)).findLast(({ url }) => url === quick.url);
  await second.query(`mutation { resendWebhook(id: "${oldest}") { id } }`);
  expect((await quick.got(3))[2]).toMatchObject({ id, body: quick.events[0].body });
  await expect(second.query('mutation { resendWebhook(id: "99") { id } }')).rejects.toMatchObject({
    code: "NOT_FOUND",
  });
});

test("only a 2xx counts, no redirect is followed, and every attempt has the same id", async () => {
  const [receiver, elsewhere] = [await startReceiver(status(500)), await startReceiver()];
  const url = `${receiver.url.replace("//", "//ops:s3cret@")}/hook?key=s3cret`;
  const other = `whsec_${btoa("the secret that is to replace the old")}`;
  const { load, send, logs } = await openOutbox({ url, secret: [other, SECRET] });
  await load();
  expect(await send()).toMatchObject([
    { status: "PENDING", attempts: 1, responseStatus: 500, url: `${receiver.url}/hook` },
  ]);
  receiver.answer = status(307, { location: elsewhere.url });
  expect(await send()).toMatchObject([
    { status: "PENDING", error: expect.stringMatching(/Redirects are not followed/) },
  ]);
  receiver.answer = status(429, { "retry-after": "600" });
  expect(Date.parse((await send())[0].nextAttemptAt) - Date.now()).toBeGreaterThan(500_000);
  receiver.answer = (response) => response.destroy();
  expect(await send()).toMatchObject([{ status: "PENDING", error: expect.stringMatching(/connection broke/) }]);
  receiver.answer = status(202);
  const [delivery] = await send();
  expect(delivery).toMatchObject({ status: "DELIVERED", attempts: 5, error: undefined });
  await send();

  expect(receiver.events.map(({ id }) => id)).toEqual(Array(5).fill(delivery.webhookId));
  expect(elsewhere.events).toEqual([]);
  const [{ body, headers }] = receiver.events;
  expect(new Webhook(other).verify(body, headers)).toEqual(delivery.body);
  expect(headers.authorization).toBe(`Basic ${btoa("ops:s3cret")}`);
  expect(JSON.stringify([logs, delivery])).not.toContain("s3cret");
});

test("retries back off for a day, and then the delivery is given up until it is sent again", async () => {
  const waits: number[] = [];
  for (let wait = retryDelay(1); wait !== undefined; wait = retryDelay(waits.length + 1)) waits.push(wait);
  const hours = waits.reduce((sum, wait) => sum + wait) / 3_600_000;
  expect([waits[0] < 2000, hours >= 24, hours < 30]).toEqual([true, true, true]);

  const receiver = await startReceiver(status(503));
  const { load, send, intake, database } = await openOutbox(receiver.webhook);
  await load();
  await runSql(database, `update intake_deliveries set attempts = ${waits.length}`);
  expect(await send()).toMatchObject([{ status: "FAILED", nextAttemptAt: undefined }]);
  await intake.resendWebhook("1");
  expect(await send()).toMatchObject([{ status: "PENDING", attempts: waits.length + 2 }]);
});

test("a receiver that answers 410 gets nothing more until an admin sends it an event again", async () => {
  const receiver = await startReceiver(status(410));
  const { load, send, intake } = await openOutbox(receiver.webhook);
  await load();
  await send();
  receiver.answer = status(200);
  await load();
  expect(await send()).toMatchObject([
    { status: "FAILED", attempts: 1 },
    { status: "FAILED", attempts: 0 },
  ]);
  await intake.resendWebhook("2");
  await load();
  expect((await send()).map((delivery) => delivery.status)).toEqual(["FAILED", "DELIVERED", "DELIVERED"]);
});

test("an import whose event cannot be written does not land", async () => {
  const { load, database } = await openOutbox({ ...(await startReceiver()).webhook, events: ["import.landed"] });
  await runSql(database, "drop table intake_deliveries");
  expect(await load()).toMatchObject({ status: "FAILED" });
  expect(await countStored(database, "intake_parts")).toBe(0);
});
