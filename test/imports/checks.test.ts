import { expect, test } from "vitest";
import { COLUMNS, changed, csv, inCents, stock } from "../checks/stock.js";
import { until } from "../support/api.js";
import { countStored, runSql } from "../support/database.js";
import { startServer } from "../support/server.js";
import { pauseBeforeChecks } from "../support/staging.js";

const UPLOAD = "id status checks { kind column text chart { label before after } } summary { code column severity }";

async function dealer(provider: object, key?: string[]) {
  const server = await startServer({ datasets: { cars: { columns: COLUMNS, key } }, providers: { default: provider } });
  const send = async (rows: object[], options = {}, name = "default") => {
    const { id } = await server.upload(csv(rows), name, options);
    const result = (await server.query(`{ import(id: ${id}) { ${UPLOAD} } }`)).import;
    return { ...result, kinds: result.checks.map(({ kind }) => kind) };
  };
  return { ...server, send };
}

test("a finding is a warning, a dry run teaches nothing, and a revert unteaches", async () => {
  const { send, query } = await dealer({ mode: "replace" });
  // A file of this size is read as grids.
  expect(await send(stock(0, 3000))).toMatchObject({ status: "SUCCEEDED", checks: [] });
  const flagged = {
    status: "WARNED",
    checks: [{ kind: "SCALE", column: "Price", text: expect.stringContaining("about 100 times") }],
    summary: [{ code: "UNUSUAL", column: "Price", severity: "WARNING" }],
  };
  expect(await send(inCents(stock(1, 3000)), { dryRun: true })).toMatchObject(flagged);
  const first = await send(inCents(stock(1, 3000)));
  expect(first).toMatchObject(flagged);
  const second = await send(inCents(stock(2, 3000)));
  expect(second.kinds).toEqual([]);
  for (const { id } of [second, first]) await query(`mutation { revertImport(id: ${id}) { id } }`);
  expect((await send(inCents(stock(3, 3000)))).kinds).toEqual(["SCALE"]);
  expect((await send(stock(0), {}, "another")).kinds).toEqual([]);
});

test.each(["sync", "replace", "upsert"])("rows are matched with live ones in a keyed %s", async (mode) => {
  const { send } = await dealer({ mode }, ["VIN"]);
  await send(stock(0));
  expect((await send(stock(1))).kinds).toEqual([]);
  const inKilometres = changed(stock(2), ({ Mileage }) => ({ Mileage: Math.round(Mileage * 1.609) }));
  expect((await send(inKilometres, { dryRun: true })).checks).toMatchObject([{ kind: "SCALE", column: "Mileage" }]);
  expect((await send(stock(900), { dryRun: true })).kinds).toEqual(mode === "upsert" ? [] : ["NEW_KEYS"]);
  expect((await send(stock(0))).kinds).toEqual(mode === "upsert" ? [] : ["STALE"]);
});

test("a column that an upsert does not carry is not emptied", async () => {
  const { send } = await dealer({ mode: "upsert" }, ["VIN"]);
  await send(stock(0));
  expect((await send(stock(0).map(({ VIN, Price }) => ({ VIN, Price: Price - 50 })))).kinds).toEqual([]);
});

test("a held import teaches only once it is approved, and ignored kinds hold nothing", async () => {
  const { send, query } = await dealer({ mode: "replace", review: "unusual", ignoreChecks: ["row_count"] });
  await send(stock(0));
  expect((await send(stock(1, 900))).status).toBe("SUCCEEDED");
  expect((await send(inCents(stock(2)))).status).toBe("HELD");
  const held = await send(inCents(stock(3)));
  expect(held).toMatchObject({ status: "HELD", kinds: ["SCALE"] });
  await query(`mutation { approveImport(id: ${held.id}) { id } }`);
  expect((await send(inCents(stock(4)))).status).toBe("SUCCEEDED");
});

test("a file that waits for an earlier one is compared with it", async () => {
  const { send, imports } = await dealer({});
  await send(stock(0), { mode: "REPLACE" });
  const gate = pauseBeforeChecks();
  const earlier = send(inCents(stock(1)), { mode: "REPLACE" });
  await until(() => gate.waiting);
  const later = send(inCents(stock(2)));
  await until(async () => (await imports()).some(({ id, recordCount }) => id === "3" && recordCount > 0));
  gate.open();
  expect((await earlier).kinds).toEqual(["SCALE"]);
  expect((await later).kinds).toEqual([]);
});

test("the statistics of a reverted import go when the next one lands", async () => {
  const { send, query, database } = await dealer({ mode: "replace" });
  await send(stock(0));
  await query(`mutation { revertImport(id: ${(await send(stock(1))).id}) { id } }`);
  await send(stock(2));
  expect(await countStored(database, "intake_statistics")).toBe(2);
});

test("statistics are bounded, and rows that have none are still matched", async () => {
  const { send, database } = await dealer({ mode: "sync" }, ["VIN"]);
  for (let night = 0; night < 33; night++) await send(stock(night, 40));
  expect(await countStored(database, "intake_statistics")).toBe(31);
  await runSql(database, "delete from intake_statistics");
  expect((await send(stock(33, 40), { dryRun: true })).kinds).toEqual([]);
  expect((await send(inCents(stock(33, 40)))).kinds).toEqual(["SCALE"]);
});

test("long texts and every type match their live rows, and each record type is judged by itself", async () => {
  const columns = ["Id", "Text", ...["json", "datetime", "boolean", "integer"].map((type) => ({ name: type, type }))];
  const server = await startServer({
    datasets: { notes: { key: ["Id"], columns }, prices: { columns: [{ name: "Price", type: "decimal" }] } },
    providers: {
      default: {
        mode: "replace",
        records: [
          {
            when: "csv[0] == 'N'",
            dataset: "notes",
            columns: ["Kind", "Id", "Text", "json", "datetime", "boolean", "integer"],
          },
          { when: "csv[0] == 'P'", dataset: "prices", columns: ["Kind", "Price"] },
        ],
      },
    },
  });
  const file = (factor: number) =>
    stock(0, 50).map(
      ({ VIN, Listed, Price }, at) =>
        `N,${VIN},${"😀 wörd".repeat(60 + at)},[${at}],${Listed}T10:00:00Z,${at % 2},${2n ** 62n + BigInt(at)}\nP,${Price * factor}\n`,
    );
  expect(await server.upload(file(1).join(""))).toMatchObject({ status: "SUCCEEDED", rowCount: 100 });
  const { id } = await server.upload(file(100).join(""));
  expect((await server.query(`{ import(id: ${id}) { checks { kind dataset } } }`)).import.checks).toEqual([
    { kind: "SCALE", dataset: "prices" },
  ]);
});

test("a whole stock that ends in the middle of a record is unusual, unless short records are its habit", async () => {
  const { send, upload } = await dealer({ mode: "sync", review: "unusual" }, ["VIN"]);
  await send(stock(0, 3000));
  const lines = csv(stock(1, 3000)).split("\n").slice(0, 2700);
  const shorten = (line: string) => line.split(",").slice(0, -1).join(",");
  const cut = [...lines.slice(0, -1), shorten(lines[2699])];
  const held = await upload(cut.join("\n"));
  expect(held.status).toBe("HELD");
  expect(JSON.stringify(held.messages)).toContain("looks cut off: it ends in the middle of line 2700");
  expect((await upload(cut.with(100, shorten(cut[100])).join("\n"))).status).toBe("WARNED");
});
