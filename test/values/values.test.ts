import { describe, expect, test } from "vitest";
import { column } from "./column.js";

describe.each<[string, [string, unknown][], string[]]>([
  [
    "integer",
    [
      ["42150", 42150],
      ["42,150", 42150],
      ["42.150", 42150],
      ["42 150", 42150],
      ["42\u202f150", 42150],
      ["42'150", 42150],
      ["42150.0", 42150],
      ["+7", 7],
      ["-0", 0],
      ["(12)", -12],
      ["1,234,567", 1234567],
      ["12,34,567", 1234567],
      ["-9223372036854775808", "-9223372036854775808"],
      ["N/A", null],
      ["-", null],
    ],
    ["12.5", "1,23", "9223372036854775808", "1.23457E+15", "12 km", "1 2", "--1", "0x10", "5%", "(1", "1,2345,678"],
  ],
  [
    "decimal",
    [
      ["$18,950.50", 18950.5],
      ["18.950,50 €", 18950.5],
      ["(12.50)", -12.5],
      ["($12.50)", -12.5],
      ["-$5", -5],
      ["12.50-", -12.5],
      ["−3,5", -3.5],
      ["1.5E+3", 1500],
      [".5", 0.5],
      ["0,125", 0.125],
      ["1234.567", 1234.567],
      ["CHF 1'234.50", 1234.5],
      ["1 234,5 kr", 1234.5],
      ["0.000000000000000001", 1e-18],
      ["18.950,-", 18950],
      ["12,--", 12],
      ["7,–", 7],
      ["Fr. 12.-", 12],
      ["Fr. 1'200.--", 1200],
      ["-12,- €", -12],
      ["–12.50", -12.5],
      ["$-", 0],
      ["$ -", 0],
      ["'-3", -3],
      ["NaN", null],
      ["None", null],
    ],
    ["12,5O", "Infinity", "1e999", "1.2.3", "5%", "3 apples", "$5 €", "1e-400"],
  ],
  [
    "boolean",
    [
      ["TRUE", true],
      ["Yes", true],
      ["y", true],
      ["1", true],
      ["False", false],
      ["NO", false],
      ["n", false],
      ["0", false],
      ["null", null],
      ...["t", "on", "WAHR", "oui", "Sí", "vero", "waar", "sim"].map((cell): [string, boolean] => [cell, true]),
      ...["f", "off", "nein", "FAUX", "falso", "nee", "Não"].map((cell): [string, boolean] => [cell, false]),
    ],
    ["maybe", "2", "constructor"],
  ],
  [
    "date",
    [
      ["2024-03-25", "2024-03-25"],
      ["2024/3/25", "2024-03-25"],
      ["20240325", "2024-03-25"],
      ["3/25/2024", "2024-03-25"],
      ["25.03.24", "2024-03-25"],
      ["01.02.2024", "2024-02-01"],
      ["25-Mar-2024", "2024-03-25"],
      ["25MAR2024", "2024-03-25"],
      ["March 25, 2024", "2024-03-25"],
      ["Monday, March 25th, 2024", "2024-03-25"],
      ["25. März 2024", "2024-03-25"],
      ["4/4/69", "1969-04-04"],
      ["25 de marzo de 2024", "2024-03-25"],
      ["1er mars 2024", "2024-03-01"],
      ["2024年3月25日", "2024-03-25"],
      ["0000-00-00", null],
      ["0000-00-00 00:00:00", null],
      ["NaT", null],
      ["2024-02-29T00:00:00Z", "2024-02-29"],
      ["3/25/2024 12:00:00 AM", "2024-03-25"],
    ],
    ["2023-02-29", "1900-02-29", "13/13/2024", "45376", "March 2024", "2024-03-25 25:00", "soon"],
  ],
  [
    "datetime",
    [
      ["2024-03-25T10:30:00Z", "2024-03-25T10:30:00.000Z"],
      ["2024-03-25 10:30:00.25+02:00", "2024-03-25T08:30:00.250Z"],
      ["3/25/2024 1:05 PM", "2024-03-25T13:05:00.000Z"],
      ["25.03.2024 23:30 -0130", "2024-03-26T01:00:00.000Z"],
      ["20240325T103000Z", "2024-03-25T10:30:00.000Z"],
      ["2024-03-25", "2024-03-25T00:00:00.000Z"],
      ["Apr  5 2024 10:15AM", "2024-04-05T10:15:00.000Z"],
      ["Fri, 05 Apr 2024 10:15:00 GMT", "2024-04-05T10:15:00.000Z"],
      ["Fri Apr 05 2024 10:15:00 GMT+0200 (Central European Summer Time)", "2024-04-05T08:15:00.000Z"],
      ["Fri Apr  5 10:15:00 UTC 2024", "2024-04-05T10:15:00.000Z"],
      ["2024-04-05 10:15 PDT", "2024-04-05T17:15:00.000Z"],
      ["2024-01-05 10:15 CET", "2024-01-05T09:15:00.000Z"],
    ],
    ["2024-03-25 10:61", "2024-03-25 10:30 XYZ", "3/25/2024 13:05 PM"],
  ],
  [
    "json",
    [
      ['{"a": [1, null]}', { a: [1, null] }],
      ["7", 7],
      ["null", null],
    ],
    ["{a: 1}"],
  ],
  [
    "text",
    [
      ["007", "007"],
      ["NA", "NA"],
      ["NULL", "NULL"],
      ["  a b\u00a0", "a b"],
      ['="02134"', "02134"],
      ["=A1", "=A1"],
      ["\u200bAB12\u2060", "AB12"],
      ["12E45", "12E45"],
      ["None", "None"],
      ["SÃO PAULO, “IRMÃ”", "SÃO PAULO, “IRMÃ”"],
      [" ", null],
    ],
    ["a\0b"],
  ],
])("%s", (type, good, bad) => {
  test.each(good)("reads %j", async (cell, value) => {
    expect(await column({ type }, [cell])).toMatchObject({ values: [value], said: [] });
  });
  test.each(bad)("rejects %j", async (cell) => {
    expect((await column({ type }, [cell])).said).toEqual(["BAD_VALUE 2", "NO_VALID_ROWS"]);
  });
});

