import { tmpdir } from "node:os";
import { Readable } from "node:stream";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Layouts } from "../../src/imports/layouts.js";
import { newReading, readFile } from "../../src/pipeline/read-file.js";
import { checkOptions } from "../../src/settings/import-options.js";
import { parseSettings } from "../../src/settings/load.js";
import { chunked } from "../support/read.js";

const RUNS = { seed: 20_261_222, numRuns: Number(process.env.PROPERTY_RUNS ?? 800) };
const COLUMNS = [
  { name: "name", aliases: ["Émetteur"] },
  { name: "count", type: "integer", min: -5 },
  { name: "price", type: "decimal" },
  { name: "day", type: "date" },
  { name: "code", maxLength: 4, default: "none" },
  { name: "sold", type: "boolean" },
  "note",
  { name: "absent", default: "filled" },
];
const HEADER = ["name", "count", "price", "day", "code", "sold", "note"];
const FILLER = "filler,1,2,2024-01-01,a,y,long enough to get past the sample in a few hundred lines";

/** Without types, no cell of a header or a footer misfits. */
const ALL_TEXT = COLUMNS.map((column) => ({ name: column.name ?? column, aliases: column.aliases }));

async function layoutOf(columns, limits = {}) {
  const settings = parseSettings(
    JSON.stringify({ datasets: { things: { columns } }, providers: { default: {} }, limits }),
  );
  return { layout: (await Layouts.build(settings)).for(), limits: settings.limits };
}

/** All that reading gives, with each cell of a grid taken from its bytes as the encoders do. */
async function read(context, bytes: Buffer, sizes: number[], takesGrids: boolean) {
  const reading = newReading("file.csv");
  const result = { reading, values: [], fates: [], messages: [], error: undefined };
  const isPlace = (at: number) => ["text", "date"].includes(context.layout.types[0].dataset.columns[at]?.type);
  let inGrids = 0;
  async function* source() {
    yield* chunked(bytes, sizes);
  }
  try {
    for await (const batch of readFile(source(), reading, { ...context, tempDir: tmpdir(), takesGrids })) {
      const { grid, values, records, messages } = batch;
      values.forEach((value, at) => {
        const isCell = grid && typeof value === "number" && isPlace((at % (COLUMNS.length + 1)) - 1);
        result.values.push(isCell ? grid.bytes.toString("utf8", grid.starts[value], grid.ends[value]) : value);
      });
      for (const { line, fate, notes } of records) if (fate || notes) result.fates.push({ line, fate, notes });
      result.messages.push(...messages);
      inGrids += grid?.length ?? 0;
    }
  } catch (error) {
    if (!error.detail) throw error;
    return { result: { error: error.detail }, inGrids };
  }
  return { result, inGrids };
}

const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 25 }, { arbitrary: odd, weight: 1 });
const among = (usual: string[], odd: string[]) => mostly(fc.constantFrom(...usual), fc.constantFrom(...odd));
const text = mostly(
  fc.string({ unit: fc.constantFrom(...'abN1 ,;"é€😀\u00a0\u2003\u3000\u1680\ufeff\t'), maxLength: 5 }),
  fc.constantFrom("name", "Total", "two\nlines", "a\rb", "\x1a", "\0", '="007"', "\\", "x".repeat(180), "NULL"),
);
const ODD_NUMBERS = ["1.5", "1,5", "1.000", "1,000", "1,000.5", "1.000,5", "-9", "many", "1e3", "9".repeat(17), "5 "];
const cells = fc.tuple(
  text,
  among(["0", "-0", "7", "-5", "007", "$5", "5 €", "£12", "", "N/A", "-", " 3", "1.000.000"], ODD_NUMBERS),
  among(["0", "12", "-3", "€4", "4€", "", "999999999999999", "18,50", "1.234,56 €"], ODD_NUMBERS),
  among(
    ["2024-03-25", "2024-02-29", "25.03.2024", "03/04/2024", "01-01-2020", "", "5 March 2024", "20240325"],
    ["2023-02-29", "03/25/2024", "31.04.2024", "0000-01-01", "01.01.0000", "2024-03-25T10:00", "2024-0a-25"],
  ),
  among(["a", "", "abcd", " é "], ["too long"]),
  among(["y", "no", ""], ["maybe"]),
  text,
);
const quote = (cell: string) => `"${cell.replaceAll('"', '""')}"`;
const line = mostly(
  fc.record({ cells, always: fc.boolean() }),
  fc.oneof(
    fc.record({
      cells: fc.constantFrom(
        HEADER,
        HEADER.map((name) => ` ${name.toUpperCase()}`),
        HEADER.with(0, "émetteur"),
        HEADER.toReversed(),
        HEADER.map(() => ""),
        HEADER.map(() => "\u00a0"),
        ["Total", "5", "6", "", "", "", ""],
        ["The end", "", "", "", "", "", ""],
        ["short", "1"],
        [...FILLER.split(","), ""],
        [""],
      ),
      always: fc.boolean(),
    }),
    fc.record({ cells, raw: fc.constant(true) }),
  ),
);
const file = fc.record({
  lines: fc.array(line, { minLength: 5, maxLength: 40, size: "max" }),
  delimiter: fc.constantFrom(",", ";", "\t", "|", " "),
  end: among(["\n", "\r\n"], ["\r"]),
  footer: fc.constantFrom([], [], [["Total", "5", "6", "", "", "", ""]], [["The end", "", "", "", "", "", ""]]),
  tail: fc.constantFrom("\n", "", "\x1a"),
  hasHeader: fc.boolean(),
  isLong: fc.boolean(),
  encoding: fc.constantFrom("utf-8", "utf-8", "utf-8", "utf-16le", "windows-1252"),
});
const options = fc.record(
  {
    dateOrder: fc.constantFrom("DMY", "DMY", "MDY", "YMD"),
    decimalMark: fc.constantFrom(",", ",", "."),
    trim: fc.boolean(),
    nulls: fc.constantFrom(["0"], ["2024-03-25", "-"]),
  },
  { requiredKeys: [] },
);

