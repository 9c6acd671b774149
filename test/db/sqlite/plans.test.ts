import { CompiledQuery } from "kysely";
import { expect, test, vi } from "vitest";
import { findHeld, listPending, readOthers } from "../../../src/db/imports/pending.js";
import { findNewest, listWithContent } from "../../../src/db/imports/records.js";
import { listStatistics } from "../../../src/db/imports/statistics.js";
import { Thread } from "../../../src/db/sqlite/thread.js";
import { FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";

/** The requests that SQLite's threads get during some work. */
async function requestsOf(work) {
  const spy = vi.spyOn(Thread.prototype, "ask");
  try {
    await work();
    return spy.mock.calls.map(([request]) => request);
  } finally {
    spy.mockRestore();
  }
}

test.for([
  ["intake_imports_status", (db) => listPending(db, 1)],
  ["intake_imports_status", (db) => findHeld(db, 1)],
  ["intake_imports_status", (db) => readOthers(db, { providerId: 1, contentHash: "a", onlyHeld: false })],
  ["intake_imports_status", (db) => readOthers(db, { providerId: 1, contentHash: "a", onlyHeld: true })],
  ["intake_imports_content", (db) => readOthers(db, { providerId: 1, contentHash: "a", onlyHeld: false })],
  ["intake_imports_fingerprint", (db) => findNewest(db, 1, { fingerprint: "a" })],
  ["intake_imports_content", (db) => findNewest(db, 1, { content_hash: "a" })],
  ["intake_imports_content", (db) => listWithContent(db, 1, "a")],
  ["intake_imports_published", (db) => findNewest(db, 1)],
  ["sqlite_autoindex_intake_statistics_1", (db) => listStatistics(db, { provider_id: 1, dataset_id: 1 })],
])("what every import asks goes by the index %s, and not through its provider's history", async ([index, ask]) => {
  const { write } = (await startServer(FEEDS)).app.services.store.engine;
  const [{ sql, parameters }] = await requestsOf(() => ask(write));
  const { rows } = await write.executeQuery(CompiledQuery.raw(`explain query plan ${sql}`, parameters));
  expect(rows.map(({ detail }) => detail).join("\n")).toContain(`USING INDEX ${index} `);
});

test("a small, clean file costs its import few requests, however long its provider's past", async () => {
  const server = await startServer({ datasets: { things: { columns: ["Name", { name: "Count", type: "integer" }] } } });
  const file = (night) => `Name,Count\n${Array.from({ length: 40 }, (_, at) => `n${night}-${at},${at}\n`).join("")}`;
  const load = (night) => server.app.load([{ name: "file.csv", open: () => [Buffer.from(file(night))] }], {});
  for (let night = 10; night < 30; night++) await load(night);
  const counted = (night) => requestsOf(async () => expect((await load(night)).status).toBe("SUCCEEDED"));
  // The chores of each second may fall into any one import.
  const [requests] = [await counted(30), await counted(31), await counted(32)].sort((a, b) => a.length - b.length);
  const asked = requests.map(({ op, sql = op }) => sql);
  expect(asked.filter((text) => /intake_statistics/.test(text))).toEqual([expect.not.stringContaining("body")]);
  expect(asked.filter((text) => /^select.*intake_(imports|parts)/.test(text.trim())).length).toBeLessThanOrEqual(3);
});
