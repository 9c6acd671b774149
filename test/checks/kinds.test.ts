import { describe, expect, test } from "vitest";
import { judge, type Landed } from "../../src/checks/judge.js";
import { RowSample } from "../../src/checks/row-sample.js";
import { parseSettings } from "../../src/settings/load.js";
import { type Car, COLUMNS, changed, inCents, stock } from "./stock.js";

/** The findings on the last of some files, after the others have landed. */
function findings(files: object[][], { isKeyed = false, isWholeStock = true, columns = COLUMNS } = {}) {
  const [dataset] = parseSettings(
    JSON.stringify({ datasets: { cars: { columns, key: isKeyed ? ["VIN"] : undefined } } }),
  ).datasets;
  const landed: Landed[] = [];
  let live = new Map();
  const verdicts = files.map((file) => {
    const rows = file.map(Object.values);
    const sample = new RowSample(columns.length);
    sample.offer(rows.length, (at) => [...rows[at]]);
    const lookups = isKeyed ? sample.rows.map((row) => ({ row, live: live.get(row.values[0]) })) : [];
    const { checks, statistics } = judge({
      dataset,
      sample,
      landed,
      lookups,
      isWholeStock,
      liveRows: live.size,
      ignored: [],
    });
    landed.unshift({ isWholeStock, statistics: JSON.parse(JSON.stringify(statistics)) });
    live = new Map(rows.map((row) => [row[0], row]));
    return checks;
  });
  return verdicts[files.length - 1];
}

const kinds = (...given: Parameters<typeof findings>) =>
  findings(...given).map(({ kind, column }) => (column ? `${kind} ${column}` : kind));

const swap = (a: keyof Car, b: keyof Car) => (car: Car) => ({ [a]: car[b], [b]: car[a] });
const swapped = (a: string, b: string) => [`SWAPPED_COLUMNS ${a}`, `SWAPPED_COLUMNS ${b}`];

describe.each([false, true])("with a key: %s", (isKeyed) => {
  test.each<[string, (car: Car) => object, string[]]>([
    ["nothing", () => ({}), []],
    ["a rise of a tenth", ({ Price }) => ({ Price: Price * 1.1 }), []],
    ["today's date throughout", () => ({ Updated: "2025-01-01" }), []],
    ["cents", ({ Price }) => ({ Price: Price * 100 }), ["SCALE Price"]],
    ["thousands", ({ Mileage }) => ({ Mileage: Math.round(Mileage / 1000) }), ["SCALE Mileage"]],
    ["a flipped sign", ({ Price }) => ({ Price: -Price }), ["SCALE Price"]],
    ["no prices", () => ({ Price: null }), ["EMPTIED_COLUMN Price"]],
    ["few makes", ({ Make }) => ({ Make: Make === "Kia" ? Make : null }), ["EMPTIED_COLUMN Make"]],
    ["prices of 0", () => ({ Price: 0 }), ["EMPTIED_COLUMN Price"]],
    ["swapped numbers", swap("Mileage", "Price"), swapped("Mileage", "Price")],
    ["swapped texts", swap("Make", "Model"), swapped("Make", "Model")],
    ["swapped dates", swap("Listed", "Updated"), swapped("Listed", "Updated")],
    ["lost zeros", ({ Zip }) => ({ Zip: String(Number(Zip)) }), ["SHAPE Zip"]],
    ["cut text", ({ Model }) => ({ Model: Model.slice(0, 8) }), ["SHAPE Model"]],
    ["codes for names", ({ Make }) => ({ Make: String(Make.length) }), ["SHAPE Make"]],
  ])("%s", (_, change, expected) => {
    expect(kinds([stock(0), changed(stock(1), change)], { isKeyed })).toEqual(expected);
  });
});

test("a finding has its figures in a sentence and in a chart", () => {
  const priced = (factor: number) => stock(0, 31).map((car, at) => ({ ...car, Price: (18_200 + at * 50) * factor }));
  expect(findings([priced(1), priced(100)])).toMatchObject([
    {
      text: "Price is about 100 times what it was: the median was 18,950 and is 1,895,000.",
      chart: expect.arrayContaining([{ label: "Median", before: 18_950, after: 1_895_000 }]),
    },
  ]);
});

