import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { idOf } from "../../src/db/ids.js";
import { until } from "../support/api.js";
import { countStored } from "../support/database.js";
import { csv, FEEDS, seeded } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { cleared, stageUpload } from "../support/staging.js";

const KILLS = Number(process.env.TEST_KILLS ?? 5);
const SIZE = 100;

/** One provider that sends again and again in one mode, and knows what should be live: each row as `id note`. */
class Sender {
  live: string[] = [];
  /** What is live instead if the request that has no answer landed. */
  pending: string[] = [];
  private sent = 0;

  constructor(
    readonly dataset: string,
    readonly mode: string,
    readonly provider = `${dataset}${mode}`.toLowerCase(),
  ) {}

  /** Ends only with an error, as when the server dies. */
  async run(server, onAnswer: () => void): Promise<never> {
    for (; ; onAnswer()) {
      const before = this.live;
      if (this.mode === "DELETE") await this.send(server, "UPSERT");
      const { id } = await this.send(server, this.mode === "REVERT" ? "REPLACE" : this.mode);
      if (this.mode === "REVERT") await this.change(before, server.revert(id));
    }
  }

  private send(server, mode: string) {
    const note = `n${++this.sent}`;
    const from = this.sent * (mode === "APPEND" ? SIZE : SIZE / 2);
    const ids = new Set(Array.from({ length: SIZE }, (_, at) => `k${from + at}`));
    const kept = mode === "REPLACE" ? [] : this.live.filter((row) => !ids.has(row.split(" ")[0]));
    const added = mode === "DELETE" ? [] : [...ids].map((id) => `${id} ${note}`);
    return this.change([...kept, ...added].sort(), server.upload(csv(SIZE, from, note), this.provider, { mode }));
  }

  private async change(after: string[], request: Promise<{ id: string; status: string }>) {
    this.pending = after;
    const answer = await request;
    expect(["SUCCEEDED", "WARNED", "REVERTED"]).toContain(answer.status);
    this.live = after;
    return answer;
  }

  /** Checks that the live rows are those before or after what was under way, and goes on from them. */
  async settle(server): Promise<void> {
    const found = (await server.values({ provider: this.provider })).map(({ Id, Note }) => `${Id} ${Note}`).sort();
    expect([this.live.join(), this.pending.join()].includes(found.join()), this.provider).toBe(true);
    this.live = found;
    this.pending = found;
  }
}

test("after kill -9 at seeded moments, each mode's rows are those before or after", { timeout: 300_000 }, async () => {
  const senders = [
    ...["APPEND", "REPLACE"].map((mode) => new Sender("items", mode)),
    ...["APPEND", "REPLACE", "UPSERT", "DELETE", "REVERT"].map((mode) => new Sender("stock", mode)),
  ];
  const providers = Object.fromEntries(senders.map(({ provider, dataset }) => [provider, { dataset }]));
  const settings = { ...FEEDS, providers, keepImports: 2 };
  const random = seeded(10);
  let server = await spawnServer(settings);
  for (let kills = 0; kills < KILLS; kills++) {
    let answers = 2 + Math.floor(random() * 14);
    const onAnswer = () => --answers === 0 && setTimeout(random() * 40).then(() => server.stop("SIGKILL"));
    const errors = await Promise.all(senders.map((sender) => sender.run(server, onAnswer).catch((error) => error)));
    expect(errors.filter((error) => !(error instanceof TypeError))).toEqual([]);
    server = await spawnServer(settings, { folder: server.folder, database: server.database });
    await Promise.all(senders.map((sender) => sender.settle(server)));
    expect(await countStored(server.database, "intake_runs")).toBe(0);
    expect(await countStored(server.database, "intake_imports where status = 'RUNNING'")).toBe(0);
  }
  for (const table of ["intake_rows_1", "intake_rows_2", "intake_marks_2"]) {
    const unpublished = `${table} where _id / ${idOf(1, 0)} not in (select run_id from intake_parts)`;
    await until(async () => (await countStored(server.database, unpublished)) === 0);
  }
});

test("SIGTERM stops taking work, and lets a running upload finish", async () => {
  const server = await spawnServer({ ...FEEDS, jobs: { shutdownSeconds: 600 } });
  const upload = await stageUpload(server);
  const stopped = server.stop();
  await until(() => server.output().includes("stopping"));
  await expect(server.upload(csv(1), "bolt")).rejects.toThrow();
  expect(await upload.end()).toMatchObject({ status: "SUCCEEDED" });
  expect(await stopped).toEqual([0, null]);
  expect(await countStored(server.database, "items")).toBe(12_000);
  expect(await countStored(server.database, "intake_owners")).toBe(0);
});

test("a stop tells an upload that outlasts shutdownSeconds, and clears its rows", async () => {
  const server = await startServer(FEEDS);
  const upload = await stageUpload(server);
  await server.close();
  expect(await upload.result).toMatchObject({ status: "FAILED", error: { code: "INTERRUPTED" } });
  await cleared(server);
});
