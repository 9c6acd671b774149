import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { PassThrough, Readable } from "node:stream";
import { expect, onTestFinished, test } from "vitest";
import { loadToTarget, openIntake, type Target } from "../../src/index.js";
import { cars, SETTINGS } from "../cli/run.js";
import { api } from "../support/api.js";

async function open() {
  const intake = await openIntake({ settings: { yaml: SETTINGS }, database: ":memory:" });
  onTestFinished(() => intake.close());
  return intake;
}

const all = <Item>(items: AsyncIterable<Item>): Promise<Item[]> => Readable.from(items).toArray();

test("every kind of source loads, and rows are read across pages", async () => {
  const intake = await open();
  const sources = [
    Buffer.from(cars(1200)),
    new Blob(["a,1"]),
    new Blob(["b,2"]).stream(),
    Readable.from(["c,3"]),
    ["d", ",4"],
  ];
  for (const source of sources) expect((await intake.load(source)).status).toBe("SUCCEEDED");
  const rows = await all(intake.rows());
  expect([rows.length, rows.at(-1)]).toMatchObject([1204, { importId: "5", line: 1, values: { VIN: "d", Price: 4 } }]);
  await intake.revert("5");
  expect(await all(intake.imports({ status: "REVERTED" }))).toMatchObject([{ id: "5" }]);
});

test("a stream that breaks fails, and one that stalls can be aborted", async () => {
  const intake = await open();
  const broken = await intake.load(createReadStream("no such file"));
  expect(await all(intake.messages(broken.id))).toMatchObject([{ code: "INTERRUPTED" }]);
  const [stalled, stop] = [new PassThrough(), new AbortController()];
  stalled.write(cars(10_000));
  const result = await intake.load(stalled, { signal: stop.signal, onProgress: () => stop.abort() });
  expect([result.status, stalled.destroyed, await all(intake.rows())]).toEqual(["CANCELLED", true, []]);
});

test("one's own target gets bounded batches, and its failure says what was written", async () => {
  const sizes: number[] = [];
  const write: Target["write"] = async (documents) => {
    if (sizes.push(documents.length) > 2) throw new Error("It is full.");
    return [];
  };
  const result = await loadToTarget([`VIN,Price\n${cars(5000)}`], { modes: ["APPEND"], write });
  expect(Math.max(...sizes)).toBe(500);
  expect(result).toMatchObject({ status: "FAILED", writtenCount: 1000 });
  expect(result.error?.text).toContain("It is full. At least 1,000 documents had been written");
});

test("a target that never answers can be aborted", async () => {
  const stop = new AbortController();
  const write = () => new Promise<never>(() => setImmediate(() => stop.abort()));
  const result = await loadToTarget(["a,b\n1,2\n"], { modes: ["APPEND"], write }, { signal: stop.signal });
  expect(result.status).toBe("CANCELLED");
});

test("mounted under a base path, it takes uploads and links under that path", async () => {
  const server = createServer((await open()).handler({ basePath: "/intake" }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}/intake`;
  const { rejectedUrl } = await api(base).upload("a,1\nb,two\n");
  expect(rejectedUrl).toBe("/intake/imports/1/rejected.csv");
  expect(await (await fetch(new URL(rejectedUrl, base))).text()).toContain("two");
  expect((await fetch(base, { redirect: "manual" })).headers.get("location")).toBe("/intake/");
});
