import { expect, test } from "vitest";
import { reader } from "../support/read.js";

const read = await reader([
  { name: "VIN", required: true },
  { name: "Mileage", type: "integer" },
  { name: "Price", type: "decimal" },
  { name: "Create Date", type: "date" },
]);
const BODY = "A1,81000,9500,2024-03-25\nB2,120500,4200,2024-03-26\n";
const map = (entries: [string, string | null][]) => ({
  mapping: entries.map(([source, column]) => ({ source, column })),
});

test("words for the columns in another order fail, and in the same order go by position", async () => {
  const { error } = await read(`Fahrgestell,Preis,Laufleistung,Angelegt\n${BODY}`);
  expect(error.code).toBe("UNKNOWN_HEADER");
  expect(error.text).toContain('{ source: "Preis", column: "Price" }, { source: "Laufleistung", column: "Mileage" }');
  expect(await read(`Fahrgestell,Laufleistung,Preis,Angelegt\n${BODY}`)).toMatchObject({
    rowCount: 2,
    said: ["UNKNOWN_HEADER 1"],
  });
});

test("values that fit each other's columns speak against position", async () => {
  const { error } = await read("Aa,Bb,Cc,Dd\nA1,2024-03-25,9.5,7\nB2,2024-03-26,4.25,8\nC3,2024-03-27,1.5,9\n");
  expect(error.code).toMatch(/UNKNOWN_HEADER|NO_VALID_ROWS/);
});

test("a file with no header is mapped by position", async () => {
  const { rows } = await read(
    BODY,
    map([
      ["cell 2", "Price"],
      ["cell 3", "Mileage"],
    ]),
  );
  expect(rows[0]).toEqual(["A1", 9500, 81000, "2024-03-25"]);
});

test("a mapping that cannot hold says why", async () => {
  const file = `VIN,Mileage,Preis,Create Date\n${BODY}`;
  expect((await read(file, map([["Preiss", "Price"]]))).error).toMatchObject({
    code: "BAD_MAPPING",
    text: expect.stringContaining("is 'Preis'"),
  });
  await expect(read(file, map([["Preis", "Prize"]]))).rejects.toThrow('Did you mean "Price"?');
  const twice = map([
    ["Preis", "Price"],
    ["Mileage", "price"],
  ]);
  await expect(read(file, twice)).rejects.toThrow("names the column 'Price' twice");
});

test.each([
  ["Milage", "Mileage"],
  ["Mlg", "Mileage"],
  ["Prix TTC", "Price"],
  ["Price (EUR)", "Price"],
])("%s is suggested for %s, and not applied", async (source, column) => {
  const { suggestions, rows } = await read(`VIN,${source},Colour\nA1,5,red\nB2,6,blue\n`);
  expect(suggestions).toMatchObject([{ position: 2, source, column }]);
  expect(rows[0]).toEqual(["A1", null, null, null]);
});

test("a name that is far off is not called the closest", async () => {
  const { error } = await read("Mileage,Price,Colour\n1,2,red\n");
  expect(error.text).toContain("It has 'Mileage', 'Price'");
  expect(error.text).not.toContain("closest");
});
