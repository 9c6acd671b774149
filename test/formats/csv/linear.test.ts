import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Framer } from "../../../src/formats/csv/framer.js";
import { framingFor } from "../../../src/formats/csv/parser-options.js";
import { wholeWords } from "../../../src/formats/text/utf8.js";
import { chunked, reader } from "../../support/read.js";

const looked = vi.hoisted(() => ({ count: 0 }));
vi.mock("../../../src/values/code-at.js", () => ({
  codeAt(text, at) {
    looked.count++;
    return text.charCodeAt(at);
  },
}));

const LIMITS = { recordSize: 1 << 14, columns: 1000 };

/** How many characters the framer looks at, which unlike its time does not depend on the machine. */
function searched(text: string, width?: number, quote?: string): number {
  const { indexOf } = String.prototype;
  looked.count = 0;
  String.prototype.indexOf = function (this: string, sought: string, from = 0) {
    const found = indexOf.call(this, sought, from);
    looked.count += (found < 0 ? this.length : found + 1) - from;
    return found;
  };
  try {
    const shape = width ? { width, fits: () => undefined } : undefined;
    new Framer({ ...framingFor(",", LIMITS, undefined, quote), shape }).end(text);
  } finally {
    String.prototype.indexOf = indexOf;
  }
  return looked.count;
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

test.for(['"', "'"])("nor does a line that is four times as long, where the quote is %s", (quote) => {
  const cell = fc.string({ unit: fc.constantFrom(..."a\\ ", quote, quote), minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(cell, (unit) => {
      const [short, long] = [200, 800].map((count) => searched(`${`${unit},`.repeat(count)}\n`, 3, quote));
      expect(long).toBeLessThan(short * 5);
    }),
    { seed: 20_261_224, numRuns: 100, examples: [[`${quote}a`]] },
  );
});

test("a line is not cut further once it has far too many cells", () => {
  looked.count = 0;
  const framer = new Framer(framingFor(",", { recordSize: 1 << 20, columns: 1000 }));
  expect(() => framer.end('"",'.repeat(300_000))).toThrow("more than 1000 cells");
  expect(looked.count).toBeLessThan(300_000);
});

test("a provider's parser reads a long record as it does a short one", async () => {
  const read = await reader(["a", "b"], { parser: { trim: true, comment: "#" } });
  const long = "é€😀x".repeat(60_000);
  const text = (cell) => `a,b\n1, "${cell}" # note\n   # ${cell}\n2,"${cell}"x\n3,${cell}\0#\n4,y\n`;
  const [small, large] = [await read(text("x")), await read(text(long))];
  expect(large.rows).toEqual([
    ["1", long],
    ["4", "y"],
  ]);
  expect(large.said).toEqual(small.said);
});

// In quadratic time, each of these would pass the test's own time limit.
test.for([
  ["boolean", `a${"\u0301\u0323".repeat(240_000)}`, "BAD_VALUE"],
  ["json", `[1.${"0".repeat(900_000)}1]`, "DIGITS_DROPPED"],
])("a %s cell of a megabyte is judged", async ([type, cell, code]) => {
  const read = await reader(["a", { name: "b", type }]);
  expect((await read(`a,b\n1,${cell}\n2,1\n`)).said).toEqual([`${code} 2`]);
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

test("long quoted cells full of delimiters load, wherever the sample ends in one", async () => {
  const read = await reader(["a", "b"], {}, { limits: LIMITS });
  const cell = "x,".repeat(5000);
  const { rows, said } = await read(`a,b\n${`1,"${cell}"\n`.repeat(40)}`);
  expect([rows, said]).toEqual([Array(40).fill(["1", cell]), []]);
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
