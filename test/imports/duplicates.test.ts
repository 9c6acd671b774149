import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { pauseBeforeChecks } from "../support/staging.js";

const FILE = "a,1,b\nc,2,d\n";
const COLUMNS = ["Id", { name: "Count", type: "integer" }, "Note"];
const settingsWith = (provider: object, columns: unknown[] = COLUMNS) => ({
  datasets: { items: { columns } },
  providers: { default: { mode: "replace", header: false, ...provider } },
});

test("all that makes rows counts in the check for duplicates, and nothing else does", async () => {
  let place = {};
  async function send(provider: object, { columns = COLUMNS, options = {}, code = "(record) => record" } = {}) {
    const files = { "own.mjs": `export default ${code};` };
    const server = await startServer(settingsWith(provider, columns), { ...place, files });
    place = { folder: server.folder, database: server.database };
    const { status } = await server.upload(FILE, undefined, options);
    await server.close();
    return status === "DUPLICATE" ? "same" : status === "FAILED" ? "failed" : "new";
  }
  const swapped = { columns: ["Note", "Count", "Id"] };
  expect(await send(swapped)).toBe("new");
  expect(await send({ ...swapped, name: "Renamed", maxShrink: 0.5 }, { options: { maxRejected: 5, trim: true } })).toBe(
    "same",
  );
  expect(await send({})).toBe("new");
  expect(await send({}, { options: { nulls: ["1"] } })).toBe("new");
  expect(await send({ maxRejected: 1 }, { columns: ["Id", { name: "Count", type: "integer", max: 1 }, "Note"] })).toBe(
    "new",
  );
  expect(await send({ values: { Note: "'x'" } })).toBe("new");
  expect(await send({ values: { Note: "'y'" } })).toBe("new");
  expect(await send({ transform: "own.mjs" })).toBe("new");
  expect(await send({ transform: "own.mjs" })).toBe("same");
  expect(await send({ transform: "own.mjs" }, { code: "(record) => ({ ...record, Note: 'z' })" })).toBe("new");
});

test("a file is stored once, however its guards are set", async () => {
  const server = await startServer(FEEDS);
  const statuses = [];
  for (const maxRejected of [5, 6, 7]) statuses.push((await server.upload(csv(2), "acme", { maxRejected })).status);
  expect(statuses).toEqual(["SUCCEEDED", "DUPLICATE", "DUPLICATE"]);
  expect(await server.count({ provider: "acme" })).toBe(2);
});

test("a file that is appended again under another layout says that its first rows are still live", async () => {
  const server = await startServer(FEEDS);
  const first = await server.upload(FILE, "acme", { columns: ["Note", "Count", "Id"] });
  const { messages } = await server.upload(FILE, "acme");
  const text = expect.stringContaining(`import ${first.id}`);
  expect(messages.nodes).toContainEqual(expect.objectContaining({ code: "LOADED_BEFORE", severity: "WARNING", text }));
});

test("an upsert whose children were rejected lands them once their parent has come as a reference row", async () => {
  const settings = (populate?: string[][]) => ({
    datasets: {
      makes: { key: ["make"], columns: ["make"], populate },
      models: { parent: "makes", key: ["make", "model"], columns: ["make", "model"] },
    },
    providers: {
      acme: {
        mode: "upsert",
        onMissing: "reject",
        records: [
          { dataset: "makes", when: "csv[0] == 'make'", columns: ["kind", "make"] },
          { dataset: "models", when: "csv[0] == 'model'", columns: ["kind", "make", "model"] },
        ],
      },
    },
  });
  const file = "make,Audi\nmodel,Audi,A4\nmodel,Fiat,Uno\n";
  const first = await startServer(settings());
  expect(await first.upload(file, "acme")).toMatchObject({ rowCount: 2, rejectedCount: 1 });
  expect(await first.upload(file, "acme")).toMatchObject({ status: "DUPLICATE" });
  await first.close();
  const server = await startServer(settings([["Fiat"]]), first);
  expect(await server.upload(file, "acme")).toMatchObject({ status: "SUCCEEDED", insertedCount: 1 });
  expect(await server.upload(file, "acme")).toMatchObject({ status: "DUPLICATE" });
});

test("of two appends of one file that have both looked for the other, only one lands", async () => {
  const server = await startServer(FEEDS);
  const gate = pauseBeforeChecks();
  const both = [server.upload(csv(3), "acme"), server.upload(csv(3), "acme")];
  await until(() => gate.waiting === 2);
  gate.open();
  expect((await Promise.all(both)).map(({ status }) => status).sort()).toEqual(["DUPLICATE", "SUCCEEDED"]);
  expect(await server.values({ provider: "acme" })).toHaveLength(3);
});
