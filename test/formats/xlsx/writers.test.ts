import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reader } from "../../support/read.js";

// writers/make.py has each program write the same two cars.
const file = (name: string) => readFileSync(new URL(`writers/${name}`, import.meta.url));
const TYPED = { price: "decimal", sold: "date", seen: "datetime", used: "boolean" };
const columns = ["ean", "make", "zip", ...Object.entries(TYPED).map(([name, type]) => ({ name, type }))];
const read = await reader([...columns, { name: "doors", type: "integer" }]);
const CARS = [
  ["4006381333931", "Citroën <C4> & co", "02134", 1.234, "2024-03-04", "2024-03-04T09:30:00.000Z", true, 4],
  ["007", "two\nlines 🚗", "SW1A", 0.3, "1999-12-31", null, false, 5],
];

test.each(["libreoffice.xlsx", "xlsxwriter.xlsx", "xlsxwriter-inline-1904.xlsx"])("%s", async (name) => {
  expect(await read(file(name))).toMatchObject({ status: "SUCCEEDED", sheet: "Stock", rows: CARS });
});

test.each(["openpyxl.xlsx", "openpyxl-1904.xlsx", "openpyxl-iso.xlsx"])(
  "%s, which stores no results of formulas",
  async (name) => {
    expect(await read(file(name))).toMatchObject({ said: ["BAD_VALUE 2"], rows: [CARS[1]] });
    expect((await (await reader(columns))(file(name))).rows).toEqual(CARS.map((row) => row.slice(0, -1)));
  },
);

test.each(["xls", "ods"])("libreoffice.%s is refused as what it is", async (kind) => {
  expect((await read(file(`libreoffice.${kind}`))).error).toMatchObject({
    code: "NOT_CSV",
    text: expect.stringContaining(`(.${kind})`),
  });
});
