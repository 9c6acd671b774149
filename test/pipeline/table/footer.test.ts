import { expect, test } from "vitest";
import { reader } from "../../support/read.js";
import { startServer } from "../../support/server.js";

const COLUMNS = ["Item", { name: "Count", type: "integer" }, { name: "Amount", type: "decimal" }];
const read = await reader(COLUMNS);
const TABLE = "Item,Count,Amount\nPens,2,4.5\nInk,3,13\nPaper,4,12.5\n";

test.each([
  "Total,9,30.00",
  "Summe,9,30",
  "TOTAL:,,30",
  "Total stationery,9,30",
  "Total,9,10",
  ",9,30.00",
  "Итого,9,30",
  "All goods,9,30",
  "Average,3,10.00",
  "Source: our own count",
  "Generated on 1 May 2024,,",
])("%s is a footer", async (line) => {
  expect(await read(`${TABLE}${line}\n`)).toMatchObject({ rowCount: 3, said: ["FOOTER_SKIPPED 5"] });
});

test.each([
  "Total Wine,4,12.50",
  "Total,4,12.50",
  ",4,12.50",
  "Tape,,",
  "Summer hats,9,31",
  "One Hundred Years of Solitude in Large Print,,",
  "New Balance,2,",
  "\nClosing balance,2,7",
])("%s is a row", async (line) => {
  expect(await read(`${TABLE}${line}\n`)).toMatchObject({ rowCount: 4, said: [] });
});

test("a sparse last record that is like those above is a row", async () => {
  const wide = await reader([{ name: "Id", type: "integer" }, "a", "b", "c", "d"]);
  expect(await wide("Id,a,b,c,d\n1,w,x,y,z\n2,w,x,y,z\n3,,,,\n4,,,,\n")).toMatchObject({ rowCount: 4, said: [] });
});

test("subtotals between groups are skipped, in either decimal mark", async () => {
  const file = `${TABLE}Subtotal,9,30.00\nTape,1,2.00\nGlue,2,3.25\nOffice Total,3,5.25\nGrand total,12,35.25\n`;
  for (const text of [file, file.replaceAll(",", ";").replaceAll(".", ",")])
    expect(await read(text)).toMatchObject({ rowCount: 5, said: [5, 8, 9].map((line) => `FOOTER_SKIPPED ${line}`) });
});

test("footerLines takes the place of the guess", async () => {
  const file = `${TABLE}Total,9,30\n`;
  expect(await read(file, { footerLines: 0 })).toMatchObject({ rowCount: 4, said: [] });
  expect(await read(file, { footerLines: 2, maxRejected: 0 })).toMatchObject({ rowCount: 2, status: "SUCCEEDED" });
});

test("under all or nothing, a skipped record that could be a row fails the import", async () => {
  const wide = await reader(["Shop", "Town", "Owner", { name: "Staff", type: "integer" }]);
  const file = "Shop,Town,Owner,Staff\nAcme,Leeds,Ann,4\nBolt,York,Bob,5\n";
  const { status, messages } = await wide(`${file}Total Wine,,,\n`, { maxRejected: 0 });
  expect([status, messages[0].code, messages[0].line]).toEqual(["FAILED", "FOOTER_SKIPPED", 4]);
  expect(messages[0].text).toContain("footerLines");
  expect((await wide(`${file}Source: our own count\n`, { maxRejected: 0 })).status).toBe("WARNED");
});

test("totals and rulers are found far down a large file too", async () => {
  const server = await startServer({ datasets: { things: { columns: COLUMNS } } });
  const group = "Pens and pencils,2,4.5\n".repeat(6000);
  const file = `Item,Count,Amount\n${group}---,---,---\n${group}Total,24000,54000\n${group}Total,2,4.5\n${group},48002,108004.5\n`;
  const { rowCount, messages } = await server.upload(file);
  expect([rowCount, messages.nodes.map(({ line }) => line)]).toEqual([24_001, [6002, 12_003, 24_005]]);
});

test.each([
  ["no label", ",9,30", ",3,5.25"],
  ["no label, and a grand total", ",9,30", ",3,5.25\n,12,35.25"],
])("subtotals with %s are skipped", async (_, first, rest) => {
  const { rows, summary } = await read(`${TABLE}${first}\nTape,1,2.00\nGlue,2,3.25\n${rest}\n`);
  expect(rows.map(([item]) => item)).toEqual(["Pens", "Ink", "Paper", "Tape", "Glue"]);
  expect(summary.map(({ code }) => code)).toEqual(["FOOTER_SKIPPED"]);
});

test.each(["", "Total"])("a subtotal may have its group's name, and then %j", async (label) => {
  const shops = await reader(["Region", "Shop", { name: "Sales", type: "decimal" }]);
  const file = `Region,Shop,Sales\nN,Leeds,10.5\nN,York,20.25\nN,${label},30.75\nS,Bath,5\nS,Rye,7\nS,${label},12\n`;
  expect(await shops(file)).toMatchObject({ rowCount: 4, said: ["FOOTER_SKIPPED 4", "FOOTER_SKIPPED 7"] });
});

