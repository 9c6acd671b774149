import { expect, test } from "vitest";
import { reader } from "../support/read.js";

const COLUMNS = ["vin", { name: "miles", type: "integer" }, { name: "price", type: "decimal" }];
const read = await reader(COLUMNS);

test("an integer that may be a thousand times larger is warned of", async () => {
  const result = await read('vin,miles,price\na,42.000,1.250\nb,"42,000",1\n');
  expect(result).toMatchObject({ status: "WARNED", said: ["AMBIGUOUS_NUMBER 2"] });
  expect(result.rows.map(([, miles]) => miles)).toEqual([42, 42_000]);
});

test("a headerLine that points at a record is warned of", async () => {
  expect((await read("a,1,1\nb,2,2\nc,3,3\n", { headerLine: 2 })).status).toBe("WARNED");
  expect((await read("title\nx,y,z\nc,3,3\n", { headerLine: 2 })).status).toBe("SUCCEEDED");
});

test("a column that has gained a unit is a near miss", async () => {
  const { status, messages } = await read("vin,miles,Price (EUR)\na,1,2\n");
  expect([status, messages[0].text]).toEqual(["WARNED", expect.stringContaining("meant to be 'price'")]);
});

test("a closing line of sums is a footer, and a firm called Total is not", async () => {
  expect((await read("vin,miles,price\na,1,2\nTotal,,2\n")).said).toEqual(["FOOTER_SKIPPED 3"]);
  expect((await read("vin,miles,price\na,1,2\nTotal Cars,,2\n")).rowCount).toBe(2);
});

test.each(["12 KGS", "50¢"])("%s is no amount of money", async (cell) => {
  expect((await read(`vin,miles,price\na,1,${cell}\nb,1,1\n`)).said).toEqual(["BAD_VALUE 2"]);
});

test("an expression reads figures by the decimal mark that is set, and else only plain ones", async () => {
  const doubling = await reader(COLUMNS, { values: { price: "double(record.miles) * 2.0" } });
  const prices = async (cells: string, options?: object) =>
    (await doubling(`vin;miles\nz;1\n${cells}`, options)).rows.map(([, , price]) => price);
  expect(await prices("a;42.000\nb;1 500\n", { decimalMark: "," })).toEqual([2, 84_000, 3000]);
  expect(await prices("a;1 500\n")).toEqual([2]);
});

test.each([[1 << 20], [100]])("a comment past recordSize is skipped, in chunks of %i", async (size) => {
  const commented = await reader(COLUMNS, { parser: { comment: "#" } }, { limits: { recordSize: 1000 } });
  const file = `${"a,1,1\n".repeat(8000)}#${"x".repeat(5000)}\nb,2,2\n`;
  expect(await commented(file, {}, [size])).toMatchObject({ rowCount: 8001, said: [] });
});
