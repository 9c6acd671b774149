import { expect, test } from "vitest";
import { reader } from "../../support/read.js";
import { initAndLoad } from "./init-and-load.js";

const lines = (...all: string[]) => all.map((line) => `${line}\n`).join("");
const NOTES = Array.from({ length: 25 }, (_, at) => `${at + 1}. These figures were rounded`);
const ofDelimiter = ({ remarks }) => remarks.filter((remark) => remark.includes("option delimiter"));

test("figures that may be one number or two are told, and the option settles it either way", async () => {
  const file = lines("Spring count", "785,622", "12,41", "3,7");
  expect(ofDelimiter(await initAndLoad(file))).toEqual([expect.stringContaining("within the numbers of one column")]);
  const [one, two] = [await initAndLoad(file, { delimiter: ";" }), await initAndLoad(file, { delimiter: "," })];
  expect([one.rows[0], two.rows[0]]).toEqual([[785.622], [785, 622]]);
  expect([one, two].flatMap(ofDelimiter)).toEqual([]);
});

test("a fraction that ends in 0 beside a shorter one is a second column", async () => {
  const result = await initAndLoad(lines("Our tally", "785,622", "12,400", "3,7"));
  expect([result.rows[1], ofDelimiter(result).length]).toEqual([[12, 400], 1]);
});

test.each([
  ["a name", ["Preis", "1,5", "2,25"]],
  ["a fraction that starts with 0", ["Our tally", "1,05", "2,25"]],
  ["a point between thousands", ["Our tally", "1.870,25", "2,25"]],
])("%s leaves no doubt of a column with decimal commas", async (_, file) => {
  expect(await initAndLoad(lines(...file))).toMatchObject({ columns: [file[0]], remarks: [], said: [] });
});

test("a layout of two columns takes such figures for two", async () => {
  const read = await reader(["Won", "Lost"].map((name) => ({ name, type: "integer" })));
  const { rows, said } = await read(lines("Our tally", "785,622", "12,41", "3,7"));
  expect([rows[0], said]).toEqual([[785, 622], ["TITLE_SKIPPED 1"]]);
});

test.each(["|", "^"])("a doubled %s between just two cells may enclose an empty one", async (mark) => {
  const file = lines("1||2", "3||4", "5||6").replaceAll("|", mark);
  expect(ofDelimiter(await initAndLoad(file))).toHaveLength(1);
  expect((await initAndLoad(file, { delimiter: mark })).rows[0]).toEqual([1, null, 2]);
  expect(ofDelimiter(await initAndLoad(lines("1||2||3", "4||5||6").replaceAll("|", mark)))).toEqual([]);
  expect((await initAndLoad(lines("Id||Count", "1||2", "3||4").replaceAll("|", mark))).said).toEqual([]);
});

test.each([
  [
    "a semicolon in every sentence",
    "\t",
    ["2024-03-22\tLate; sorry.", "2024-03-27\tFine; thanks.", "2024-03-11\tOk; go."],
  ],
  [
    "a space in a title and in every record",
    "\x01",
    ["Our stock", "3\x01Who knows\x018.25", "2\x01All well\x012.25", "7\x01Not yet\x016.25"],
  ],
  [
    "pairs above cells of two lines",
    "~|~",
    [
      "Owner~|~Ann Lee",
      "Limit~|~120.50",
      "Kind~|~Savings",
      ...[1, 2, 3].map((at) => `AB-${at}~|~"Two\nlines."~|~CD-${at}`),
      'AB-4~|~"Say ""no""."~|~CD-4',
    ],
  ],
])("%s makes no other delimiter", async (_, delimiter, file) => {
  expect(await initAndLoad(lines(...file))).toMatchObject({ delimiter, rejectedCount: 0 });
});

test("a tab in every record is told, if another delimiter was taken", async () => {
  const file = lines("db|4711|ref|A1|\tMVTF", "db|4712|ref|A2|\tMMME", "db|4713|ref|A3|\tMNKQ");
  expect(ofDelimiter(await initAndLoad(file))).toEqual([expect.stringContaining("'|' or by a tab")]);
  expect(ofDelimiter(await initAndLoad(lines("1,Tea\tbags,4", "2,Milk,5", "3,Rice,7")))).toEqual([]);
});

test("a first line is a record if another has most of its words", async () => {
  const file = lines(
    "Leeds;York;Who knows?;São Paulo;Bath",
    "Köln;Hull;All well.;Bath;São Paulo",
    "York;Bath;Not yet.;York;Leeds",
  );
  expect((await initAndLoad(file)).rowCount).toBe(3);
});

