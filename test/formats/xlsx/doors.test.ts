import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { workplace } from "../../cli/run.js";
import { reader } from "../../support/read.js";
import { startServer } from "../../support/server.js";
import { parts, rows, stored, workbook, zip } from "../workbooks.js";

const COLUMNS = ["vin", { name: "price", type: "decimal" }, { name: "sold", type: "date" }];
const HEADER = ["vin", "price", "sold"];
const settings = (dataset = {}, provider = {}) => ({
  datasets: { cars: { columns: COLUMNS, ...dataset } },
  providers: { default: provider },
});
const day = stored(45376, 's="1"');
const CARS = rows(HEADER, ["007", 1.234, day], ["b", "2,5", null]);
const book = (sheets: Parameters<typeof workbook>[0]) => workbook(sheets, { formats: [14] });
const bytesAt = async (server, url: string) => Buffer.from(await (await server.get(url)).arrayBuffer());

test("a workbook loads, and its rejected records can be corrected and sent again", async () => {
  const server = await startServer(settings());
  const first = await server.upload(book({ Stock: rows(HEADER, ["a", "2,5", day], ["b", 1.234, "soon"]) }));
  expect(first).toMatchObject({ rowCount: 1, rejectedCount: 1 });
  const { import: told } = await server.query(`{ import(id: ${first.id}) { sheet messages { nodes { cell text } } } }`);
  expect(told).toEqual({ sheet: "Stock", messages: { nodes: [{ cell: "C3", text: expect.stringContaining("C3") }] } });
  await server.upload((await bytesAt(server, first.rejectedUrl)).toString().replace(",soon", ",2024-04-01"));
  expect((await server.values()).map(Object.values)).toEqual([
    ["a", 2.5, "2024-03-25"],
    ["b", 1.234, "2024-04-01"],
  ]);
});

test("a zip file is one import, whose rows name their members, and which is known when it comes again", async () => {
  const server = await startServer(settings());
  const file = zip({ "b.xlsx": book(CARS), "a.csv": "vin,price,sold\nc,3,\n" });
  const { id } = await server.upload(file);
  const { rows: found } = await server.query("{ rows { nodes { file line } } }");
  expect(found.nodes.map(({ file, line }) => `${file}:${line}`)).toEqual(["a.csv:2", "b.xlsx:2", "b.xlsx:3"]);
  expect(await server.upload(file)).toMatchObject({ status: "DUPLICATE", duplicateOf: id });
  const broken = await server.upload(zip({ "a.csv": "vin,price,sold\nd,4,\n", "b.csv": "vin,price,sold\n" }));
  expect(broken.messages.nodes).toMatchObject([{ code: "EMPTY_FILE", file: "b.csv" }]);
  expect(await server.values()).toHaveLength(3);
});

test("a key that a later member repeats is told with the member that had it first", async () => {
  const server = await startServer(settings({ key: ["vin"] }, { mode: "sync" }));
  await server.upload("vin,price,sold\na,1,\nb,2,\n");
  const file = (vin: string) => `vin,price,sold\n${vin},\n`;
  const { messages } = await server.upload(zip({ "1.csv": file("a,1"), "2.csv": file("b,2"), "3.csv": file("b,3") }));
  expect(messages.nodes[0]).toMatchObject({ file: "3.csv", text: expect.stringContaining("line 2 of '2.csv'") });
});

test("an exported workbook loads as the rows that it was made from", async () => {
  const server = await startServer(settings());
  await server.upload("vin,price,sold\n=1+1,1.5,2024-03-25\n007,,1850-01-02\n<_x0041_&\x02>,-0.001,\n");
  const { exportUrl } = await server.query("{ exportUrl(options: { format: XLSX }) }");
  expect(exportUrl).toContain("/export.xlsx");
  const again = await (await reader(COLUMNS))(await bytesAt(server, exportUrl));
  expect(again).toMatchObject({ sheet: "cars", said: [], rows: (await server.values()).map(Object.values) });
  const origins = await (await reader(["_provider", "_line"]))(await bytesAt(server, "/export.xlsx?origin"));
  expect(origins.rows[0]).toEqual(["default", "2"]);
});

test("an export keeps every type, and the digits that a spreadsheet's numbers would lose", async () => {
  const columns = ["integer", "boolean", "datetime", "json"].map((type) => ({ name: type, type }));
  const server = await startServer(settings({ columns }));
  const csv = 'integer,boolean,datetime,json\n9007199254740993,no,2024-03-25T09:30:01.123Z,"{""a"":[1]}"\n-5,yes,,7\n';
  await server.upload(csv);
  const read = await reader(columns);
  const { rows: found } = await read(await bytesAt(server, "/export.xlsx"));
  expect(found).toEqual((await read(csv)).rows);
  expect(String(found[0][0])).toBe("9007199254740993");
});

test("a preview reads the start of a workbook of any size, and lists the sheets to choose from", async () => {
  const server = await startServer(settings());
  const picture = { data: Buffer.alloc(1_100_000), method: 0 };
  const file = zip({ "xl/media/image1.png": picture, ...parts({ North: CARS, South: CARS }, { formats: [14] }) });
  const query = `mutation ($file: Upload!, $sheet: String) { previewCsv(file: $file, options: { sheet: $sheet }) {
    error { code } file { sheet sheets } rows { values } } }`;
  const preview = async (sheet?: string) => (await server.sendFile(query, { sheet }, file)).previewCsv;
  expect(await preview()).toMatchObject({ error: { code: "AMBIGUOUS_SHEET" }, file: { sheets: ["North", "South"] } });
  expect(await preview("South")).toMatchObject({
    file: { sheet: "South" },
    rows: [{ values: { price: 1.234 } }, { values: { price: 2.5 } }],
  });
});

test("a zip file loads in the background too", async () => {
  const server = await startServer(settings());
  const { id } = await server.upload(
    zip({ "a.xlsx": book(CARS), "b.xlsx": book(CARS) }),
    undefined,
    { background: true },
    "night.zip",
  );
  expect(await server.ended(id)).toMatchObject({ status: "SUCCEEDED", rowCount: 4, fileName: "night.zip" });
});

test("a cell that Excel cannot hold is refused before the download starts", async () => {
  const server = await startServer(settings());
  await server.upload(`vin,price,sold\na,1,\n${"x".repeat(32_768)},2,\n`);
  const response = await server.get("/export.xlsx");
  expect(response.ok).toBe(false);
  expect((await response.json()).errors[0].message).toMatch(/Row 3 .*32,768 characters in 'vin'/);
  expect((await server.get("/export.xlsx?columns=price")).ok).toBe(true);
});

test("the command line makes settings from a sheet, loads it, and exports it", async () => {
  const { run, folder } = workplace({});
  writeFileSync(join(folder, "cars.xlsx"), book({ Notes: rows(["hello"]), Stock: rows(HEADER, ["a", 1.234, day]) }));
  expect((await run("init cars.xlsx --sheet Sales")).stderr).toMatch(/Set --sheet .*'Stock'/);
  expect((await run("init cars.xlsx")).stdout).toMatch(/'Stock' was read[\s\S]*price +decimal[\s\S]*sold +date/);
  expect((await run("load cars.xlsx")).code).toBe(0);
  expect((await run("export -o out.xlsx")).code).toBe(0);
  const again = await (await reader(COLUMNS))(readFileSync(join(folder, "out.xlsx")));
  expect(again.rows).toEqual([["a", 1.234, "2024-03-25"]]);
});
