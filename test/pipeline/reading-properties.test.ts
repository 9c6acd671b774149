import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Framer } from "../../src/formats/csv/framer.js";
import { framingFor } from "../../src/formats/csv/parser-options.js";
import { reader } from "../support/read.js";

const RUNS = { seed: 20_240_325, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };
const COLUMNS = [{ name: "id", type: "integer" }, "name", "note", { name: "day", type: "date" }, "last"];
const HEADER = ["id", "name", "note", "day", "last"];

const textOf = (units: string[], maxLength = 8) => fc.string({ unit: fc.constantFrom(...units), maxLength });
const cell = textOf([..."ab ,;|\t\"\\'\n\ré€", "\r\n"]).map((text) => text.trim());
const table = fc
  .array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 8 })
  .map((rows) => rows.map(([a, b, c], at) => [String(at), a, b, "2024-03-25", c]));
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 5 });
const dialect = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  end: fc.constantFrom("\n", "\r\n", "\r"),
  always: fc.boolean(),
  closed: fc.boolean(),
});

const line = (cells: string[], { delimiter, always }) =>
  cells
    .map((text) =>
      always || /["\r\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text,
    )
    .join(delimiter);
const write = (rows: string[][], form) =>
  rows.map((cells) => line(cells, form)).join(form.end) + (form.closed ? form.end : "");
const typed = (rows: string[][]) => rows.map(([id, ...rest]) => [Number(id), ...rest.map((text) => text || null)]);

const ENCODERS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\uFEFF${text}`),
  utf16: (text) => iconv.encode(text, "utf-16le", { addBOM: true }),
  bareUtf16: (text) => iconv.encode(text, "utf-16le"),
  bigEndian: (text) => iconv.encode(text, "utf-16be"),
  western: (text) => iconv.encode(text, "windows-1252"),
};

test("any table in any dialect and encoding reads back the same, however it is cut", async () => {
  const read = await reader(COLUMNS);
  const encoding = fc.constantFrom(...Object.keys(ENCODERS));
  await fc.assert(
    fc.asyncProperty(
      table,
      dialect,
      encoding,
      fc.boolean(),
      fc.boolean(),
      sizes,
      async (rows, form, name, hasHeader, gzip, cuts) => {
        const bytes = ENCODERS[name](write(hasHeader ? [HEADER, ...rows] : rows, form));
        // Now and then Windows-1252 text is valid UTF-8 as well, which no reader can tell apart.
        fc.pre(name !== "western" || !bytes.toString("latin1").includes("\xe9\x80\x80"));
        const result = await read(gzip ? gzipSync(bytes) : bytes, {}, cuts);
        expect(result.rows).toEqual(typed(rows));
        expect(result.said.filter((said) => said !== "ENCODING_GUESSED")).toEqual([]);
      },
    ),
    RUNS,
  );
});

const PIECES = [
  ...'a1,,,;""\\ \n\n\r\0\x1a',
  "\xe9",
  "\xc3\xa9",
  "03/04/2024",
  "13/04/2024",
  "id,name,note,day,last\n",
  '1,a,"b',
  "1,a,b,,c\n",
];
const noise = textOf(PIECES, 60).map((text) => Buffer.from(text, "latin1"));

test("the result does not depend on where chunks are cut", async () => {
  const read = await reader(COLUMNS, { raggedRows: "keep" }, { limits: { recordSize: 48 } });
  const essence = ({ status, rows, messages, error }) =>
    error ? error.code : { status, rows, said: messages.map(({ text }) => text).sort() };
  await fc.assert(
    fc.asyncProperty(noise, sizes, async (bytes, cuts) => {
      expect(essence(await read(bytes, {}, cuts))).toEqual(essence(await read(bytes)));
    }),
    RUNS,
  );
});

function frame(text: string, cuts: number[], delimiter = ",", recordSize = 1000) {
  const framer = new Framer(framingFor(delimiter, { recordSize, columns: 1000 }));
  const records = [];
  for (let at = 0, turn = 0; at < text.length; at += cuts[turn++ % cuts.length])
    records.push(...framer.push(text.slice(at, at + cuts[turn % cuts.length])));
  return [...records, ...framer.end()];
}

test("nor do records, even at the limit on their size", () => {
  const outcome = (text, cuts) => {
    try {
      return frame(text, cuts, ",", 12);
    } catch (error) {
      return error.detail;
    }
  };
  fc.assert(
    fc.property(textOf([...'aa,,""\\ \n\r'], 50), sizes, (text, cuts) => {
      expect(outcome(text, cuts)).toEqual(outcome(text, [1000]));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 10 },
  );
});

test("the scanner equals csv-parse on well-formed files", () => {
  const rows = fc.array(
    fc.array(textOf([...'ab ,;"\\\n\ré\t']), { maxLength: 5 }).map((cells) => ["x", ...cells]),
    { maxLength: 8 },
  );
  fc.assert(
    fc.property(rows, dialect, sizes, (records, form, cuts) => {
      const text = write(records, form);
      const reference = parse(text, { delimiter: form.delimiter, relax_column_count: true, skip_empty_lines: true });
      expect(frame(text, cuts, form.delimiter).map(({ cells, flaw }) => flaw ?? cells)).toEqual(reference);
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 5 },
  );
});

test("for arbitrary bytes the reader ends, does not throw, and accounts for every record", async () => {
  const read = await reader(COLUMNS, { raggedRows: "keep" });
  await fc.assert(
    fc.asyncProperty(fc.oneof(noise, fc.uint8Array({ maxLength: 200 })), async (bytes) => {
      const result = await read(Buffer.from(bytes));
      const told = new Set(
        result.messages.filter(({ severity, line }) => severity === "ERROR" && line).map(({ line }) => line),
      );
      if (result.status === "FAILED") return result.messages.includes(result.error);
      expect([result.rows.length, told.size]).toEqual([result.rowCount, result.rejectedCount]);
      expect(result.rowCount + result.rejectedCount + result.skippedCount).toBe(result.recordCount);
      expect(JSON.stringify(result.rows)).not.toMatch(/\uFFFD|\\u0000|\\ud[89a-f]/);
    }),
    RUNS,
  );
});

test("every line that holds text is inside a record", () => {
  fc.assert(
    fc.property(textOf([...'xx,,""\\\n'], 40), (text) => {
      const found = frame(text, [1000]).flatMap(({ cells }) => cells);
      expect(found.join("").replace(/[^x]/g, "")).toBe(text.replace(/[^x]/g, ""));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 5 },
  );
});

test("with the dialect given, damaging one record never changes another", async () => {
  const read = await reader(COLUMNS);
  const oneLine = textOf([...'ab ,"\\é']).map((text) => text.trim());
  const rows = fc.array(fc.tuple(oneLine, oneLine, oneLine), { minLength: 2, maxLength: 6 });
  const damage = fc.record({ row: fc.nat(), at: fc.nat(), cut: fc.nat(2), put: textOf([...'"",\\\0x'], 2) });
  await fc.assert(
    fc.asyncProperty(rows, fc.boolean(), damage, async (texts, always, { row, at, cut, put }) => {
      const records = texts.map(([a, b, c], index) => [`7${index}7`, a, b, "2024-03-25", c]);
      const lines = records.map((cells) => line(cells, { delimiter: ",", always }));
      const hit = row % lines.length;
      const place = at % (lines[hit].length + 1);
      lines[hit] = lines[hit].slice(0, place) + put + lines[hit].slice(place + cut);
      const result = await read([HEADER.join(), ...lines].join("\n"), {
        delimiter: ",",
        encoding: "utf-8",
        header: true,
      });
      expect(result.rows).toEqual(expect.arrayContaining(typed(records.toSpliced(hit, 1))));
    }),
    { ...RUNS, numRuns: RUNS.numRuns * 3 },
  );
});