test.each([
  ["decimal", "0.12345678901234567", 0.123456789012346, "DIGITS_DROPPED"],
  ["json", '[1e999, "x"]', [null, "x"], "DIGITS_DROPPED"],
  ["json", "[12345678901234567890]", [12345678901234567000], "DIGITS_DROPPED"],
  ["date", "4/4/68", "2068-04-04", "CENTURY_GUESSED"],
  ["text", "4.00638E+12", "4.00638E+12", "DIGITS_DROPPED"],
  ["text", "CitroÃ«n", "CitroÃ«n", "GARBLED_TEXT"],
  ["text", "itâ€™s", "itâ€™s", "GARBLED_TEXT"],
  ["date", "2024-03-25 10:00", "2024-03-25", "TIME_DROPPED"],
  ["datetime", "2024-03-25 10:00:00.123456", "2024-03-25T10:00:00.123Z", "TIME_DROPPED"],
])("a %s never loses part of %s in silence", async (type, cell, value, code) => {
  expect(await column({ type }, [cell])).toMatchObject({ values: [value], said: [`${code} 2`], status: "WARNED" });
});

test("JSON whose numbers are only spelled otherwise gets no warning", async () => {
  const read = await column({ type: "json" }, ['[1.50e100, 0e999, "12345678901234567890"]']);
  expect(read).toMatchObject({ values: [[1.5e100, 0, "12345678901234567890"]], said: [] });
});

test("times follow the zone's clocks", async () => {
  const cells = ["2024-01-15 12:00", "2024-07-15 12:00", "2024-03-31 02:30", "2024-10-27 02:30"];
  expect(await column({ type: "datetime" }, cells, { timezone: "Europe/Berlin" })).toMatchObject({
    values: ["2024-01-15T11:00:00.000Z", "2024-07-15T10:00:00.000Z", "2024-10-27T00:30:00.000Z"],
    said: ["BAD_VALUE 4", "AMBIGUOUS_TIME 5"],
  });
});

test.each([
  [{ type: "integer", min: 0, max: 10 }, ["0", "10"], ["-1", "11"]],
  [{ type: "date", min: "2020-01-01" }, ["2020-01-01"], ["2019-12-31"]],
  [{ maxLength: 2 }, ["😀😀"], ["abc"]],
  [{ pattern: "[A-Z]{2}" }, ["AB"], ["ABC", "ab"]],
  [{ pattern: "(a+)+$" }, ["aaa"], [`${"a".repeat(5000)}!`]],
  [{ oneOf: ["new", "used"] }, ["new"], ["New"]],
  [{ required: true }, ["a"], [""]],
])("the rule %j holds", async (rules, good, bad) => {
  expect(await column(rules, [...good, ...bad])).toMatchObject({ rowCount: good.length, rejectedCount: bad.length });
});

