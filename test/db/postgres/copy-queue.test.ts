import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { Semaphore } from "../../../src/concurrency/semaphore.js";
import { parseAddress } from "../../../src/db/postgres/address.js";
import { CopyEncoder } from "../../../src/db/postgres/copy-encoder.js";
import { CopyQueue } from "../../../src/db/postgres/copy-queue.js";
import { Hosts, WRITABLE } from "../../../src/db/postgres/hosts.js";
import { Pool } from "../../../src/db/postgres/pool.js";
import { countStored, runSql } from "../../support/database.js";
import { startPostgres } from "../../support/postgres.js";

let postgres: Awaited<ReturnType<typeof startPostgres>>;
beforeAll(async () => {
  postgres = await startPostgres(["fsync=off"]);
});
afterAll(() => postgres.stop());

/** Queues that share one connection to a table of ids. */
async function queues({ querySeconds = 300 } = {}) {
  const { url } = postgres;
  await runSql(url, "drop table if exists things; create table things (id bigint primary key, note text)");
  const hosts = new Hosts({ address: parseAddress(url), connectSeconds: 15, querySeconds, leaseSeconds: 30 }, WRITABLE);
  const pool = new Pool(hosts, 1, 15);
  onTestFinished(() => pool.close().then(() => hosts.close()));
  const copiers = { pool, turns: new Semaphore(1), querySeconds };
  const open = () => new CopyQueue(copiers, "copy things from stdin (format binary)");
  return { url, first: open(), second: open(), count: () => countStored(url, "things") };
}

function row(id: number, note = "plain") {
  const encoder = new CopyEncoder([], ["text"]);
  encoder.add([note], 0, 1, undefined, id);
  return encoder.take();
}

test("a COPY that never pauses lets another have the connection", async () => {
  const { first, second, count } = await queues();
  let sent = 0;
  let isDone = false;
  await first.send(row(++sent));
  second.send(row(0));
  const other = second.commit().then(() => {
    isDone = true;
  });
  for (; !isDone && sent < 2000; await setTimeout(2)) await first.send(row(++sent));
  expect(isDone).toBe(true);
  await Promise.all([other, first.commit()]);
  expect(await count()).toBe(sent + 1);
});

test("a load may take longer than a statement may", async () => {
  const { first, count } = await queues({ querySeconds: 2 });
  for (let id = 0; id < 250; id++) await Promise.all([first.send(row(id)), setTimeout(10)]);
  await first.commit();
  expect(await count()).toBe(250);
});

test("a slow database is not given more at once than it can take in a statement's time", async () => {
  const { url, first, count } = await queues({ querySeconds: 2 });
  await runSql(
    url,
    `create or replace function slow() returns trigger language plpgsql as 'begin perform pg_sleep(0.4); return new; end';
    create trigger slow before insert on things for each row execute function slow()`,
  );
  await Promise.all([0, 1, 2, 3, 4, 5].map((id) => first.send(row(id, "a".repeat(550_000)))));
  await first.commit();
  expect(await count()).toBe(6);
});

test("a batch's memory may be used again as soon as it is sent", async () => {
  const { url, first } = await queues();
  const sizes = [5, 20_000, 70_000, 140_000, 5_000_000, 5];
  for (const [id, size] of sizes.entries()) {
    const bytes = row(id, "a".repeat(size));
    await first.send(bytes);
    bytes.fill(0);
  }
  await first.commit();
  expect(await runSql(url, "select length(note) as size from things order by id")).toEqual(
    sizes.map((size) => ({ size })),
  );
});

test.for([0, 300])("a row that is refused after it was sent fails all later calls (%i ms later)", async (pause) => {
  const { first, second, count } = await queues();
  await Promise.all([first.send(row(1)), first.send(row(1))]);
  await setTimeout(pause);
  await expect(first.commit()).rejects.toMatchObject({ code: "23505" });
  await expect(first.send(row(2))).rejects.toMatchObject({ code: "23505" });
  await Promise.all([second.send(row(3)), second.commit()]);
  expect(await count()).toBe(1);
});

test("a fault in the middle of a COPY that is waiting for more is reported", async () => {
  const { first } = await queues();
  await first.send(Buffer.from("no row"));
  await setTimeout(30);
  const [, commit] = await Promise.allSettled([first.send(row(1)), first.commit()]);
  expect(commit).toMatchObject({ status: "rejected", reason: { code: "22P04" } });
});
