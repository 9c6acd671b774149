import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { initAndLoad } from "../../cli/init/init-and-load.js";
import { reader } from "../../support/read.js";
import { parts, rows, stored, workbook, zip } from "../workbooks.js";

const COLUMNS = ["vin", "make", { name: "km", type: "integer" }];
const read = await reader(COLUMNS);
const HEADER = ["vin", "make", "km"];
const cars = (vin: string) => rows(HEADER, [vin, "Ford", 5]);
const NOTES = rows(["Sent by the night job"]);

describe("which sheet is read", () => {
  test("the only visible one with cells", async () => {
    const file = workbook({ Empty: "", Old: cars("a"), Stock: cars("b") }, { hidden: ["Old"] });
    expect(await read(file)).toMatchObject({ sheet: "Stock", sheets: ["Empty", "Stock"], said: [] });
    expect((await read(file, { sheet: "old" })).rows).toEqual([["a", "Ford", 5]]);
  });

  test("or else the only one whose header fits", async () => {
    const file = workbook({ Notes: NOTES, Makes: rows(["make", "count"], ["Ford", 1]), Stock: cars("a") });
    expect(await read(file)).toMatchObject({ sheet: "Stock", said: ["SHEET_CHOSEN"] });
  });

  test("only init takes the one table among notes, and names it if an import would not find it", async () => {
    const file = workbook({ Notes: NOTES, Stock: rows(["a", "Ford", 5], ["b", "Kia", 6]) });
    expect((await read(file)).error.code).toBe("AMBIGUOUS_SHEET");
    expect(await initAndLoad(file)).toMatchObject({ rowCount: 2, text: expect.stringContaining("sheet: Stock") });
    const headed = await initAndLoad(workbook({ Notes: NOTES, Stock: cars("a", "b") }));
    expect([headed.sheet, headed.text.includes("sheet: Stock")]).toEqual(["Stock", false]);
  });

  test("two that fit are listed, and the provider or the option settles it", async () => {
    const file = workbook({ North: cars("a"), 2024: cars("b") });
    const { error, sheets } = await read(file);
    expect(error).toMatchObject({ code: "AMBIGUOUS_SHEET", text: expect.stringMatching(/2024.*North/) });
    expect(sheets).toEqual(["2024", "North"]);
    expect((await (await reader(COLUMNS, { sheet: 2024 }))(file)).rows[0][0]).toBe("b");
    expect((await read(file, { sheet: "South" })).error).toMatchObject({
      code: "UNKNOWN_SHEET",
      text: expect.stringContaining("North"),
    });
  });

  test("a chart is no sheet", async () => {
    const members = parts({ Chart: NOTES, Stock: cars("a") });
    members["xl/_rels/workbook.xml.rels"] = members["xl/_rels/workbook.xml.rels"].replace(
      '/worksheet"',
      '/chartsheet"',
    );
    expect(await read(zip(members))).toMatchObject({ sheets: ["Stock"], said: [] });
  });

  test("a workbook with no cells is an empty file", async () => {
    expect((await read(workbook(""))).error.code).toBe("EMPTY_FILE");
  });
});

describe("the table in a sheet", () => {
  test("need not start at A1, and messages name its cells", async () => {
    const sheet = rows(
      ["Stock list"],
      [],
      [null, null, ...HEADER],
      [null, null, "a", "Ford", 5],
      [null, null, "b", "Kia", "lots"],
    );
    const { rows: found, headerLine, messages } = await read(workbook(sheet));
    expect([found, headerLine]).toEqual([[["a", "Ford", 5]], 3]);
    expect(messages.at(-1)).toMatchObject({ code: "BAD_VALUE", line: 5, cell: "E5" });
  });

  test("empty cells at the end of a row are not a ragged record, but a cell past the table is", async () => {
    const blank = { xml: ' s="0"/>' };
    expect(
      await read(workbook(rows(HEADER, ["a", "Kia"], ["b", "Ford", 5, blank, blank], ["c", "Kia", 1]))),
    ).toMatchObject({ rowCount: 3, said: [] });
    expect((await read(workbook(rows(HEADER, ["a", "Kia", 1], ["b", "Ford", 5, "x"], ["c", "Kia", 1])))).said).toEqual([
      "TOO_MANY_CELLS 3",
    ]);
  });

  test("with no header, cells go by the layout, even if its last column is empty throughout", async () => {
    expect((await read(workbook(rows(["a1", "Ford"], ["b2", "Kia"])))).rows).toEqual([
      ["a1", "Ford", null],
      ["b2", "Kia", null],
    ]);
  });

  test("hidden rows are loaded, and they and merged cells get a warning", async () => {
    const sheet = rows(HEADER, ["a", "Ford", 5], ["b", null, 6]).replace('<row r="3"', '$& hidden="1"');
    const after = '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>';
    expect(await read(workbook(sheet, { after }))).toMatchObject({
      rowCount: 2,
      said: ["HIDDEN_ROWS 3", "MERGED_CELLS 2"],
    });
  });

  test("a workbook is known however its bytes arrive", async () => {
    expect((await read(workbook(cars("a")), {}, [1, 3])).rowCount).toBe(1);
    expect((await read(gzipSync(workbook(cars("a"))))).rowCount).toBe(1);
  });
});