test("small figures that add up are told but kept, and ids that do are no sum", async () => {
  const small = "Item,Count,Amount\nPens,5,\nInk,7,\n,12,\nTape,1,\nGlue,2,\n";
  expect(await read(small)).toMatchObject({ rowCount: 5, said: ["POSSIBLE_TOTAL 4"] });
  const named = await reader([{ name: "Id", type: "integer" }, "Name"]);
  expect(await named("Id,Name\n100,Ann\n200,Bob\n300,\n400,Di\n")).toMatchObject({ rowCount: 4, said: [] });
});

test("a total above its records is kept, and is told", async () => {
  const file = TABLE.replace("\n", "\nTotal,9,30\n");
  expect(await read(file)).toMatchObject({ rowCount: 4, said: ["POSSIBLE_TOTAL 2"] });
  expect((await read(file, { footerLines: 0 })).said).toEqual([]);
  expect((await read(file.replace("9,30", "2,8"))).said).toEqual([]);
});

test("a rate says nothing against a total, and another figure that is no sum leaves a doubt", async () => {
  const pages = await reader(["Page", { name: "Views", type: "integer" }, "Rate"]);
  const file = "Page,Views,Rate\nHome,1204,45.1%\nAbout,310,60.5%\nHelp,98,71.4%\n,1612,49.5%\n";
  expect(await pages(file)).toMatchObject({ rowCount: 3, said: ["FOOTER_SKIPPED 5"] });
  expect(await pages(file.replaceAll("%", ""))).toMatchObject({ rowCount: 4, said: ["POSSIBLE_TOTAL 5"] });
});

test("a footer is found under records that are mostly empty themselves", async () => {
  const sparse = await reader(["Day", "Text", "a", "b", "c", "d", "e", "Amount"]);
  const records = [13, 14, 15].map((day) => `2024-03-${day},Bakery,,,,,,4.5\n`).join("");
  const file = `Day,Text,a,b,c,d,e,Amount\n${records}`;
  expect(await sparse(file)).toMatchObject({ rowCount: 3, said: [] });
  expect((await sparse(`${file}\nApproved by,the board,,,,,,\n`)).said).toEqual(["FOOTER_SKIPPED 6"]);
  expect(await sparse(`${file}\nThis is for your own use,,,,,,,\n`)).toMatchObject({
    rowCount: 3,
    said: ["FOOTER_SKIPPED 6"],
  });
});

test.each([
  ["a blank line", "\nNotes,,\n", ",,"],
  ["their lack of delimiters", "Caveats:\n", ""],
])("a page of notes is a footer, if %s sets them off", async (_, start, padding) => {
  const notes = Array.from(
    { length: 60 },
    (_, at) => `${at % 2 ? "Office" : "The figures of last year were revised"}${padding}\n`,
  );
  expect(await read(TABLE + start + notes.join(""))).toMatchObject({ rowCount: 3, skippedCount: 61 });
});

test("a long run of sparse records that nothing sets off is data", async () => {
  expect(await read(TABLE + "Tape,,\n".repeat(60))).toMatchObject({ rowCount: 63, said: [] });
});

test("a closing balance is skipped after a blank line, and told without one", async () => {
  const bank = await reader([{ name: "Day", type: "date" }, "Text", { name: "Amount", type: "decimal" }, "Sum"]);
  const file = "Day,Text,Amount,Sum\n2024-03-13,Bakery,-4.5,95.5\n2024-03-14,Works,100,195.5\n";
  for (const label of ["Closing balance", "Endsaldo"]) {
    const line = `2024-03-31,${label},,195.5\n`;
    expect(await bank(`${file}\n${line}`)).toMatchObject({ rowCount: 2, said: ["FOOTER_SKIPPED 5"] });
    expect(await bank(file + line)).toMatchObject({ rowCount: 3, said: ["POSSIBLE_TOTAL 4"] });
  }
  expect(await bank(`${file}2024-03-15,New Balance,-80,115.5\n`)).toMatchObject({ rowCount: 3, said: [] });
});

test("the header of a second table is told where no type rejects it", async () => {
  const texts = await reader(["Item", "Count", "Amount"]);
  const file = `${TABLE}\nShop,Town,Staff\nAcme,Leeds,4\n`;
  expect(await texts(file)).toMatchObject({ rowCount: 5, said: ["SECOND_TABLE 6"] });
  expect(await texts(file, { footerLines: 0 })).toMatchObject({ rowCount: 5, said: [] });
  expect(await texts(file, { footerLines: 2 })).toMatchObject({ rowCount: 3, status: "SUCCEEDED" });
  expect((await read(file)).said).not.toContain("SECOND_TABLE 6");
  for (const line of ["Tape,Custom,Unlimited", "\nTape,unknown,unknown", "\nTape,few,2"])
    expect((await texts(`${TABLE}${line}\nGlue,1,2\n`)).said).toEqual([]);
});
