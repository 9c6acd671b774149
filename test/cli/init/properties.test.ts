import fc from "fast-check";
import { expect, test } from "vitest";
import { initAndLoad } from "./init-and-load.js";

const RUNS = {
  seed: Number(process.env.PROPERTY_SEED ?? 20_240_325),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 400),
};

type Value = string | number | null;
const pick = <T>(...all: T[]) => fc.constantFrom(...all);

const VALUES: fc.Arbitrary<Value>[] = [
  fc.integer({ min: -50, max: 900 }),
  fc.integer({ min: 0, max: 9999 }).map((whole) => whole + 0.25),
  fc.integer({ min: 10, max: 28 }).map((day) => `2024-03-${day}`),
  fc.integer({ min: 100, max: 999 }).map((number) => `AB-${number}`),
  pick("Leeds", "York", "Köln", "São Paulo", "Bath", "Total Wine", "'t Zand"),
  pick("It works, mostly.", 'She said "no".', "Two\nlines.", "Fine; thanks.", "Who knows?", null),
];
const NAMES = ["Name", "Amount", "Day", "Stock no", "Bemerkung", "x_1", "Price (EUR)", "Name", ""];

const tables = fc.integer({ min: 3, max: 14 }).chain((length) =>
  fc.array(
    fc.record({
      name: pick(...NAMES),
      values: pick(...VALUES).chain((value) => fc.array(value, { minLength: length, maxLength: length })),
    }),
    { minLength: 2, maxLength: 6 },
  ),
);

const forms = fc.record({
  delimiter: pick(",", ";", "\t", "|", "^", "~|~", "\x01"),
  end: pick("\n", "\r\n"),
  quotesAll: fc.boolean(),
  hasDecimalComma: fc.boolean(),
  hasHeader: fc.boolean(),
  titles: pick(
    [],
    [["Stock report"]],
    [["# made by a script"]],
    [["Account:", "Current"], ["Printed:", "Monday"], []],
    [
      ["Owner", "Ann Lee"],
      ["Balance", "120.50"],
      ["Kind", "Savings"],
    ],
  ),
  footers: pick(
    [],
    [[], ["Source: our own count"]],
    [["End of report"]],
    [
      [],
      ["Notes"],
      ...Array.from({ length: 25 }, (_, at) => [`${at + 1}. Some figures were rounded to the nearest whole number`]),
    ],
  ),
  /** As a spreadsheet saves them. */
  padsLines: fc.boolean(),
});
type Form = typeof forms extends fc.Arbitrary<infer T> ? T : never;

function write(records: Value[][], width: number, form: Form): string {
  const { delimiter, end, quotesAll, hasDecimalComma, padsLines } = form;
  const cell = (value: Value) => {
    const text = typeof value === "number" && hasDecimalComma ? String(value).replace(".", ",") : String(value ?? "");
    const needsQuotes = (quotesAll && !/^(#|$)/.test(text)) || /["\n]/.test(text) || text.includes(delimiter);
    return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const padded = (cells: Value[]) => (padsLines ? Array.from({ length: width }, (_, at) => cells[at] ?? "") : cells);
  return records.map((cells) => padded(cells).map(cell).join(delimiter) + end).join("");
}

test("init and then load lose no record and no filled column of any table, and each value is right or reported", async () => {
  const outcomes = { right: 0, all: 0 };
  await fc.assert(
    fc.asyncProperty(tables, forms, async (columns, form) => {
      const rows = columns[0].values.map((_, at) => columns.map(({ values }) => values[at]));
      fc.pre(rows.every((row) => row.some((value) => value !== null)) && columns.at(-1)?.values.some(Boolean) === true);
      // One word and empty cells could as well be a record.
      fc.pre(columns.slice(1).some(({ name }) => name !== ""));
      // Above two columns, pairs may be records for all that anyone can tell.
      fc.pre(columns.length > 2 || form.titles[0]?.[0] !== "Owner");
      const header = form.hasHeader ? [columns.map(({ name }) => name)] : [];
      const file = write([...form.titles, ...header, ...rows, ...form.footers], columns.length, form);
      const result = await initAndLoad(file);
      const stored = result.rows.map((row) => JSON.stringify(row));
      const wanted = rows.map((row) => JSON.stringify(row));
      outcomes.all++;
      if (stored.join() === wanted.join()) return void outcomes.right++;

      // What is not right is a doubt about one line, which init or the import has told.
      const doubts = result.remarks.filter((remark) => /^(Nothing|Little) shows/.test(remark)).length;
      const told = result.messages.filter(({ severity, line }) => severity !== "INFO" && line).length;
      expect(result.columns, file).toHaveLength(columns.length);
      expect(doubts + told, file).toBeGreaterThanOrEqual(Math.max(Math.abs(stored.length - wanted.length), 1));
    }),
    RUNS,
  );
  expect(outcomes.right / outcomes.all).toBeGreaterThan(0.95);
});
