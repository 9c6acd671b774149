import { expect, test } from "vitest";
import { parseSettings } from "../../../src/settings/load.js";
import { readerOf } from "../../support/read.js";
import { initAndLoad } from "./init-and-load.js";

const lines = (...all: string[]) => `${all.join("\n")}\n`;
const DAYS = [13, 14, 15, 16, 17].map((day) => `2024-01-${day},${day - 9}.50`);

test.each([
  ["no name", ",Day,Amount\nx1,2024-03-25,4.5\nx2,2024-03-26,7.25\n", ["Column 1", "Day", "Amount"]],
  ["a name twice", "Id,Phone,Phone\nx,home,work\ny,cell,desk\n", ["Id", "Phone", "Phone 2"]],
  ["no name, at the end and seldom filled", "id,name,\n1,Ann,\n2,Bob,late\n3,Cy,\n", ["id", "name", "Column 3"]],
  ["no cell in the header", "kind,n\na,1,x\na,2,y\nb,3,z\n", ["kind", "n", "Column 3"]],
  [
    "the rows' names",
    '"mpg" "cyl"\n"Fiat 128" 32.4 4\n"Volvo 142E" 21.4 4\n"Valiant" 18.1 6\n',
    ["Column 1", "mpg", "cyl"],
  ],
  ["a control character in its name", 'Id,"Net\x0bweight"\nx,4.5\ny,7.25\n', ["Id", "Net weight"]],
  ["a long name", `Id,${"why ".repeat(80)}\nx,4.5\ny,7.25\n`, ["Id", "why ".repeat(30).trim()]],
])("a column with %s is kept", async (_, file, columns) => {
  const result = await initAndLoad(file);
  expect(result).toMatchObject({ columns, headerLine: 1, droppedColumns: [], status: "SUCCEEDED" });
  expect(result.rows.some((row) => row.at(-1) !== null)).toBe(true);
});

test("a foreign byte in a name does not keep the file from loading", async () => {
  const file = Buffer.from("Id,Gr\xf6\xdfe,Town\nx,4,K\xc3\xb6ln\ny,7,M\xc3\xbcnster\nz,8,D\xc3\xbcren\n", "latin1");
  expect((await initAndLoad(file)).rows[0]).toEqual(["x", 4, "Köln"]);
});

test("trailing delimiters make no column, and no warning", async () => {
  for (const header of ["a,b", "a,b,"])
    expect(await initAndLoad(lines(header, "1,2,", "3,4,"))).toMatchObject({ columns: ["a", "b"], said: [] });
});

test.each([
  ["codes", lines("AT,Austria", "BE,Belgium", "CH,Switzerland", "DK,Denmark", "ES,Spain"), 5],
  ["figures", lines("1,plum,\\N", "2,pear,7", "3,fig,9"), 3],
  ["repeated values", lines("A1,OK,North", "A2,OK,South", "A3,OK,North"), 3],
  ["phrases", lines("Go.\tVa !", "Hi.\tSalut !", "Run!\tCours !", "Run!\tCourez !", "Go.\tVa !"), 5],
  ["one line", lines("7,plum,2024-03-25"), 1],
  ["times", lines("2024-01-01 10:00:00", "2024-01-01 11:00:00", "2024-01-01 12:00:00"), 3],
  ["a word for a missing figure", lines("Ann,unknown,Leeds", "Bob,34,York", "Cat,51,Hull", "Dan,28,Bath"), 4],
  [
    "paths",
    lines("Root;;img/cat/root", "Tools;1;img/cat/1/tools", "Saws;1/2;img/cat/2/saws", "Bits;1/2;img/cat/2/bits"),
    4,
  ],
  ["words that come again", lines("Boiler,offline", "Hall,19.5", "Boiler,offline", "Hall,19.7"), 4],
  [
    "a sparse first record",
    lines("2024-01-12,Opening balance,,", ...DAYS.map((day) => `${day.replace(",", ",Tea,")},9`)),
    6,
  ],
  ["colours", lines("#ff0000,red", "#00ff00,green", "#0000ff,blue"), 3],
])("a file of %s has no header", async (_, file, rowCount) => {
  const result = await initAndLoad(file);
  expect(result).toMatchObject({ rowCount, said: [] });
  expect(result.text).toContain("header: false");
});