test("defaults, null words and trimming can be set", async () => {
  expect((await column({ type: "integer", default: 5, required: true }, ["", "N/A"])).values).toEqual([5, 5]);
  expect(await column({ type: "integer" }, ["0", "N/A"], { nulls: ["0"] })).toMatchObject({
    values: [null],
    rejectedCount: 1,
  });
  expect((await column({}, [" a "], { trim: false })).values).toEqual([" a "]);
});

test("what reads two ways is settled by the file or an option, and never guessed", async () => {
  expect((await column({ type: "decimal" }, ["1,250", "2,5"])).values).toEqual([1.25, 2.5]);
  expect((await column({ type: "decimal" }, ["1,250", "2.5"])).values).toEqual([1250, 2.5]);
  expect((await column({ type: "decimal" }, ["1,250"], { decimalMark: "." })).values).toEqual([1250]);
  expect((await column({ type: "integer" }, ["42.000"])).error).toMatchObject({
    code: "AMBIGUOUS_NUMBER",
    line: 2,
    value: "42.000",
  });
  expect((await column({ type: "date" }, ["01.02.2024", "01.13.2024"])).values).toEqual(["2024-01-02", "2024-01-13"]);
  expect((await column({ type: "date" }, ["24/03/25"], { dateOrder: "YMD" })).values).toEqual(["2024-03-25"]);
  const mixed = await column({ type: "date" }, ["13/01/2024", "01/13/2024"]);
  expect(mixed.messages[0].text).toBe(
    "Line 3, value: '01/13/2024' reads only month first, but the dates here are day first. If that is wrong, other dates may be misread too: set the option dateOrder.",
  );
});

test("a cell that is itself bad settles nothing", async () => {
  expect(await column({ type: "integer" }, ["12,5", "7.0"])).toMatchObject({ values: [7], decimalMark: "." });
});

test.each([
  ["decimal", "1,5 M€", "'M€'"],
  ["decimal", "$12k", "'k'"],
  ["integer", "3 Mio", "'Mio'"],
  ["integer", "12 KGS", "'KGS'"],
  ["decimal", "12.50 DR", "'DR'"],
  ["datetime", "2024-04-05 10:15 IST", "'IST', which has several meanings"],
  ["date", "45376", "2024-03-25. If it is, give this column { dates: excel } in the option formats"],
  ["date", "1711359000", "{ dates: unix }"],
  ["json", `${"[".repeat(501)}${"]".repeat(501)}`, "more than 500 levels"],
])("a %s that is rejected says why: %#", async (type, cell, words) => {
  const { messages, rowCount } = await column({ type }, [cell]);
  expect([rowCount, messages[0].text]).toEqual([0, expect.stringContaining(words)]);
});

test("JSON may be nested up to the limit, and brackets in its strings do not count", async () => {
  const cells = [`${"[".repeat(500)}${"]".repeat(500)}`, JSON.stringify(`"${"[".repeat(2000)}`)];
  expect(await column({ type: "json" }, cells)).toMatchObject({ rowCount: 2, said: [] });
});

test("the import's zone picks among the meanings of an abbreviation", async () => {
  const { values } = await column({ type: "datetime" }, ["2024-04-05 10:15 IST"], { timezone: "Asia/Kolkata" });
  expect(values).toEqual(["2024-04-05T04:45:00.000Z"]);
});

test("two currencies in a column are reported, and two spellings of one are not", async () => {
  expect(await column({ type: "decimal" }, ["$10.50", "$4.25", "€12.75"])).toMatchObject({
    values: [10.5, 4.25, 12.75],
    said: ["MIXED_CURRENCY 4"],
  });
  expect((await column({ type: "decimal" }, ["$10.50", "USD 4.25", "3.5"])).said).toEqual([]);
});

test("a float keeps all the digits that it was printed with, but an amount past 15 digits is told", async () => {
  const floats = [
    "0.30000000000000004",
    "-0.10000000000000001",
    (15.1).toExponential(18),
    "1234.5678901234567",
    "2.980232238769531250e-08",
    "2.9802322387695312e-08",
  ];
  expect(await column({ type: "decimal" }, floats)).toMatchObject({ values: floats.map(Number), said: [] });
  expect((await column({ type: "decimal" }, ["12345678901234.56"])).said).toEqual(["DIGITS_DROPPED 2"]);
});