test("a doubtful header does not cost a short table the sparse records above it", async () => {
  const file = lines("Leeds,,", 'Total Wine,"It works, mostly.",', "Köln,Who knows?,Fine; thanks.");
  expect((await initAndLoad(file)).rowCount).toBe(3);
});

test("a first line that lacks a name is in doubt, and the option makes it the header", async () => {
  const towns = ["'t Zand", "Köln", "Bath", "'t Zand", "São Paulo", "York", "York"];
  const notes = ["It works.", "", "Who knows?", "Who knows?", "Fine; thanks.", "", "Who knows?"];
  const file = lines("Price (EUR),,Price (EUR)", ...towns.map((town, at) => `${town},2024-03-2${at},${notes[at]}`));
  expect((await initAndLoad(file)).remarks.join()).toContain("Nothing shows");
  expect((await initAndLoad(file, { header: true })).rowCount).toBe(7);
});

test("labels are a preamble above a table with only one full record", async () => {
  const file = lines("Account:^Current", "Printed:^Monday", "", "6602.25^", "4.25^", "6986.25^Late");
  expect(await initAndLoad(file)).toMatchObject({ rowCount: 3, said: ["TITLE_SKIPPED 1", "TITLE_SKIPPED 2"] });
});

test("padded notes under their heading are no table, however sparse the words above them", async () => {
  const file = lines("Leeds,", "Bath,late", "York,", "Hull,", ",", "Notes,", ...NOTES.map((note) => `${note},`));
  expect(await initAndLoad(file)).toMatchObject({ rowCount: 4, skippedCount: 26 });
});

test.each([3, 50, 5000])("a note is found under %i records that are all as sparse as it is", async (length) => {
  const records = Array.from({ length }, (_, at) => `;${at}`);
  const { rowCount, said } = await initAndLoad(lines(...records, ";", "Source: our own count;"));
  expect([rowCount, said]).toEqual([length, [`FOOTER_SKIPPED ${length + 2}`]]);
});

test("the last group of a padded list is no footer", async () => {
  const file = lines("Name,Day,Count,Note", "Tea,,,", "Milk,,,", "Rice,,,", ",,,", "Soap,,,", "Tape,,,");
  expect(await initAndLoad(file)).toMatchObject({ rowCount: 5, said: [] });
});

test.each(["Oslo,closed,closed", "1,no signal,off"])("%s may be a record that lacks its figures", async (first) => {
  const keys = /^\d/.test(first) ? ["2", "3", "4"] : ["Bergen", "Leeds", "York"];
  const file = lines(first, ...keys.map((key, at) => `${key},3.${at},1.${at}`));
  expect((await initAndLoad(file)).remarks.join()).toContain("--no-header");
  expect(await initAndLoad(file, { header: false })).toMatchObject({ rowCount: 4, remarks: [] });
});

test.each(["Town,Regen,Regen", "Gemeinde,2018,2019", "Gemeinde,Regen,Wind"])("%s is a sure header", async (first) => {
  const file = lines(first, "Bergen,3.5,1.5", "Leeds,2.5,1.25", "York,4.5,0.5");
  expect(await initAndLoad(file)).toMatchObject({ rowCount: 3, remarks: [] });
});

test.each([
  [",Land,Weight", "have 4 cells and the header 3"],
  ["Land,Weight", "have 4 cells and the header 2"],
])("the header %s lacks a name somewhere, and that is told", async (header, remark) => {
  const result = await initAndLoad(lines(header, "1,Peru,7,20.5", "2,Chad,8,31.5", "3,Fiji,7,12.5"));
  expect([result.rows[0], result.remarks.join()]).toEqual([[1, "Peru", 7, 20.5], expect.stringContaining(remark)]);
});

test("a line of labels with their values is a title above the header, and a header above the records", async () => {
  const records = ["2024-01-15,1.5,-3", "2024-01-16,2.5,-4", "2024-01-17,0.5,-2"];
  const titled = await initAndLoad(lines("Station: Oslo,Lat: 59.9,Lon=10.7", "Date,High,Low", ...records));
  expect(titled).toMatchObject({ columns: ["Date", "High", "Low"], rowCount: 3 });
  for (const start of [["Day: local,Depth: 10,Depth: 20"], ["Day: local,Air: high,Air: low", "date,degC,degC"]])
    expect(await initAndLoad(lines(...start, ...records)), start[0]).toMatchObject({ headerLine: 1, rowCount: 3 });
});
