import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { reader } from "../../support/read.js";
import { type Cell, parts, rows, stored, workbook, zip } from "../workbooks.js";

/** Reads these cells as the second column of a sheet, in a column of this type. */
async function column(type: string, cells: Cell[], extras = {}, provider = {}) {
  const read = await reader(["id", { name: "value", type }], provider);
  const result = await read(workbook(rows(["id", "value"], ...cells.map((cell, at) => [`r${at}`, cell])), extras));
  return { ...result, values: result.rows.map((row) => row[1]) };
}
const styled = (value: number | string, style = 1) => stored(value, `s="${style}"`);

describe("a number", () => {
  test("is its stored value to 15 digits, whatever its format or the decimal mark of text", async () => {
    const cells = [1.234, stored("0.30000000000000004"), stored("1.5E-7"), styled(0.256), "1.234"];
    const { values, said } = await column("decimal", cells, { formats: ["0%"] }, { decimalMark: "," });
    expect([values, said]).toEqual([[1.234, 0.3, 1.5e-7, 0.256, 1234], []]);
  });

  test("is no evidence for the decimal mark of text", async () => {
    expect((await column("decimal", [1.5, "1.234"])).error.code).toBe("AMBIGUOUS_NUMBER");
  });

  test("with a fraction is no integer, even where a point groups thousands", async () => {
    const { values, said } = await column("integer", [stored("12.0"), 1.234], {}, { decimalMark: "," });
    expect([values, said]).toEqual([[12], ["BAD_VALUE 3"]]);
  });

  test("in a text column has all its digits, and the zeros of its format", async () => {
    const cells = [stored("4.006381333931E+12"), styled(2134), stored("1E+20"), stored("1.1000000000000001")];
    const { values, said } = await column("text", cells, { formats: ["00000"] });
    expect([values, said]).toEqual([["4006381333931", "02134", `1${"0".repeat(20)}`, "1.1"], []]);
  });

  test("that a spreadsheet has cut to 15 digits is reported", async () => {
    expect((await column("text", [stored("1.2345678901234501E+17")])).said).toEqual(["DIGITS_DROPPED 2"]);
  });

  test("may be one of the provider's nulls", async () => {
    expect((await column("integer", [-999, 1], {}, { nulls: ["-999"] })).values).toEqual([null, 1]);
  });

  test("reaches a column through an expression as itself", async () => {
    const provider = { decimalMark: ",", columns: ["id", "net"], values: { value: "record.net" } };
    const read = await reader(["id", { name: "value", type: "decimal" }], provider);
    expect((await read(workbook(rows(["a", 1.234], ["b", "1.234"])))).rows.map((row) => row[1])).toEqual([1.234, 1234]);
  });

  test("comes back as it was written, for any number", async () => {
    const numbers = fc.sample(
      fc.double({ min: -1e14, max: 1e14, noNaN: true }).filter((one) => Math.abs(one) > 1e-12),
      { seed: 1, numRuns: 300 },
    );
    numbers.push(...numbers.map((one, at) => Number(one.toFixed(at % 9))).filter(Boolean));
    for (let cents = 1; cents < 1e15; cents = Math.ceil(cents * 1.07)) numbers.push(cents / 100, cents / 7);
    const { values } = await column(
      "decimal",
      numbers.map((one) => stored(one.toPrecision(17))),
    );
    expect(values).toEqual(numbers.map((one) => Number(one.toPrecision(15))));
  });
});

describe("a date", () => {
  test.each([
    [14, 45376, "2024-03-25"],
    [22, 45376.395833333336, "2024-03-25T09:30:00"],
    [31, 45376, "2024-03-25"],
    [20, 0.75, "18:00:00"],
    [46, 1.5, "36:00:00"],
    [14, 59, "1900-02-28"],
    [14, 61, "1900-03-01"],
    ["[$-407]d\\. mmmm yyyy;@", 45376, "2024-03-25"],
    ['0.0 "days"', 45376, "45376"],
    ["[Red]#,##0.00\\ [$kr.-406]", 45376, "45376"],
  ])("with the format %j, %d is the text %s", async (format, serial, text) => {
    expect((await column("text", [styled(serial)], { formats: [format] })).values).toEqual([text]);
  });

  test("counts from 1904 if the workbook says so", async () => {
    expect((await column("date", [styled(43914)], { formats: [14], is1904: true })).values).toEqual(["2024-03-25"]);
  });

  test("is not read by the order of text, and the false 29 February 1900 is refused", async () => {
    const { values, said } = await column(
      "date",
      [styled(45355), "03/04/2024", styled(60)],
      { formats: [14] },
      { dateOrder: "DMY" },
    );
    expect([values, said]).toEqual([["2024-03-04", "2024-04-03"], ["BAD_VALUE 4"]]);
  });

  test("may be stored as ISO text, and is in the provider's time zone", async () => {
    const cells = [stored("2024-03-25T09:29:59.99999999999680", 't="d"'), styled(45376)];
    const { values } = await column("datetime", cells, { formats: [22] }, { timezone: "Europe/Berlin" });
    expect(values.map((value) => new Date(value).toISOString())).toEqual([
      "2024-03-25T08:30:00.000Z",
      "2024-03-24T23:00:00.000Z",
    ]);
  });
});

