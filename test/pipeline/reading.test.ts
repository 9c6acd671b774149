import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { reader } from "../support/read.js";

const CARS = ["vin", "make", { name: "price", type: "decimal" }, { name: "sold", type: "date" }];
const HEADER = "vin,make,price,sold\n";
const read = await reader(CARS);
/** More than is ever held in memory. */
const many = (line: string) => line.repeat(40_000);

describe("evidence on the last line", () => {
  test("settles the date order and the decimal mark", async () => {
    const result = await read(`${many("a;b;1,250;03/04/2024\n")}z;b;2,5;2024-01-01\nz;b;1;13/04/2024\n`);
    expect(result).toMatchObject({ status: "SUCCEEDED", rowCount: 40_002, dateOrder: "DMY", decimalMark: "," });
    expect([result.rows[0], result.rows[39_999]]).toEqual(Array(2).fill(["a", "b", 1.25, "2024-04-03"]));
  });

  test("settles the encoding", async () => {
    const result = await read(Buffer.from(`${many("a,b,1,\n")}z,Citro\xebn,1,\n`, "latin1"));
    expect(result).toMatchObject({ encoding: "windows-1252", said: ["ENCODING_GUESSED"] });
    expect(result.rows.at(-1)[1]).toBe("Citroën");
  });

  test.each([
    ["before", "a,\xff,1,\n", "z,\xc3\xab,1,\n", 1],
    ["after", "z,\xc3\xab,1,\n", "a,\xff,1,\n", 40_002],
  ])("a bad byte far %s the UTF-8 costs only its record", async (_, first, last, line) => {
    const result = await read(Buffer.from(first + many("a,a long enough make,1,\n") + last, "latin1"));
    expect(result).toMatchObject({ encoding: "utf-8", rowCount: 40_001, said: [`BAD_VALUE ${line}`] });
    expect(result.rows).toContainEqual(["z", "ë", 1, null]);
  });
});

describe("bytes", () => {
  test.each([
    ["windows-1251", ["Москва и область", "новый автомобиль", "Санкт-Петербург", "продажа запчастей"]],
    ["shift_jis", ["トヨタ プリウス", "ホンダ フィット", "東京都の自動車"]],
    [
      "windows-1252",
      ["Müller", "Köln", "Straße", "José", "São Paulo", "Mégane", "Peña", "Ibáñez", "Århus", "Søren", "Ærø", "Malmö"],
    ],
  ])("%s is told from the other code pages", async (encoding, makes) => {
    const result = await read(iconv.encode(makes.map((make) => `a,${make},1,\n`).join(""), encoding));
    expect([result.encoding, result.rows.map((row) => row[1])]).toEqual([encoding, makes]);
  });

  test("an option beats detection", async () => {
    expect(await read(iconv.encode("a,Škoda ř,1,", "cp852"), { encoding: "cp852" })).toMatchObject({
      rows: [["a", "Škoda ř", 1, null]],
      said: [],
    });
  });

  test("a byte that the code page lacks rejects its record", async () => {
    expect((await read(Buffer.from("a,\xe9,1,\nb,\x81,1,\n", "latin1"))).said).toEqual([
      "BAD_VALUE 2",
      "ENCODING_GUESSED",
    ]);
  });

  test("gzip that is cut short or damaged fails whole", async () => {
    const bytes = gzipSync(many("a,b,1,\n"));
    expect((await read(bytes.subarray(0, -4))).error.code).toBe("BAD_GZIP");
    expect((await read(Buffer.concat([bytes.subarray(0, -8), Buffer.alloc(8)]))).error.code).toBe("BAD_GZIP");
    expect((await read(Buffer.concat([bytes, gzipSync("z,b,1,\n")]))).rowCount).toBe(40_001);
  });

  test.each([
    ["%PDF-1.7\n", "PDF"],
    ['[\n  {"vin": "a"}\n]', "JSON"],
    ['{"vin":"a"}\n{"vin":"b"}\n', "JSON"],
    ["\n<html><body>", "HTML"],
  ])("%j is no CSV", async (text, kind) => {
    expect((await read(text)).error).toMatchObject({ code: "NOT_CSV", text: expect.stringContaining(kind) });
  });

  test("a first cell with a bracket is still CSV", async () => {
    for (const cell of ["[a]", "{b}", "<none>", "[1]"]) expect((await read(`${cell},b,1,\n`)).rows[0][0]).toBe(cell);
  });
});