function bytesOf({ lines, delimiter, end, footer, tail, hasHeader, isLong, encoding }) {
  const spell = ({ cells, always, raw }) =>
    cells
      .map((cell) => (!raw && (always || /["\r\n]/.test(cell) || cell.includes(delimiter)) ? quote(cell) : cell))
      .join(delimiter);
  const start = [...(hasHeader ? [HEADER] : []), ...Array(isLong ? 420 : 3).fill(FILLER.split(","))];
  const head = iconv.encode(start.map((cells) => spell({ cells }) + end).join(""), encoding);
  return {
    head,
    body: iconv.encode([...lines, ...footer.map((cells) => ({ cells }))].map(spell).join(end) + tail, encoding),
  };
}

test("grids give what records would have given", async () => {
  const contexts = await Promise.all([COLUMNS, ALL_TEXT].map((columns) => layoutOf(columns, { recordSize: 200 })));
  const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 4 });
  const counts = { lines: 0, inGrids: 0 };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...contexts), file, options, sizes, async (context, form, given, cuts) => {
      const { head, body } = bytesOf(form);
      const { delimiter, encoding } = form;
      const own = { ...context, options: { ...checkOptions({ ...given, delimiter, encoding }), mode: "APPEND" } };
      const bytes = Buffer.concat([head, body]);
      const cutting = [head.length, ...Array(body.length).fill(cuts).flat()];
      const { result, inGrids } = await read(own, bytes, cutting, true);
      expect(result).toEqual((await read(own, bytes, cutting, false)).result);
      counts.lines += form.lines.length;
      counts.inGrids += inGrids;
    }),
    RUNS,
  );
  expect(counts.inGrids / counts.lines).toBeGreaterThan(0.1);
});

test.each([
  ["plain", "Citroën,1000,18.5,2024-03-25,a,y,x"],
  ["quoted", '"C4, ""Grand""","1000","18.5","2024-03-25","a","y","x"\r'],
  ["European", "Citroën;1.000;18.950,50 €;25.03.2024;a;y;x"],
])("a long %s file is read as grids, but for its start", async (_, record) => {
  const context = { ...(await layoutOf(COLUMNS)), options: { mode: "APPEND" } };
  const bytes = Buffer.from(`${HEADER.join(/[,;]/.exec(record)[0])}\n${`${record}\n`.repeat(20_000)}`);
  const { result, inGrids } = await read(context, bytes, [65_536], true);
  expect(result).toEqual((await read(context, bytes, [65_536], false)).result);
  expect(inGrids).toBeGreaterThan(15_000);
});

test("text within its maxLength stays bytes, as that of a key must for speed, and is counted in characters", async () => {
  const context = { ...(await layoutOf(COLUMNS)), options: { mode: "APPEND" } };
  const lines = (code: string) => `x,1,2,2024-03-25,${code},y,x\n`.repeat(10_000);
  const bytes = Buffer.from(`${HEADER}\n${lines("abcd")}${lines("éééé")}${lines("abcde")}`);
  const { result } = await read(context, bytes, [65_536], true);
  expect(result.fates.map(({ line }) => line)).toEqual(Array.from({ length: 10_000 }, (_, at) => 20_002 + at));
  const source = Readable.from(chunked(bytes, [65_536]));
  const kinds = new Set();
  for await (const { grid, values } of readFile(source, newReading("file.csv"), {
    ...context,
    tempDir: tmpdir(),
    takesGrids: true,
  }))
    if (grid) kinds.add(typeof values[5]);
  expect([...kinds]).toEqual(["number", "string"]);
});
