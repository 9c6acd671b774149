import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { reader } from "../support/read.js";
import { rows, workbook, zip } from "./workbooks.js";

const COLUMNS = ["vin", "make", { name: "km", type: "integer" }];
const read = await reader(COLUMNS);
const csv = (vin: string) => `vin,make,km\n${vin},Ford,5\n`;

test("members are read in sorted order, each in its own way, and messages name them", async () => {
  const {
    rows: found,
    files,
    messages,
  } = await read(
    zip({
      "c.xlsx": workbook(rows(["vin", "make", "km"], ["c", "Kia", 1], ["d", "Kia", "lots"])),
      "../b.txt": { data: "km;vin;make\n2;b;Fiat\n", method: 0 },
      "aé.csv": csv("a"),
    }),
  );
  expect(found.map(([vin]) => vin)).toEqual(["b", "a", "c"]);
  expect(files.map(({ name }) => name)).toEqual(["../b.txt", "aé.csv", "c.xlsx"]);
  expect(messages).toMatchObject([{ code: "BAD_VALUE", file: "c.xlsx", cell: "C3" }]);
});

test("what systems leave beside files is ignored, and what is no table is skipped with a warning", async () => {
  const { rowCount, messages } = await read(
    zip({
      "__MACOSX/._a.csv": "\0\x05",
      "night/": "",
      "night/.DS_Store": "\0",
      "night/a.csv": csv("a"),
      "license-plates.txt": csv("b"),
      README: "Hello, all\nThese are the cars, as agreed\n",
      "terms.pdf": "%PDF-1.7",
      "letter.txt": "Dear all,\nthe stock is attached.\n\nRegards\n",
    }),
  );
  expect(rowCount).toBe(2);
  expect(messages.map(({ severity, code, file }) => `${severity} ${code} ${file}`)).toEqual(
    ["README", "letter.txt", "terms.pdf"].map((name) => `WARNING MEMBER_SKIPPED ${name}`),
  );
});

test.each([
  ["'b.csv' in the archive is damaged: its CRC", { data: csv("b"), crc: 1 }],
  ["'b.csv' in the archive is damaged: it is longer", { data: csv("b"), size: 5 }],
  ["'b.csv' in the archive is encrypted", { data: csv("b"), flags: 1 }],
  ["'b.csv' in the archive is packed with bzip2", { data: csv("b"), method: 12 }],
  ["inside an archive", zip({ "c.csv": csv("c") })],
  ["inside an archive", gzipSync(csv("c"))],
])("%s, and no row is written", async (text, member) => {
  expect(await read(zip({ "a.csv": csv("a"), "b.csv": member }))).toMatchObject({
    error: { code: "BAD_ARCHIVE", text: expect.stringContaining(text) },
    rows: [],
  });
});

test("a cut anywhere fails, and a changed byte anywhere fails or changes nothing", async () => {
  const file = zip({ "a.csv": csv("a"), "b.csv": csv("b") });
  for (let at = 4; at < file.length; at += 3) {
    expect((await read(file.subarray(0, at))).error.code).toBe("BAD_ARCHIVE");
    const { error, rowCount } = await read(Buffer.from(file).fill(file[at] ^ 3, at, at + 1));
    if (!error) expect([at, rowCount]).toEqual([at, 2]);
  }
});

test("a table that cannot be read is not skipped, and an archive with no table fails", async () => {
  const old = Buffer.from("d0cf11e0a1b11ae1", "hex");
  expect((await read(zip({ "a.csv": csv("a"), "b.xls": old }))).error).toMatchObject({
    code: "NOT_CSV",
    file: "b.xls",
  });
  expect((await read(zip({ "terms.pdf": "%PDF-1.7" }))).error.text).toContain("only 'terms.pdf'");
  expect((await read(zip({}))).error.code).toBe("NOT_CSV");
});

test.each([
  [{ archiveMembers: 1 }, { "a.csv": csv("a"), "b.csv": csv("b") }],
  [{ fileSize: "10 KB" }, { "a.csv": csv("a".repeat(6000)), "b.csv": csv("b".repeat(6000)) }],
  [{ fileSize: "10 KB" }, { "a.xlsx": workbook(rows(["a".repeat(20_000)])) }],
])("an archive past the limit %j is refused before a row is read", async (limits, members) => {
  expect(await (await reader(COLUMNS, {}, { limits }))(zip(members))).toMatchObject({
    error: { code: "LIMIT_EXCEEDED", text: expect.stringContaining(Object.keys(limits)[0]) },
    rows: [],
  });
});