test("where nothing tells a header from a record, the settings say so", async () => {
  const { text, remarks, rowCount } = await initAndLoad(lines("Plum,Tree", "Fig,Shrub", "Kiwi,Vine", "Sloe,Bush"));
  expect(remarks).toEqual([expect.stringMatching(/^Nothing shows.*--header/)]);
  expect([text.includes(`# ${remarks[0]}`), rowCount]).toEqual([true, 4]);
});

test.each([
  ["years", lines("district,2018,2019", "North,0.52,0.61", "South,0.47,0.44", "East,0.39,0.5"), 1, 3],
  ["years of the figures' size", lines("land,1990,2000,2010", "Peru,73,900,2900", "Chad,1500,2400,80"), 1, 2],
  ["groups above years", lines(",Men,,Women,", "Region,2019,2020,2019,2020", "North,5,6,7,9", "South,8,3,4,2"), 2, 2],
  ["years below it", lines("Site,Rain,Sun", ",2021,2022", "Kew,610,1500", "Ayr,990,1300"), 1, 2],
  ["days", lines("Land,1/22/20,1/23/20", "Peru,0,1", "Chad,2,3", "Iran,5,9"), 1, 3],
  ["numbered columns", lines(",0,1,2", "0,0.5,0.2,0.1", "1,0.7,0.3,0.2", "2,0.1,0.4,0.3"), 1, 3],
  ["words above words", lines("Country,Capital", "France,Paris", "Peru,Lima", "Japan,Tokyo"), 1, 3],
  ["units below it", lines("Site,Rain,Wind", ",mm,km/h", "Hill,4.5,12", "Dale,0.5,31"), 1, 2],
  ["groups above it", lines(",Rain,,Wind,", "Site,Low,High,Calm,Gust", "Hill,1,2,3,7", "Dale,2,3,4,5"), 2, 2],
  ["comments above it", `${"# a remark, with a comma\n".repeat(400)}year,mean\n1959,315.9\n1960,316.9\n`, 401, 2],
  [
    "a bank's preamble",
    lines("Account:;Current;", "From:;01.03.2024;", "To:;31.03.2024;", "Balance:;1.204,10;", "") +
      lines("Day;Payee;Purpose;Amount", "25.03.2024;Bakery;Bread;-4,20", "26.03.2024;Works;Pay;2.100,00"),
    6,
    2,
  ],
  ["pairs of words above it", lines("Account,Savings", "Owner,Ann Lee", "Date,Amount", ...DAYS), 3, 5],
  ["pairs with figures above it", lines("Konto,Giro", "Saldo,120.50", "Buchung,Umsatz", ...DAYS), 3, 5],
  ["pairs above it and units below", lines("Logger,TX", "Serial,998", "Taken,Flow", "UTC,l/s", ...DAYS), 3, 5],
  [
    "pairs of words above it, and words below",
    lines(
      "Report,Sales by shop",
      "Period,March 2024",
      "Made by,Finance",
      "Shop,Takings",
      "Leeds,12.5",
      "York,9",
      "Bath,4",
    ),
    4,
    3,
  ],
  [
    "a bank's pairs above it, and words below",
    lines("Konto;DE12 3456", "Inhaber;A. Muster", "Zeitraum;30 Tage", "Stand;1.234,56", "Empfänger;Betrag") +
      lines("Bäckerei;-4,20", "Werk;2.100,00", "Kiosk;-1,10"),
    5,
    3,
  ],
  ["itself again, as in joined files", lines("Shop,Amount", "Leeds,12", "York,9", "Shop,Amount", "Bath,4"), 1, 3],
  [
    "types and roles below it",
    lines("sky,heat,play", "discrete,continuous,discrete", ",,class", "sun,85,no", "fog,70,yes"),
    1,
    2,
  ],
  ["the name of its rows below it", lines(",a,a", ",mean,std", "group,,", "x,1.5,0.2", "y,2.5,0.3", "z,3.5,0.1"), 2, 3],
  [
    "figures below it, over words",
    lines("id,a,b,c,d,e,f", ",1,1,2,2,3,3", ...[1, 2, 3, 4].map((id) => `${id},A,B,H,H,B,A`)),
    1,
    4,
  ],
  ["settings beside its units", lines("X,CH1,Start", "Sample,Volt,-1.3e-05", "0,0.02,", "1,0.04,", "2,0.01,"), 1, 3],
  [
    "headings below it",
    lines("Day,Text,Amount", "Posted payments", ...DAYS.map((day) => day.replace(",", ",Tea,"))),
    1,
    5,
  ],
  [
    "a title, and a word among its figures",
    lines("Results", "Pupil,Maths", "Ann,71", "Bob,Absent", "Cy,64", "Di,90", "Ed,55"),
    2,
    5,
  ],
  ["a pair above it, and units below", lines("Station,4711", "Day,Rainfall", "UTC,inches", ...DAYS), 2, 5],
  ["the start of its cells", lines("item.id,price", "item.1,4.50", "item.2,3.00", "item.3,9.10"), 1, 3],
  ["a wider preamble", lines("Sales,by,region,for,the,year", "Region,Amount", "North,1", "South,2", "East,4"), 2, 3],
  ["a preamble like its rows", lines("Year,2024", "Batch,17", "", "Item,Amount", "Pens,4", "Ink,13", "Tape,2"), 4, 3],
])("a header is found with %s", async (_, file, headerLine, rowCount) => {
  const result = await initAndLoad(file);
  expect(result).toMatchObject({ headerLine, rowCount, rejectedCount: 0 });
  // The next file's preamble may be longer.
  expect(result.text).not.toMatch(/^ *(headerLine|unitLines|delimiter):/m);
});

