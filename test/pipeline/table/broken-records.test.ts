import { expect, test } from "vitest";
import { reader } from "../../support/read.js";

const read = await reader([{ name: "Id", type: "integer" }, "Model", { name: "Price", type: "decimal" }, "Note"]);
const HEADER = "Id,Model,Price,Note\n";
const GOOD = "8,Golf,7.5,as new\n9,Polo,3.5,one owner\n";

test.each([
  ["1,Accord\nSport,4.5,fine", [1, "Accord\nSport", 4.5, "fine"]],
  ["1,Accord\nSport\n\nLine,4.5,fine", [1, "Accord\nSport\n\nLine", 4.5, "fine"]],
  ["1,Accord,4.5,runs well\nbut is loud", [1, "Accord", 4.5, "runs well\nbut is loud"]],
  ["1,Accord\nSport,4.5,runs well\nbut is loud", [1, "Accord\nSport", 4.5, "runs well\nbut is loud"]],
])("%j is one record, wherever the chunks are cut", async (text, row) => {
  const filler = GOOD.repeat(1000);
  for (const size of [65_536, 7]) {
    const { rows, said } = await read(`${HEADER}${filler}${text}\n${GOOD}`, {}, [
      filler.length,
      ...Array(40).fill(size),
    ]);
    expect([rows.length, rows[2000], said]).toEqual([2003, row, ["RECORD_JOINED 2002"]]);
  }
});

test("with a bad value it is rejected whole, and neither half is a row", async () => {
  const wide = await reader([
    { name: "Id", type: "integer" },
    "Model",
    ...["A", "B", "C"].map((name) => ({ name, type: "integer" })),
  ]);
  const result = await wide("Id,Model,A,B,C\n1,Accord\nSport,lots,2,3\n2,Golf,1,2,3\n3,Polo,1,2,3\n");
  expect(result).toMatchObject({ rowCount: 2, rejectedCount: 1 });
});

test("two short records that add up to the width stay two", async () => {
  const { rowCount, said } = await read(`${HEADER}${GOOD}1,Accord\n2,Civic,4.5\n${GOOD}`);
  expect([rowCount, said]).toEqual([6, ["TOO_FEW_CELLS 4", "TOO_FEW_CELLS 5"]]);
});

test("a doubled delimiter does not shift the cells after it", async () => {
  const texts = await reader(["Id", "Model", "Price", "Note"]);
  const { rows, said } = await texts(`${HEADER}${"8,Golf,7.5,\n".repeat(6)}1,,Accord,4.5,\n9,Polo,3.5,\n`);
  expect([rows[6], said]).toEqual([["1", "Accord", "4.5", null], ["TOO_MANY_CELLS 8"]]);
});

test("a break in the first cell is joined where that cell is free text", async () => {
  const guests = await reader(["Name", { name: "Nights", type: "integer" }, "Room"]);
  const { rows, said } = await guests("Name,Nights,Room\nAnn Lee,2,A\nBo\nBerg,3,B\nCy Dunn,1,C\n");
  expect([rows[1], said]).toEqual([["Bo\nBerg", 3, "B"], ["RECORD_JOINED 3"]]);
});

test("a lone word joins the only cell that it can belong to, unless such lines head groups", async () => {
  const count = { name: "Nights", type: "integer" };
  const first = await reader(["Name", "Room", count]);
  expect((await first("Name,Room,Nights\nAda,A1,2\nBo\nBerg,B2,3\nCy,C3,1\n")).rows[1]).toEqual(["Bo\nBerg", "B2", 3]);
  expect((await first("Name,Room,Nights\nEast\nAda,A1,2\nBo,B2,3\nWest\nCy,C3,1\n")).rowCount).toBe(5);
  const last = await reader([count, "Room", "Town"]);
  const { rows } = await last("Nights,Room,Town\n2,A1,Leeds\n3,B2,Milton\nKeynes\n1,C3,York\n4,D4,Port\nTalbot\n");
  expect(rows.map((row) => row[2])).toEqual(["Leeds", "Milton\nKeynes", "York", "Port\nTalbot"]);
});

test.each(["PensAcme,4", "Pens,Acme,big,"])("the warning about %s says that cells may have shifted", async (line) => {
  const texts = await reader(["Item", "Make", "Count"]);
  const { messages } = await texts(`Item,Make,Count\nInk,Bolt,3\n${line}\nTape,Acme,2\n`);
  expect(messages).toMatchObject([{ line: 3, severity: "WARNING", text: expect.stringContaining("shifted") }]);
});
