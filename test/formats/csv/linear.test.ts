import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Framer } from "../../../src/formats/csv/framer.js";
import { framingFor } from "../../../src/formats/csv/parser-options.js";
import { wholeWords } from "../../../src/formats/text/utf8.js";
import { chunked, reader } from "../../support/read.js";

const LIMITS = { recordSize: 1 << 14, columns: 1000 };

/** How many characters the framer searches, which unlike its time does not depend on the machine. */
function searched(text: string, width?: number): number {
  const { indexOf } = String.prototype;
  let count = 0;
  String.prototype.indexOf = function (this: string, sought: string, from = 0) {
    const found = indexOf.call(this, sought, from);
    count += (found < 0 ? this.length : found + 1) - from;
    return found;
  };
  try {
    const shape = width ? { width, fits: () => undefined } : undefined;
    new Framer({ ...framingFor(",", LIMITS), shape }).end(text);
  } finally {
    String.prototype.indexOf = indexOf;
  }
  return count;
}

test("four times the text takes no more than about four times the search, whatever its quotes", () => {
  const line = fc.string({ unit: fc.constantFrom(...'a,,"""\\ \n'), minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(line, fc.constantFrom(undefined, 3, 900), (unit, width) => {
      const [short, long] = [400, 1600].map((count) =>
        searched(`${"b,".repeat(899)}b\n${`${unit}\n`.repeat(count)}`, width),
      );
      expect(long).toBeLessThan(short * 5 + LIMITS.recordSize * 20);
    }),
    {
      seed: 20_240_325,
      numRuns: 40,
      examples: [
        ['a","', 900],
        ['a","', undefined],
      ],
    },
  );
});

test("what an unclosed quote held back comes in small batches", () => {
  const framer = new Framer({ ...framingFor(",", LIMITS), batchSize: 100 });
  const batches = [framer.push(`"open\n${"a\n".repeat(20_000)}`)];
  while (framer.hasMore) batches.push(framer.push(""));
  expect(Math.max(...batches.map(({ length }) => length))).toBe(100);
  expect(batches.flat().map(({ line }) => line)).toEqual(Array.from({ length: 20_001 }, (_, at) => at + 1));
});

test("a cell of many lines is still read after a flood of bad quotes", async () => {
  const read = await reader(["a", "b"], {}, { limits: LIMITS });
  const long = "line\n".repeat(500).trim();
  const { rows } = await read(`a,b\n${'a","\n'.repeat(1000)}${"x,y\n".repeat(5000)}z,"${long}"\n`);
  expect(rows.at(-1)).toEqual(["z", long]);
});

test.for([3, 5000])("a cell with %i backslash escapes loses just those", async (count) => {
  const read = await reader(["a", "b"], { parser: { escape: "\\" } });
  const { rows } = await read(`a,b\n1,"${'é😀\\"\\\\x'.repeat(count)}"\n`);
  expect(rows).toEqual([["1", 'é😀"\\x'.repeat(count)]]);
});

test("garbled text is found however late it comes in a long cell", async () => {
  const read = await reader(["a", "b"]);
  expect((await read(`a,b\n1,${"word ".repeat(50_000)}cafÃ© au lait\n`)).said).toEqual(["GARBLED_TEXT 2"]);
});

test("a word of a megabyte is passed on in parts, each of whole letters", async () => {
  const parts: Buffer[] = [];
  for await (const part of wholeWords(Readable.from(chunked(Buffer.from("é€😀".repeat(110_000)), [65_536]))))
    parts.push(part);
  expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(66_000);
  expect([parts.every((part) => isUtf8(part)), Buffer.concat(parts).length]).toEqual([true, 990_000]);
});
