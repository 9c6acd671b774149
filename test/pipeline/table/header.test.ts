import { expect, test } from "vitest";
import { reader } from "../../support/read.js";

const read = await reader(["Item", "Make", { name: "Count", type: "integer" }, { name: "Amount", type: "decimal" }]);
const HEADER = "Item,Make,Count,Amount\n";
const BODY = "Pens,Acme,2,4.5\nInk,Bolt,3,13\n";
const ROWS = [
  ["Pens", "Acme", 2, 4.5],
  ["Ink", "Bolt", 3, 13],
];

test.each([
  "ItemMake,Count,Amount",
  "Item,,Make,Count,Amount",
  ",Item,Make,Count,Amount",
  "Item,Ma,ke,Count,Amount",
  "Item Make Count Amount",
])("the header %s is mended", async (header) => {
  expect(await read(`${header}\n${BODY}`)).toMatchObject({ rows: ROWS, said: ["HEADER_MENDED 1"] });
});

test("under a header of one cell fewer, the first cell is the row's name, if the others then fit", async () => {
  expect(await read(`${HEADER}1,Pens,Acme,2,4.5\n2,Ink,Bolt,3,13\n`)).toMatchObject({
    rows: ROWS,
    droppedColumns: ["cell 1"],
    said: ["ROW_NAMES 1", "DROPPED_COLUMNS"],
  });
  const { error } = await read(`${HEADER}Pens,Acme,2,4.5,red\nInk,Bolt,3,13,blue\n`);
  expect(error).toMatchObject({ code: "LAYOUT_MISMATCH", text: expect.stringContaining("raggedRows") });
});

test.each([",,pcs,EUR", "Artikel,Marke,Anzahl,Betrag", ",,,(net)"])("%s under the header is skipped", async (line) => {
  const file = `${HEADER}${line}\n${BODY}`;
  expect(await read(file)).toMatchObject({ rows: ROWS, said: ["UNITS_SKIPPED 2"], status: "WARNED" });
  expect(await read(file, { unitLines: 1 })).toMatchObject({ rows: ROWS, status: "SUCCEEDED" });
  expect((await read(file, { unitLines: 0 })).rejectedCount).toBe(1);
});

test.each(["Tape,Acme,lots,2", "Tape,Acme,lots,", "Tape,Acme,lots,cheap"])("%s is a bad record", async (line) => {
  expect(await read(`${HEADER}${line}\n${BODY}`)).toMatchObject({ rows: ROWS, rejectedCount: 1 });
});

test("a record may hold the names of some columns", async () => {
  expect(await read(`${HEADER}${BODY}Make,Item,,\nItem,Make,1,2\n${BODY}`)).toMatchObject({ rowCount: 6, said: [] });
});

test("a title above a file with no header is skipped, and a short first record is not", async () => {
  expect(await read(`Stock in March\n${BODY}`)).toMatchObject({ rows: ROWS, said: ["TITLE_SKIPPED 1"] });
  expect(await read(`Škoda,,,\n${BODY.toLowerCase()}`)).toMatchObject({ rowCount: 3, said: [] });
  expect(await read(`Tape,Acme\n${BODY}`)).toMatchObject({ rowCount: 3, said: ["TOO_FEW_CELLS 1"] });
});

test("words above figures are a header even where no cell fits by position", async () => {
  const result = await read("Menge;Betrag;Artikel;Marke\n2;4,5;Pens;Acme\n3;13;Ink;Bolt\n");
  expect(result.error.code).toBe("UNKNOWN_HEADER");
  expect(result.suggestions.map(({ column }) => column)).toEqual(["Count", "Amount", "Item", "Make"]);
});

test("a unit that reads as an amount does not make its line a record", async () => {
  const lands = await reader(["Land", { name: "People", type: "decimal" }, { name: "Income", type: "integer" }]);
  const file = "Land,People,Income\n,1000s,2015 US$\nA,5.5,120\nB,6.5,140\n";
  expect(await lands(file)).toMatchObject({ rowCount: 2, said: ["UNITS_SKIPPED 2"] });
});

test.each([
  ["names of types", "string,string,string"],
  ["a sentence", "Taken from the list of last spring,,"],
])("a line of %s under the header is skipped, though every column is text", async (_, line) => {
  const people = await reader(["Name", "Town", "Role"]);
  const file = `Name,Town,Role\n${line}\nAnn,Leeds,admin\nBob,York,user\nCy,Bath,user\n`;
  expect(await people(file)).toMatchObject({ rowCount: 3, said: ["UNITS_SKIPPED 2"] });
  expect(await people(file, { unitLines: 0 })).toMatchObject({ rowCount: 4, said: [] });
});

test("units above figures are skipped, though every column is text", async () => {
  const texts = await reader(["Item", "Make", "Count", "Amount"]);
  const file = `${HEADER},,pcs,EUR\n${BODY}`;
  expect(await texts(file)).toMatchObject({ rowCount: 2, said: ["UNITS_SKIPPED 2"] });
  expect(await texts(file, { unitLines: 0 })).toMatchObject({ rowCount: 3, said: [] });
  for (const record of [",,(2),$4", ",M,,", "Tape,,pcs,"])
    expect(await texts(`${HEADER}${record}\n${BODY}`), record).toMatchObject({ rowCount: 3, said: [] });
});

test.each([
  "string,text,date\nint,real,text\ntext,int,int\n",
  "date,Date,Date\nsave,Save,Sauver\nopen,Open,Ouvrir\n",
  "The Bank of New York Mellon Trust Company,,\nAcme,Leeds,seller\nBolt,York,buyer\n",
  "Smith and Sons,,\nAcme Tools,Leeds,seller\nBolt,York,buyer\n",
])("a first record that is like the others is kept: %j", async (records) => {
  const people = await reader(["Name", "Town", "Role"]);
  expect(await people(`Name,Town,Role\n${records}`)).toMatchObject({ rowCount: 3, said: [] });
});

test("opening records that fill two cells are no preamble", async () => {
  const file = `Ann Lee,none yet,,\nBob Ray,4711,,\n${BODY}${BODY}`;
  expect(await read(file)).toMatchObject({ rowCount: 6, said: [] });
});