test.each([
  ["spaces", lines("site depth temp", "A 1.5 12", "B 2.5 11", "C 4.25 9"), ["A", 1.5, 12]],
  [
    "runs of spaces",
    lines("  site  depth temp", "  A       1.5   12", "  B       2.5   11", "  C     14.25    9"),
    ["A", 1.5, 12],
  ],
  ["spaces between quotes", lines('"PART" "FILE"', '"A-1" "a.igs"', '"B-2" "b.stp"'), ["A-1", "a.igs"]],
  [
    "tabs, and as many commas in each line",
    lines("f(1,2)\tf(3,4)\t0.5", "f(5,6)\tf(7,8)\t1.5"),
    ["f(1,2)", "f(3,4)", 0.5],
  ],
  ["a tab in one cell", lines("1,Ann,a\tb", "2,Bob,c\td", "3,Cy,e\tf"), [1, "Ann", "a\tb"]],
  ["tabs and decimal commas", lines("Hill\t4,5\t12,25", "Dale\t0,5\t31,75"), ["Hill", 4.5, 12.25]],
  ["lists in a cell", lines("id,tags", "1,a;b;c", "2,d;e;f", "3,g;h;i"), [1, "a;b;c"]],
  ["one column of names", lines("Full name", "Ann Lee", "Bo Chandler", "Cyril Dunn"), ["Ann Lee"]],
  ["one column with commas", lines("Name", '"Lee, Ann"', '"Chan, Bo"', '"Dunn, Cy"'), ["Lee, Ann"]],
  [
    "one column of sentences",
    lines("It was late, and we left.", "Nobody came.", "It rained.", "We ran."),
    ["It was late, and we left."],
  ],
  ["one column of decimal commas", lines("Preis", "1,5", "2,25", "3"), [1.5]],
])("the delimiter is found in a file with %s", async (_, file, first) => {
  expect((await initAndLoad(file)).rows[0]).toEqual(first);
});

