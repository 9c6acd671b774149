import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { zip } from "../formats/workbooks.js";
import { startServer } from "../support/server.js";

const COLUMNS = [
  "vin",
  "note",
  { name: "price", type: "decimal" },
  { name: "sold", type: "date" },
  { name: "km", type: "integer" },
];
const settings = (provider = {}, rest = {}) => ({
  datasets: { cars: { columns: COLUMNS } },
  providers: { default: provider },
  ...rest,
});
const download = async (server, { rejectedUrl }) =>
  Buffer.from(await (await server.get(rejectedUrl)).arrayBuffer()).toString();

test("corrected records come back as they were meant, and add to a feed that replaces", async () => {
  const server = await startServer(settings({ mode: "replace", maxRejected: 5, encoding: "windows-1252" }));
  const file = '007;=SUM(A1);1.250;03/04/2024;lots\nok;x;2,5;13/04/2024;1\n\'=x;"é;\n-1";-5;;lots\n';
  const first = await server.upload(Buffer.from(file, "latin1"));
  const text = await download(server, first);
  const [header, ...records] = parse(text, { delimiter: ";", bom: true });
  expect(header).toEqual([
    "rejected_line",
    "rejected_reason (DMY dates and decimal comma)",
    "vin",
    "note",
    "price",
    "sold",
    "km",
  ]);
  expect(records[0]).toEqual(["1", "km: 'lots' is not a number.", "'007", "'=SUM(A1)", "1.250", "03/04/2024", "lots"]);

  const second = await server.upload(text.replaceAll(";lots", ";7"));
  expect(second).toMatchObject({ status: "SUCCEEDED", mode: "APPEND" });
  expect((await server.values()).map(Object.values)).toEqual([
    ["ok", "x", 2.5, "2024-04-13", 1],
    ["007", "=SUM(A1)", 1250, "2024-04-03", 7],
    ["'=x", "é;\n-1", -5, null, 7],
  ]);
});

test("records that nobody corrected are rejected again, also after a spreadsheet has padded them", async () => {
  const server = await startServer(settings());
  const first = await server.upload("VIN,Note,Price,Sold,km\nok,,,,1\na,x,y,1,,2\nb,x\0y,1,,2\n");
  const padded = (await download(server, first)).replace("km\n", "km,\n").replace(/2\n$/, "2,\n");
  const second = await server.upload(padded);
  expect(second.messages.nodes.map(({ code }) => code)).toEqual(["TOO_MANY_CELLS", "BAD_VALUE", "NO_VALID_ROWS"]);
});

test("all of them are there, past the cap on messages and from a failed import", async () => {
  const server = await startServer(settings({}, { limits: { messagesPerCode: 5 } }));
  const result = await server.upload(`ok,,,,1\n${"a,x,bad,,1\n".repeat(3000)}`, undefined, { maxRejected: 0 });
  expect(result).toMatchObject({
    status: "FAILED",
    rejectedCount: 3000,
    summary: [{ code: "BAD_VALUE", column: "price", count: 3000 }, { code: "TOO_MANY_REJECTED" }],
  });
  expect(result.messages.nodes).toHaveLength(7);
  const lines = parse(await download(server, result), { bom: true, from: 2 }).map(([line]) => Number(line));
  expect(lines).toEqual(Array.from({ length: 3000 }, (_, at) => at + 2));
});

test("files with headers of their own share one, and their spellings are not mixed up", async () => {
  const files = {
    "in/a.csv": "vin,km,sold\nok,1,13/04/2024\na,bad,03/04/2024\n",
    "in/b.csv": "sold;KM;VIN\n04/13/2024;bad;b\n",
  };
  const server = await startServer(settings({}, { importRoot: "in" }), { files });
  const { importFiles } = await server.query('mutation { importFiles(paths: ["*.csv"]) { rejectedUrl } }');
  const text = await download(server, importFiles);
  expect(parse(text, { bom: true }).map((cells) => cells.slice(2))).toEqual([
    ["vin", "km", "sold"],
    ["a", "bad", "03/04/2024"],
    ["b", "bad", "04/13/2024"],
  ]);
  expect((await server.upload(text.replaceAll(",bad", ",1"))).error.code).toBe("AMBIGUOUS_DATE");
});

test("a preview marks bad cells, leaves out a cut line, and stores nothing", async () => {
  const server = await startServer(settings());
  const query = `mutation ($file: Upload!) { previewCsv(file: $file, partial: true) {
    file { delimiter headerLine } error { code } rows { line values problems { column } } } }`;
  const { previewCsv } = await server.sendFile(query, {}, "vin;km\na;1\nb;lots\nc;12");
  expect(previewCsv).toMatchObject({
    file: { delimiter: ";", headerLine: 1 },
    error: null,
    rows: [
      { line: 2, values: { km: 1 }, problems: [] },
      { line: 3, values: { km: "lots" }, problems: [{ column: "km" }] },
    ],
  });
  expect(await server.imports()).toEqual([]);
});

test.each([
  ["by name", { mode: "upsert" }],
  ["through expressions", { mode: "upsert", when: "true" }],
])("corrections of files with different columns clear nothing, in an update read %s", async (_, provider) => {
  const server = await startServer(settings(provider, { datasets: { cars: { columns: COLUMNS, key: ["vin"] } } }));
  await server.upload("vin,price,km\na,1,10\nb,2,20\n");
  const first = await server.upload(zip({ "1.csv": "vin,price\na,lots\n", "2.csv": "km,vin\nlots,b\n" }));
  const unmended = await server.upload(await download(server, first));
  expect(unmended.rejectedCount).toBe(2);
  await server.upload((await download(server, unmended)).replaceAll(",lots", ",7"));
  expect(await server.values()).toMatchObject([
    { vin: "a", price: 7, km: 10 },
    { vin: "b", price: 2, km: 7 },
  ]);
});