describe("quotes", () => {
  test("one that never closes costs its own line, however much follows", async () => {
    const result = await read(`${HEADER}a,"open,1,\n${many("b,a make that is long enough to pass the limit,1,\n")}`);
    expect(result).toMatchObject({ rowCount: 40_000, said: ["BAD_QUOTE 2"] });
  });

  test("one that a later inch mark closes swallows no record", async () => {
    const result = await read(`${HEADER}a,"open,1,\nb,good,2,\nc,17",3,\n`);
    expect(result).toMatchObject({ rowCount: 2, said: ["BAD_QUOTE 2", "STRAY_QUOTE 4"] });
  });

  test("without types to judge by, such a cell is kept with a warning", async () => {
    const result = await (await reader(["a", "b", "c"]))('a,b,c\n1,"open,1\n2,good,2\n3,17",3\n');
    expect(result).toMatchObject({ rowCount: 1, said: ["STRAY_QUOTE 2"] });
  });

  test("a backslash escapes only where the standard reading fails", async () => {
    const result = await read(`${HEADER}a,"C:\\",1,\nb,"17\\"",1,\nc,"x \\", y",1,\n`);
    expect([result.rows.map((row) => row[1]), result.said]).toEqual([["C:\\", '17"', 'x ", y'], []]);
  });

  test("a file in which every line opens one is counted exactly, with capped messages", async () => {
    const result = await read(HEADER + many('a,"b,1,\n'));
    expect(result).toMatchObject({
      rejectedCount: 40_000,
      summary: [{ code: "BAD_QUOTE", count: 40_000 }, { code: "NO_VALID_ROWS" }],
    });
    expect(result.said.slice(999)).toEqual(["BAD_QUOTE 1001", "MESSAGES_CAPPED", "NO_VALID_ROWS"]);
  });

  test("a provider's csv-parse options apply, and lines are still counted", async () => {
    const own = await reader(CARS, { parser: { quote: "'", escape: "\\", comment: "#", from_line: 2 } });
    const result = await own("junk\n# it's a comment\na,'it\\'s,\nfine',1, # more\nb,17\",x,\n");
    expect(result).toMatchObject({ rows: [["a", "it's,\nfine", 1, null]], said: ["BAD_VALUE 5"] });
  });
});

describe("shape", () => {
  test("two delimiters that fit equally well are not guessed between", async () => {
    const pair = await reader(["a", "b"]);
    expect((await pair("x;a,b\ny;c,d\n")).error.code).toBe("AMBIGUOUS_DELIMITER");
    expect((await pair("x;1,5\ny;2,5\n", { delimiter: ";" })).rows[0]).toEqual(["x", "1,5"]);
    expect((await (await reader(["a", { name: "b", type: "decimal" }]))("x;1,5 €\ny;2 €\n")).rows[0]).toEqual([
      "x",
      1.5,
    ]);
  });

  test("a file of one column keeps other delimiters as text", async () => {
    expect((await (await reader(["note"]))("note\na;b\nc;d\n")).rows).toEqual([["a;b"], ["c;d"]]);
  });

  test("a record that holds a column's name is no header", async () => {
    expect(await read("a,Make,1,2024-01-01\nb,Price,2,\n")).toMatchObject({ rowCount: 2, said: [] });
  });

  test("titles, a header in unknown words, that header again and a footer are all told", async () => {
    const words = "Nummer;Marke;Preis;Verkauft\n";
    const result = await read(`Bestand, März\n;;;\n${words}a;b;1,5;\n${words}c;d;2;\nTotal;;3,5;\nEnde\n`);
    expect(result.said).toEqual([
      "UNKNOWN_HEADER 3",
      "TITLE_SKIPPED 1",
      "HEADER_REPEATED 5",
      "FOOTER_SKIPPED 7",
      "FOOTER_SKIPPED 8",
    ]);
    expect(result).toMatchObject({ rowCount: 2, skippedCount: 4, headerLine: 3, delimiter: ";" });
  });

  test("one filled cell is a footer only at the end", async () => {
    expect(await read(`${HEADER}a,b,1,\nlone,,,\nc,d,1,\n`)).toMatchObject({ rowCount: 3, said: [] });
  });

  test("a missing column names the nearest, and a near miss is a warning", async () => {
    const strict = await reader([{ name: "VIN", required: true }, "Mileage", "Make"]);
    expect((await strict("Make,VIN No,Colour\na,b,c")).error.text).toContain(
      "The closest name that it has is 'VIN No'",
    );
    expect((await strict("VIN,Milage\na,b")).messages[0]).toMatchObject({
      severity: "WARNING",
      text: expect.stringContaining("Is 'Milage' meant to be 'Mileage'?"),
    });
    expect((await strict("VIN,Make\na,b")).messages[0]).toMatchObject({ severity: "INFO", code: "MISSING_COLUMN" });
  });

  test("options set the header and the columns, and the reading tells what was used", async () => {
    const result = await read('Report "x\nvin,make,x\n5,a,b\n', { headerLine: 2, columns: ["price", "vin", "skip"] });
    expect(result).toMatchObject({ rows: [["a", null, 5, null]], headerLine: 2, droppedColumns: ["skip"] });
    expect(result.mapping).toEqual([
      { position: 1, source: "vin", column: "price" },
      { position: 2, source: "make", column: "vin" },
      { position: 3, source: "x", column: undefined },
    ]);
    expect((await (await reader(["a", "b"]))("a,b\n1,2", { header: false })).rows).toEqual([
      ["a", "b"],
      ["1", "2"],
    ]);
  });

  test("a shifted record is caught under a header with a trailing delimiter", async () => {
    expect((await read("vin,make,price,sold,\na,b,1,,\nc,d,e,1,2024-01-01\ng,h,1,,\n")).said).toEqual([
      "TOO_MANY_CELLS 3",
    ]);
  });

  test("raggedRows keeps what would be refused", async () => {
    expect(await read("a,b\nc,d\n", { raggedRows: "KEEP" })).toMatchObject({ rowCount: 2, said: ["LAYOUT_MISMATCH"] });
    expect(await read(`${HEADER}a,b,1,,x\n`, { raggedRows: "KEEP" })).toMatchObject({
      rowCount: 1,
      said: ["TOO_MANY_CELLS 2"],
    });
  });

  test("words above columns of figures are not stored in silence", async () => {
    expect((await (await reader(["a", "b"]))("Stadt,Zahl\nUlm,1\nBonn,2\n")).said).toEqual(["POSSIBLE_HEADER 1"]);
  });
});