test("the key, the mode and the review that it suggests can be taken as they stand", async () => {
  const { text } = await initAndLoad(lines("Name,Stock No,Price", "Ann,A1,4", "Bob,A2,4"));
  const settings = parseSettings(text.replace(/# (?=(key|mode|review):)/g, ""));
  const [provider] = settings.providers.values();
  expect(provider).toMatchObject({ review: "unusual", options: { mode: "SYNC" }, types: [{ dataset: { key: [1] } }] });
});

test.each([
  ["Account,Everyday\nBalance,120.50\nDate,Amount\n2024-01-01,4.5\n2024-01-02,4.1\n2024-01-03,3.9", ["Date", "Amount"]],
  ["Report,Sales\nYear,2024\nRegion,North\nProduct,Units\nPens,4\nInk,7\nTape,9", ["Product", "Units"]],
  [
    "Title,Index\nCode,D7\nSource,Shops\nUnit,Points\nIssued,17-01-2024\n1988,49.6\n1989,52.2\n1990,55.9",
    ["Title", "Index"],
  ],
  [
    ",Sales,Sales,Cost,Cost\nRegion,2022,2023,2022,2023\nNorth,10,12,5,6\nSouth,20,22,8,9\nEast,30,31,3,4",
    ["Column 1", "Sales", "Sales 2", "Cost", "Cost 2"],
  ],
  ["Logger,Site,1234\nTime,Heat,Wind\n10:00,12.5,3\n10:10,12.7,4\n10:20,12.9,5", ["Time", "Heat", "Wind"]],
  ["a,b\n1,x,note\n2,y,\n3,z,more", ["Column 1", "a", "b"]],
  ["8336,8337\n1,0,1\n2,4,0\n3,0,0", ["Column 1", "8336", "8337"]],
])("the three records of %j are its rows", async (file, columns) => {
  expect(await initAndLoad(file)).toMatchObject({ columns, rowCount: 3, rejectedCount: 0 });
});

test("a list of phrases keeps a first record that is short, or init says that it is in doubt", async () => {
  const phrases =
    "Good morning,Guten Morgen\nSee you,Bis bald\nThank you,Vielen Dank\nGood night,Gute Nacht\nNot yet,Noch nicht\n";
  expect((await initAndLoad(`Hello,Hallo\n${phrases}`)).rowCount).toBe(6);
  expect((await initAndLoad(`Cheers,Prost\n${phrases}`)).remarks.join()).toContain("--no-header");
  expect(await initAndLoad(`English,German\n${phrases}`)).toMatchObject({ rowCount: 5, remarks: [] });
});

test("figures that are padded to one width have no empty columns between them", async () => {
  const { rows } = await initAndLoad("   2.5   9.5\n   3.5   1.5\n   4.5   7.5\n");
  expect(rows[0]).toEqual([2.5, 9.5]);
});

test.each([
  [
    "a header that only looks unlike its records",
    "Zauber,Wirkung,Klang,Ursprung\nA-1,B-2,C-3,D-4\nA-5,B-6,C-7,D-8\n",
    "--no-header",
  ],
  [
    "records that are one empty cell wider than the header",
    "DayTime,Count,Note\n2024-03-25,10:00,4,\n2024-03-26,11:00,5,\n",
    "run together",
  ],
])("init tells its doubt about %s", async (_, file, advice) => {
  expect((await initAndLoad(file)).remarks.join()).toContain(advice);
});

test.each([",", "^", "~|~"])("a short table with %s between its cells is found above a page of notes", async (mark) => {
  const notes = Array.from({ length: 30 }, (_, at) => `${at + 1}. These figures were rounded`);
  const table = lines("Region|Count", "North|4", "South|7", "Total Wine|9").replaceAll("|", mark);
  const { rows, skippedCount } = await initAndLoad(table + lines("", "Notes", ...notes));
  expect([rows.map(([, count]) => count), skippedCount]).toEqual([[4, 7, 9], 31]);
});

test.each([
  ["a first cell", ['"Yes, mostly",4', ",7", "Hardly,9", ",2"]],
  ["a last cell", ["AB-1,", "AB-2,late", "AB-3,", "AB-4,soon"]],
])("a short table that lacks %s is found above a page of notes", async (_, table) => {
  const notes = Array.from({ length: 30 }, (_, at) => `${at + 1}. These figures were rounded`);
  expect(await initAndLoad(lines(...table, "", "Notes", ...notes))).toMatchObject({ rowCount: 4, skippedCount: 31 });
});

test("notes that are padded like the sparse records above them are still no table", async () => {
  const notes = Array.from({ length: 30 }, (_, at) => `${at + 1}. These figures were rounded,`);
  const { columns, rows } = await initAndLoad(lines("17,", "18,late", "19,", "20,soon", ",", "Notes,", ...notes));
  expect([columns.length, rows.length]).toEqual([2, 4]);
});

test.each([";", "\t", "|", "^"])(
  "pairs above cells between %j do not make decimal commas the delimiter",
  async (mark) => {
    const table = ["1332,25;Miete;2024-03-15", "46,90;Strom;2024-03-23", "5462,00;Lohn;2024-03-28"];
    const { rows } = await initAndLoad(lines("Konto:;12345", "Stand:;April", "", ...table).replaceAll(";", mark));
    expect(rows.map(([amount]) => amount)).toEqual([1332.25, 46.9, 5462]);
  },
);

test.each([
  ["words, and sparse", "", ["Leeds,Bath,late", ",York,early", "York,,late"]],
  ["an empty first cell", ",", [",4,AB-1", "Milk,7,AB-2", "Rice,2,AB-3"]],
  ["words and figures", ",", ["Tea,4,1", "Milk,7,0", "Rice,2,1"]],
  [
    "a header",
    ",",
    ["Bemerkung,Price (EUR),x_1", "AB-1,2024-03-18,CD-9", "AB-2,2024-03-14,CD-4", "AB-3,2024-03-24,CD-8"],
  ],
])("pairs are a preamble though they are as many as the records, which have %s", async (_, padding, table) => {
  const pairs = ["Owner,Ann Lee", "Limit,120.50", "Kind,Savings"].map((pair) => pair + padding);
  const result = await initAndLoad(lines(...pairs, ...table));
  expect([result.rowCount, result.rejectedCount, result.columns.length]).toEqual([3, 0, 3]);
  expect(result.columns).not.toContain("Owner");
});

test("a title above two figures is no header of one column with a decimal comma", async () => {
  expect((await initAndLoad(lines("Stock report", "870.25,766", "8144.25,674", "15.25,258"))).rows[0]).toEqual([
    870.25, 766,
  ]);
});

test("a first line whose words come again in other columns is a record", async () => {
  const file = lines("Bath,'t Zand", "York,Bath", "Leeds,York", "'t Zand,Bath", "York,Köln");
  expect(await initAndLoad(file)).toMatchObject({ rowCount: 5, columns: ["Column 1", "Column 2"] });
});

test("a first line that could be a title or a record is kept, and the advice on it works", async () => {
  const file = lines("Stock report,", "Leeds,4", "San Marino,5", "York,7");
  const { rowCount, remarks, text } = await initAndLoad(file);
  expect([rowCount, remarks.at(-1)]).toEqual([4, expect.stringContaining("from_line of the provider's parser to 2")]);
  const read = await readerOf(parseSettings(text.replace("header: false", "$&\n    parser: { from_line: 2 }")));
  expect(await read(file)).toMatchObject({ rowCount: 3, said: [] });
  expect((await initAndLoad(lines("Leeds,4", "San Marino,", "York,7"))).remarks).toHaveLength(1);
  expect((await initAndLoad(lines("San Marino", "New York", "Leeds"))).remarks.join()).not.toContain("title");
});

test("a note is found under records that are all called totals", async () => {
  const file = lines(
    "Item,2023,2024",
    "Total sales,90,95",
    "Total costs,40,41",
    "Total staff,7,9",
    ",,",
    "Source: our books,,",
  );
  expect(await initAndLoad(file)).toMatchObject({ rowCount: 3, said: ["FOOTER_SKIPPED 6"] });
});

test("padded pairs above a table with no header are a preamble", async () => {
  const file = lines("Owner,Ann Lee,", "Balance,120.50,", "Kind,Savings,", ...DAYS.map((day) => `${day},Tea`));
  expect(await initAndLoad(file)).toMatchObject({
    rowCount: 5,
    said: [1, 2, 3].map((line) => `TITLE_SKIPPED ${line}`),
  });
});