test("a boolean is TRUE or FALSE in a text column", async () => {
  const cells = [stored(1, 't="b"'), stored(0, 't="b"')];
  expect((await column("text", cells)).values).toEqual(["TRUE", "FALSE"]);
  expect((await column("boolean", cells)).values).toEqual([true, false]);
});

describe("formulas and errors", () => {
  const formula = (result: string, type = "n"): Cell => ({ xml: ` t="${type}"><f>1+1</f>${result}</c>` });

  test("a formula gives its stored result, and one with none is rejected", async () => {
    const cells = [
      formula("<v>5</v>"),
      formula(""),
      formula("<v/>"),
      formula("<v></v>", "str"),
      formula("<v>7</v>", "str"),
    ];
    const { values, said, messages } = await column("integer", cells);
    expect([values, said]).toEqual([
      [5, null, 7],
      ["BAD_VALUE 3", "BAD_VALUE 4"],
    ]);
    expect(messages[0]).toMatchObject({ cell: "B3", text: expect.stringMatching(/B3.*no stored result/) });
  });

  test("an error is rejected, but #N/A is null outside text columns", async () => {
    const cells = [stored("#N/A", 't="e"'), stored("#DIV/0!", 't="e"'), 1];
    expect(await column("integer", cells)).toMatchObject({ values: [null, 1], said: ["BAD_VALUE 3"] });
    expect(await column("text", cells)).toMatchObject({ values: ["1"], said: ["BAD_VALUE 2", "BAD_VALUE 3"] });
  });

  test("an error in a column that is dropped costs nothing", async () => {
    const read = await reader(["id", "make"]);
    const { rows: found } = await read(workbook(rows(["id", "make", "margin"], ["a", "b", stored("#REF!", 't="e"')])));
    expect(found).toEqual([["a", "b"]]);
  });
});

describe("text", () => {
  const shared = (strings: string[]) =>
    column(
      "text",
      strings.map((_, at) => stored(at, 't="s"')),
      { strings },
    );

  test("is gathered from its runs, without phonetics, and with escapes undone", async () => {
    const { values } = await shared([
      '<r><rPr><b/></rPr><t xml:space="preserve">Big </t></r><r><t>Horn</t></r>',
      '<t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh><phoneticPr fontId="1"/>',
      "<t>a_x000D_\nb _x005F_x000D_</t>",
      "<t>&lt;&amp;amp;&#233;&#x1F697;</t>",
      "<t><![CDATA[a</si>&amp;]]></t>",
      "<t/>",
      '<t xml:space="preserve">  padded </t>',
    ]);
    expect(values).toEqual(["Big Horn", "東京", "a\r\nb _x000D_", "<&amp;é🚗", "a</si>&amp;", null, "padded"]);
  });

  test("may span many chunks, and the rows after it are not lost", async () => {
    const long = "x".repeat(400_000);
    const { values } = await column("text", [long, "a", long, "b"]);
    expect(values.map((value) => value.length)).toEqual([400_000, 1, 400_000, 1]);
  });

  test("is whole where a chunk ends inside a character", async () => {
    const texts = Array.from({ length: 600 }, (_, at) => `${at}${"é€🚗x".repeat(200)}`);
    const { values } = await shared(texts.map((text) => `<t>${text}</t>`));
    expect(values.findIndex((value, at) => value !== texts[at])).toBe(-1);
    expect(values).toHaveLength(texts.length);
  });
});

describe("the same sheet in other XML", async () => {
  const read = await reader(["id", "make", { name: "sold", type: "date" }]);
  const sheet = rows(["id", "make", "sold"], ["a", stored(0, 't="s"'), styled(45376)]);
  const plain = parts(sheet, { strings: ["<t>Citroën</t>"], formats: [14] });
  const each = (change: (xml: string) => string | Buffer, rename = (name: string) => name) =>
    Object.fromEntries(Object.entries(plain).map(([name, xml]) => [rename(name), change(xml)]));

  test.each(
    Object.entries({
      "a prefix on every tag": each((xml) => xml.replace(/<(\/?)(?=\w)/g, "<$1x:")),
      "no places on rows or cells": each((xml) => xml.replace(/ r="\w+"/g, "")),
      "indentation and single quotes": each((xml) =>
        xml.replace(/(?<=>)(?=<(?!\/[tv]>))/g, "\r\n  ").replaceAll('"', "'"),
      ),
      "no places on cells, and a type before a style": each((xml) =>
        xml.replace(/<c r="\w+"/g, "<c").replace(' s="1"', ' t="n"$&'),
      ),
      "absolute paths": each((xml) => xml.replace(/Target="(xl\/)?/g, 'Target="/xl/')),
      "strict links": each((xml) =>
        xml.replaceAll("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
      ),
      "UTF-16": each((xml) => Buffer.from(`\ufeff${xml}`, "utf16le")),
      "a byte order mark, a declaration and comments": each(
        (xml) => `\ufeff<?xml version="1.0"?>\n${xml.replaceAll("</row>", "</row><!-- </row> -->")}`,
      ),
      "backslashes and capitals in names": each(String, (name) =>
        name.replaceAll("/", "\\").replace("shared", "Shared"),
      ),
    }),
  )("%s", async (_, members) => {
    expect(await read(zip(members))).toMatchObject({ said: [], rows: [["a", "Citroën", "2024-03-25"]] });
  });
});