test("matched rows show kilometres, exchanged days and months, and cents in only some rows", () => {
  const exchanged = (day: string) => (day.slice(8) > "12" ? day : day.replace(/-(..)-(..)/, "-$2-$1"));
  const file = changed(stock(1), ({ Mileage, Listed, Price, Make }) => ({
    Mileage: Math.round(Mileage * 1.609),
    Listed: exchanged(Listed),
    Price: Make.length < 5 ? Price * 100 : Price,
  }));
  expect(kinds([stock(0), file], { isKeyed: true })).toEqual(["DAY_MONTH_SWAP Listed", "SCALE Mileage", "SCALE Price"]);
});

test("figures in a text column are checked as numbers", () => {
  const asText = (cars: Car[]) => cars.map(({ VIN, Price }) => ({ VIN, Price: String(Price) }));
  expect(kinds([stock(0), inCents(stock(1))].map(asText), { columns: ["VIN", "Price"] })).toEqual(["SCALE Price"]);
});

test.each([
  [[200, 60], ["ROW_COUNT"]],
  [[200, 2], ["ROW_COUNT"]],
  [[200, 900], ["ROW_COUNT"]],
  [[200, 260], []],
  [[3, 900], []],
  [[40, 120, 360, 1080], []],
  [[300, 310, 300, 60, 65, 305], []],
  [[200, 220, 240, 270, 300, 330, 360, 400, 200], ["ROW_COUNT"]],
])("stocks of %j rows give %j", (sizes, expected) => {
  expect(kinds(sizes.map((size, night) => stock(night, size)))).toEqual(expected);
});

test("new keys are unusual, unless the old ones stay or keys are new every night", () => {
  const keyed = (...files: Car[][]) => kinds(files, { isKeyed: true });
  expect(keyed(stock(0), stock(1), stock(900))).toEqual(["NEW_KEYS"]);
  expect(keyed(stock(0), stock(0, 700))).toEqual(["ROW_COUNT"]);
  expect(keyed(stock(0), stock(100), stock(200))).toEqual([]);
});

test("an old stock is stale by its rows, or by dates that go back", () => {
  expect(kinds([stock(0), stock(1), stock(2), stock(0)])).toEqual(["STALE"]);
  const dated = (night: number, day: number) => changed(stock(night), () => ({ Updated: `2025-01-0${day}` }));
  expect(kinds([dated(0, 2), dated(1, 3), dated(2, 4), dated(3, 1)])).toEqual(["STALE Updated"]);
});

test("there is no verdict on values with under 30 rows on either side", () => {
  expect(kinds([stock(0, 29), inCents(stock(1, 40))], { isKeyed: true })).toEqual([]);
  expect(kinds([stock(0, 40), inCents(stock(1, 29))], { isKeyed: true })).toEqual([]);
});

test("what has landed is normal, and so is what comes and goes", () => {
  expect(kinds([stock(0), inCents(stock(1)), inCents(stock(2))], { isKeyed: true })).toEqual([]);
  const unpriced = (night: number) => changed(stock(night), () => ({ Price: null }));
  expect(kinds([stock(0), unpriced(1), stock(2), stock(3), stock(4), unpriced(5)])).toEqual([]);
});

test("ids that go on from the last file are no change of scale", () => {
  const ids = (from: number, count: number) => Array.from({ length: count }, (_, at) => ({ Id: from + at }));
  const columns = [{ name: "Id", type: "integer" }];
  expect(kinds([ids(1, 100), ids(101, 5000)], { columns, isWholeStock: false })).toEqual([]);
});

test("a sample is bounded, even, and the same however the rows are batched", () => {
  const sampleOf = (batch: number) => {
    const sample = new RowSample(2);
    for (let first = 0; first < 1_000_000; first += batch) sample.offer(batch, (at) => [first + at, "x".repeat(999)]);
    return sample.rows;
  };
  const rows = sampleOf(1000);
  expect(rows.map(({ values: [id] }) => Math.floor(Number(id) / 1024))).toEqual([...rows.keys()]);
  expect(rows.length).toBeGreaterThan(975);
  expect([rows[0].values[1], rows[0].lengths?.get(1)]).toEqual(["x".repeat(200), 999]);
  expect(sampleOf(125)).toEqual(rows);
});