describe("what is refused", () => {
  const SHEET = "xl/worksheets/sheet0.xml";
  const plain = parts(cars("a"));
  const changed = (change: (xml: string) => string) => zip({ ...plain, [SHEET]: change(plain[SHEET]) });
  const compound = (stream: string) =>
    Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), Buffer.alloc(1016), Buffer.from(stream, "utf16le")]);

  test.each([
    [".xls)", compound("Workbook")],
    ["password", compound("EncryptedPackage")],
    [".xlsb", zip({ "_rels/.rels": "", "xl/workbook.bin": "" })],
    [".ods", zip({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "" })],
  ])("%s, with what to save instead", async (kind, file) => {
    const { error } = await read(file);
    expect(error).toMatchObject({ code: "NOT_CSV", text: expect.stringContaining(kind) });
    expect(error.text).toMatch(/save .*\.xlsx/i);
  });

  test.each([
    ["cut short", workbook(cars("a")).subarray(0, -30)],
    ["CRC", zip({ ...plain, [SHEET]: { data: plain[SHEET], crc: 1 } })],
    ["never expanded", changed((xml) => `<!DOCTYPE w [<!ENTITY e "Kia">]>${xml.replace("Ford", "&e;")}`)],
    ["never expanded", changed((xml) => xml.replace("Ford", "&e;"))],
    ["well-formed", changed((xml) => xml.replace("</sheetData></worksheet>", ""))],
    ["comes after", changed((xml) => xml.replace('<row r="2"', '<row r="1"'))],
    ["which it lacks", workbook(rows(HEADER, [stored(3, 't="s"')]))],
  ])("a damaged workbook: %s", async (cause, file) => {
    expect((await read(file)).error).toMatchObject({ code: "BAD_ARCHIVE", text: expect.stringContaining(cause) });
  });

  const long = { strings: [`<t>${"x".repeat(2000)}</t>`] };
  test.each([
    [{ sharedStrings: "1 KB" }, workbook(cars("a"), long)],
    [{ recordSize: "1 KB" }, workbook(rows(HEADER, [stored(0, 't="s"')]), long)],
    [{ columns: 5 }, workbook(cars("a").replace('r="C2"', 'r="XFD2"'))],
    // One string that many cells refer to counts each time.
    [{ fileSize: "100 KB" }, workbook(rows(HEADER, ...Array(100).fill([stored(0, 't="s"')])), long)],
  ])("a workbook past the limit %j", async (limits, file) => {
    const { error } = await (await reader(COLUMNS, {}, { limits }))(file);
    expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", text: expect.stringContaining(Object.keys(limits)[0]) });
  });
});

test("a provider's aliases show which sheet is meant, and its cells go by name when one is renamed", async () => {
  const german = await reader(COLUMNS, { aliases: { vin: ["Nummer"], make: ["Marke"], km: ["Stand"] } });
  const file = workbook({ Notes: NOTES, Bestand: rows(["Marke", "Tacho", "Nummer"], ["Ford", 5, "a"]) });
  expect(await german(file)).toMatchObject({ sheet: "Bestand", rows: [["a", "Ford", null]] });
});
