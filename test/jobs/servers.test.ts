import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { countStored, engine, newDatabase, runSql } from "../support/database.js";
import { csv, FEEDS, records } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { cleared, gated, reaches, stageUpload, WAIT } from "../support/staging.js";
import { subscribe, TOKENS } from "../support/wire.js";

const INTERRUPTED = { status: "FAILED", error: { code: "INTERRUPTED" } };

test("two processes start together, and each answers for the other's imports", async () => {
  const [database, settings] = [await newDatabase(), { ...FEEDS, auth: { tokens: TOKENS } }];
  const started = await Promise.all([spawnServer(settings, { database }), spawnServer(settings, { database })]);
  const [one, other] = started.map((server) => ({ ...server.as("admin-token"), database }));

  const cancelled = await stageUpload(one);
  await other.cancel(cancelled.id);
  expect(await cancelled.result).toMatchObject({ status: "CANCELLED" });
  await cleared(one);

  const upload = await stageUpload(one);
  const { events, done } = await subscribe(other, upload.id);
  await until(() => events.some(({ status, processedBytes }) => status === "RUNNING" && processedBytes > 0));
  await upload.write("bad,x,y\n");
  const { rejectedUrl } = await upload.end();
  expect((await done).at(-1)).toMatchObject({ status: "WARNED", rowCount: 12_000 });
  expect(await (await started[1].get(rejectedUrl)).text()).toContain("bad,x,y");
  await other.revert(upload.id);
  expect(await one.count({ provider: "acme" })).toBe(0);

  // One provider's keyed imports at once end as if each had run after another.
  const send = (server, at: number) => server.upload(csv(500, 0, `from${at}`), "keyed", { mode: "UPSERT" });
  const answers = await Promise.all([one, other, one, other].map(send));
  expect(answers.map(({ insertedCount, updatedCount }) => `${insertedCount} ${updatedCount}`).sort()).toEqual([
    ...Array(3).fill("0 500"),
    "500 0",
  ]);
  const notes = (await other.values({ provider: "keyed" })).map(({ Note }) => Note);
  expect(notes).toEqual(Array(500).fill(notes[0]));
});

test("a server that starts leaves a living one's work, and takes over once that one is killed", async () => {
  const gate = gated();
  const doomed = await spawnServer(gate.settings, gate);
  const upload = await stageUpload(doomed, "default");
  const job = await doomed.upload(csv(1) + WAIT, "acme", { background: true });
  await reaches(doomed, job.id, "RUNNING");
  const other = await startServer(gate.settings, doomed);
  expect((await other.imports()).map(({ status }) => status)).toEqual(["RUNNING", "RUNNING"]);
  expect(await countStored(other.database)).toBeGreaterThan(0);

  await doomed.stop("SIGKILL");
  gate.open();
  expect(await other.ended(upload.id)).toMatchObject(INTERRUPTED);
  expect(await other.ended(job.id)).toMatchObject({ status: "SUCCEEDED", rowCount: 2 });
  await cleared(other, 2);
});

test("without a shared spool, a dead server's running job fails and its queued one waits for it", async () => {
  const gate = gated();
  const doomed = await spawnServer(gate.settings, gate);
  const running = await doomed.upload(csv(1) + WAIT, "acme", { background: true });
  const queued = await doomed.upload(csv(3), "acme", { background: true });
  await reaches(doomed, running.id, "RUNNING");
  await doomed.stop("SIGKILL");
  const other = await startServer(FEEDS, { database: doomed.database });
  expect(await other.ended(running.id)).toMatchObject(INTERRUPTED);
  expect((await other.findImport(queued.id)).status).toBe("QUEUED");
  await startServer(gate.settings, doomed);
  expect(await other.ended(queued.id)).toMatchObject({ status: "SUCCEEDED", rowCount: 3 });
});

// A process that freezes in a write keeps a whole SQLite file locked, so there nobody can take over.
test.runIf(engine === "postgres")("a server that wakes after its lease cannot publish", async () => {
  const frozen = await spawnServer({ ...FEEDS, jobs: { leaseSeconds: 2 } });
  const upload = await stageUpload(frozen);
  frozen.child.kill("SIGSTOP");
  // The other starts only now, since a lease this short could also lapse on a busy machine.
  const other = await startServer(FEEDS, { database: frozen.database });
  expect(await other.ended(upload.id)).toMatchObject(INTERRUPTED);
  upload.write(records(10));
  const answer = upload.end();
  frozen.child.kill("SIGCONT");
  expect(await answer).toMatchObject(INTERRUPTED);
  await cleared(other);
  await other.close();
  expect(await frozen.upload(csv(1), "acme")).toMatchObject({ status: "SUCCEEDED" });
});

test("a lease that ran out while the database was away is not taken for a death", async () => {
  const server = await startServer({ ...FEEDS, jobs: { leaseSeconds: 600 } });
  const run = (text: string) => runSql(server.database, text);
  await run("alter table intake_runs rename to away");
  await until(() => server.logs.some(({ text }) => text === "recovery failed"));
  await run("insert into intake_owners values ('cut off', 'elsewhere', 1, 0)");
  await run("insert into away (owner_id) values ('cut off'), ('unknown')");
  await run("alter table away rename to intake_runs");
  await until(async () => (await countStored(server.database, "intake_runs where owner_id = 'unknown'")) === 0);
  expect(await countStored(server.database, "intake_runs")).toBe(1);
});
