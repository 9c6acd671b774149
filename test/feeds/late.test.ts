import { expect, test } from "vitest";
import { stringify } from "yaml";
import { dueAfter } from "../../src/feeds/due.js";
import { parseSettings } from "../../src/settings/load.js";
import { until } from "../support/api.js";
import { countStored, runSql } from "../support/database.js";
import { startServer } from "../support/server.js";
import { startReceiver } from "../webhooks/receiver.js";
import { cars, DATASETS, openFeeds } from "./support.js";

const HOUR = 3_600_000;
const WEEKDAYS = { cron: "0 6 * * 1-5", timezone: "Europe/Berlin", graceMinutes: 60 };

const expecting = (schedule: object, provider = {}, more = {}) => ({
  datasets: DATASETS,
  providers: { acme: { expect: schedule, ...provider } },
  ...more,
});

/** Moves all that has happened into the past. */
async function age(database: string, hours: number) {
  const back = (...columns: string[]) => columns.map((name) => `${name} = ${name} - ${hours * HOUR}`).join();
  await runSql(database, `update intake_imports set ${back("created_at", "finished_at", "decided_at")}`);
  await runSql(database, `update intake_feeds set ${back("expected_at", "late_after")}`);
}

test.each([
  ["on the next weekday", WEEKDAYS, "2025-03-03T05:10Z", "2025-03-04T05:00Z"],
  ["after the weekend, in summer time", WEEKDAYS, "2025-03-28T05:10Z", "2025-03-31T04:00Z"],
  ["a day later if it came a little early", WEEKDAYS, "2025-03-03T04:30Z", "2025-03-04T05:00Z"],
  ["on the same day if it came long before", WEEKDAYS, "2025-03-03T01:00Z", "2025-03-03T05:00Z"],
  ["a day later if that is allowed", { ...WEEKDAYS, earlyMinutes: 300 }, "2025-03-03T01:00Z", "2025-03-04T05:00Z"],
  [
    "within the hour, however long the grace",
    { cron: "0 * * * *", graceMinutes: 90 },
    "2025-03-03T01:05Z",
    "2025-03-03T02:00Z",
  ],
  ["some hours after the last", { everyHours: 1.5 }, "2025-03-03T01:00Z", "2025-03-03T02:30Z"],
])("the next file is due %s", (_, schedule, delivered, due) => {
  const { expect: built } = parseSettings(stringify(expecting(schedule))).providers.get("acme");
  expect(new Date(dueAfter(built, Date.parse(delivered)))).toEqual(new Date(due));
});

test("a failed or held file is no delivery, and a duplicate or an approval is one", async () => {
  const server = await startServer(expecting({ everyHours: 24, graceMinutes: 60 }, { review: "always" }));
  const FIELDS =
    "id late failing heldCount nextDue deliveredAt lastImport { id } latestImport { status } trend { rowCount }";
  const acme = async () =>
    (await server.query(`{ providers { ${FIELDS} } }`)).providers.find(({ id }) => id === "acme");
  const approve = (id: string) => server.query(`mutation { approveImport(id: "${id}") { id } }`);
  const metrics = async () => (await server.get("/metrics")).text();
  expect(await acme()).toMatchObject({ late: false, lastImport: null, deliveredAt: null });
  await approve((await server.upload(cars(2), "acme")).id);
  const { nextDue, deliveredAt } = await acme();
  expect(Date.parse(nextDue) - Date.parse(deliveredAt)).toBe(24 * HOUR);
  await age(server.database, 24.5);
  expect(await acme()).toMatchObject({ late: false });
  await age(server.database, 1);
  await server.upload(cars(9), "acme", { dryRun: true });
  await server.upload("VIN,Price\nv,abc\n", "acme");
  expect(await acme()).toMatchObject({
    late: true,
    failing: true,
    lastImport: { id: "1" },
    latestImport: { status: "FAILED" },
  });

  await server.upload(cars(2), "acme");
  expect(await acme()).toMatchObject({ late: false, failing: false, lastImport: { id: "1" } });
  await age(server.database, 26);
  const held = await server.upload(cars(3, "w"), "acme");
  expect(await server.upload(cars(3, "w"), "acme")).toMatchObject({ status: "DUPLICATE" });
  expect(await acme()).toMatchObject({ late: true, heldCount: 1 });
  const text = await metrics();
  expect(text).toMatch(/^csv_intake_feed_age_seconds\{provider="acme"\} 936\d\d\b/m);
  for (const line of ['feed_late{provider="acme"} 1', 'feed_failing{provider="acme"} 0', "imports_held 1"])
    expect(text).toContain(line);
  expect(text, "the dry run").not.toContain('status="SUCCEEDED"');

  await approve(held.id);
  expect(await acme()).toMatchObject({
    late: false,
    heldCount: 0,
    lastImport: { id: held.id },
    trend: [{ rowCount: 2 }, { rowCount: 3 }],
  });
  await server.revert(held.id);
  expect(await acme()).toMatchObject({ late: true, lastImport: { id: "1" } });

  const count = async (filter: string) =>
    (await server.query(`{ imports(${filter}) { totalCount } }`)).imports.totalCount;
  const ago = (hours: number) => JSON.stringify(new Date(Date.now() - hours * HOUR));
  expect([await count(`since: ${ago(1)}`), await count(`since: ${ago(30)}, until: ${ago(1)}`)]).toEqual([2, 2]);
  await expect(count('since: "2025-02-30"')).rejects.toMatchObject({ code: "BAD_USER_INPUT" });
});

test("a late feed is announced once for each silence, also one that never began", async () => {
  const receiver = await startReceiver();
  const { intake, database } = await openFeeds(
    expecting({ everyHours: 1 }, {}, { webhooks: [{ ...receiver.webhook, events: ["feed.late"] }] }),
  );
  const announced = async (hours: number) => {
    await age(database, hours);
    await Promise.all([intake.fetch(), intake.fetch()]);
    return countStored(database, "intake_deliveries");
  };
  expect([await announced(0), await announced(0.5), await announced(1), await announced(5)]).toEqual([0, 0, 1, 1]);
  await intake.load([cars(1)], { provider: "acme" });
  expect([await announced(0), await announced(2)]).toEqual([1, 2]);
  expect((await receiver.got(2)).map(({ type, data }) => ({ type, ...data }))).toEqual([
    { type: "feed.late", provider: "acme", nextDue: expect.any(String), deliveredAt: null },
    { type: "feed.late", provider: "acme", nextDue: expect.any(String), deliveredAt: expect.any(String) },
  ]);
});

test("a server notices a late feed by itself", async () => {
  const server = await startServer(expecting({ everyHours: 0.00001 }));
  expect(await until(() => server.logs.find(({ text }) => text === "the feed of acme is late"))).toMatchObject({
    level: "warn",
  });
});
