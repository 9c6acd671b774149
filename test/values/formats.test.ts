import { expect, test } from "vitest";
import { reader } from "../support/read.js";
import { column } from "./column.js";

const typed = (type: string, ...names: string[]) => names.map((name) => ({ name, type }));

test.each([
  ["date", { dates: "excel" }, ["45376", "59", "2024-01-02"], ["2024-03-25", "1900-02-28", "2024-01-02"]],
  ["datetime", { dates: "excel" }, ["45376.5"], ["2024-03-25T12:00:00.000Z"]],
  ["datetime", { dates: "unix" }, ["1711359000"], ["2024-03-25T09:30:00.000Z"]],
  ["datetime", { dates: "unixMillis" }, ["1711359000250"], ["2024-03-25T09:30:00.250Z"]],
  ["date", { latestYear: 2026 }, ["6/17/47", "1/23/26"], ["1947-06-17", "2026-01-23"]],
  ["decimal", { decimalMark: "," }, ["1,250"], [1.25]],
])("a %s with the format %j", async (type, format, cells, values) => {
  expect(await column({ type }, cells, { formats: { value: format } })).toMatchObject({ values, said: [] });
});

test.each([
  ["date", "25/03/2024;04/02/2024\n05/01/2024;01/15/2024", { dateOrder: "MDY" }, "AMBIGUOUS_DATE", "2024-04-02"],
  ["decimal", "12,5;1.250\n3,75;2.5", { decimalMark: "." }, "AMBIGUOUS_NUMBER", 1.25],
])(
  "a %s column that goes against its file fails, until it has a format",
  async (type, records, format, code, value) => {
    const file = `Made;Sold\n${records}\n`;
    const { error } = await (await reader(typed(type, "Made", "Sold")))(file);
    expect(error).toMatchObject({ code, column: "Sold", text: expect.stringContaining("formats") });
    const settled = await (await reader(typed(type, "Made", "Sold"), { formats: { sold: format } }))(file);
    expect([settled.rows[0][1], settled.said]).toEqual([value, []]);
  },
);

test("a column that goes against its file only loses those records, if no cell of it reads both ways", async () => {
  const read = await reader(typed("date", "Made", "Sold"));
  expect((await read("Made;Sold\n25/03/2024;\n05/01/2024;01/15/2024\n")).said).toEqual(["BAD_VALUE 3"]);
});

test("dates that lie much closer with the year first fail, until the order is given", async () => {
  const cells = ["24/03/25", "24/04/02", "24/05/30"];
  expect((await column({ type: "date" }, cells)).error).toMatchObject({ code: "AMBIGUOUS_DATE" });
  expect((await column({ type: "date" }, cells, { dateOrder: "YMD" })).values[1]).toBe("2024-04-02");
  expect((await column({ type: "date" }, ["25/03/24", "02/04/24", "30/05/24"])).said).toEqual([]);
});

test("a format must fit a column", async () => {
  const open = async (formats: object) => reader(typed("date", "Sold"), { formats });
  await expect(open({ Sld: { dates: "unix" } })).rejects.toThrow("no such column");
  await expect(open({ Sold: { decimalMark: "," } })).rejects.toThrow("a column of numbers");
});
