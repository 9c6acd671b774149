import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

const TYPED = { Price: "decimal", Miles: "integer", Sold: "boolean", Day: "date", At: "datetime", Extra: "json" };
const SETTINGS = {
  datasets: { cars: { columns: ["Make", ...Object.entries(TYPED).map(([name, type]) => ({ name, type }))] } },
};
const QUERY = `query ($groupBy: [String!], $measures: [Measure!], $orderBy: [GroupSort!], $first: Int, $where: [Condition!]) {
  aggregate(groupBy: $groupBy, measures: $measures, orderBy: $orderBy, first: $first, where: $where) {
    truncated groups { key count values } } }`;

const measures = (...texts: string[]) => texts.map((text) => ({ fn: text.split(" ")[0], column: text.split(" ")[1] }));

async function start() {
  const server = await startServer(SETTINGS);
  await server.upload(
    "Ram,0.10,9223372036854775807,yes,2024-01-31,2024-01-31T23:30:00-02:00,[1]\n" +
      "Ram,0.20,9223372036854775807,no,2024-02-01,2024-02-01T10:00:00Z,[1]\n" +
      "audi,1234567.8901,5,,2023-12-31,,\n",
    "b",
  );
  await server.upload(`Make,${Object.keys(TYPED)}\nŠkoda,,,,,,\n,7,1,,,,\naudi,-0.0001,-6,no,2024-01-01,,\n`, "Z");
  const ask = async (args) => (await server.query(QUERY, args)).aggregate;
  const lines = async (args) => (await ask(args)).groups.map(({ key, count, values }) => [...key, count, ...values]);
  return { server, ask, lines };
}

test("groups come by key with nulls last, and sums are exact", async () => {
  const { server, lines } = await start();
  expect(
    await lines({ groupBy: ["Make"], measures: measures("SUM Price", "AVG Price", "SUM Miles", "COUNT Price") }),
  ).toEqual([
    ["Ram", 2, 0.3, 0.15, "18446744073709551614", 2],
    ["audi", 2, 1234567.89, 617283.945, -1, 2],
    ["Škoda", 1, null, null, null, 0],
    [null, 1, 7, 7, 1, 1],
  ]);
  const extremes = measures("MIN Make", "MAX Make", "MIN Sold", "MAX Miles", "MAX At", "MIN Day", "MAX Extra");
  expect(await lines({ measures: [...extremes, ...measures("COUNT_DISTINCT Make", "COUNT_DISTINCT Extra")] })).toEqual([
    [6, "Ram", "Škoda", false, "9223372036854775807", "2024-02-01T10:00:00.000Z", "2023-12-31", [1], 3, 1],
  ]);
  const none = [{ column: "Make", op: "EQ", value: "Kia" }];
  expect(await lines({ where: none, measures: measures("SUM Price", "AVG Miles") })).toEqual([[0, null, null]]);
  expect(await lines({ where: none, groupBy: ["Sold"] })).toEqual([]);

  const { id } = await server.upload("x,19999.99,,,,,\nx,0.007,,,,,\n".repeat(5000), "b", { mode: "REPLACE" });
  expect(await lines({ groupBy: ["_provider", "_importId"], measures: measures("SUM Price") })).toEqual([
    ["Z", "2", 3, 6.9999],
    ["b", id, 10_000, 99_999_985],
  ]);
});

test("dates and times are grouped by day, month or year in UTC", async () => {
  const { lines } = await start();
  expect(await lines({ groupBy: ["Day:year", "Day:month", "At:day", "Sold"] })).toEqual([
    ["2023", "2023-12", null, null, 1],
    ["2024", "2024-01", "2024-02-01", true, 1],
    ["2024", "2024-01", null, false, 1],
    ["2024", "2024-02", "2024-02-01", false, 1],
    [null, null, null, null, 2],
  ]);
});

test("groups are sorted as asked and cut at `first`, with a flag", async () => {
  const { ask } = await start();
  const top = async (sort, first) => {
    const { groups, truncated } = await ask({ groupBy: ["Make"], orderBy: [{ direction: "DESC", ...sort }], first });
    return [groups.map(({ key }) => key[0]), truncated];
  };
  expect(await top({ fn: "SUM", column: "Price" }, 2)).toEqual([["audi", null], true]);
  expect(await top({ fn: "AVG", column: "Miles" }, 4)).toEqual([["Ram", null, "audi", "Škoda"], false]);
  expect(await top({ fn: "COUNT" }, 3)).toEqual([["Ram", "audi", "Škoda"], true]);
  expect(await top({ column: "Make" }, 1)).toEqual([["Škoda"], true]);
  expect(await top({ column: "Make" }, 0)).toEqual([[], true]);
});

test("a bad aggregate says what is wrong", async () => {
  const { ask } = await start();
  for (const [args, text] of [
    [{ groupBy: ["Mak"] }, 'Did you mean "Make"?'],
    [{ groupBy: ["Day:week"] }, "'week' is no period"],
    [{ groupBy: ["Price:year"] }, "Price is decimal"],
    [{ measures: measures("SUM Make") }, "SUM is for numbers"],
    [{ measures: measures("MAX") }, "MAX needs a `column`"],
    [{ groupBy: ["Make"], orderBy: [{ column: "Price" }] }, "as `groupBy` has it"],
    [{ first: 1001 }, "pageSize"],
  ] as const)
    await expect(ask(args)).rejects.toThrow(text);
});

test("many rows, which are grouped in slices, give the groups that one query gives", async () => {
  const { server, lines } = await start();
  const lineOf = (at: number) =>
    `${["Ram", "audi", "Zil", ""][at % 4]},${at % 7 ? (at % 50) / 8 : ""},${at < 5000 ? 1 : at},${at % 3 ? "yes" : "no"},2024-02-0${1 + (at % 9)},,\n`;
  await server.upload(Array.from({ length: 50_000 }, (_, at) => lineOf(at)).join(""), "c");
  const asked = measures(
    "SUM Miles",
    "AVG Price",
    "COUNT At",
    "MIN Make",
    "MAX Make",
    "MAX Sold",
    "MIN At",
    "MAX Extra",
  );
  // The first rows have few values of Miles, and the later ones too many.
  const keys = [
    [],
    ["Make", "Day:month", "_provider"],
    ["Price", "Sold", "Day", "At", "Extra", "_importId"],
    ["Miles"],
  ];
  for (const groupBy of keys) {
    const args = { groupBy, first: 200, orderBy: groupBy.length === 3 ? [{ fn: "SUM", column: "Price" }] : [] };
    // Counts of different values cannot be merged, so they take one query.
    const whole = await lines({ ...args, measures: [...asked, ...measures("COUNT_DISTINCT Sold")] });
    expect(await lines({ ...args, measures: asked })).toEqual(whole.map((line) => line.slice(0, -1)));
  }
  expect(await lines({ groupBy: ["Sold"], where: [{ column: "Make", op: "EQ", value: "Kia" }] })).toEqual([]);
});
