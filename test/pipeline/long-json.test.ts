import { expect, test } from "vitest";
import { reader } from "../support/read.js";

const COLUMNS = [
  { name: "day", type: "date" },
  { name: "body", type: "json" },
];
const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;

/** The same values, with so much white space in each that a thread parses them, or with none. */
const cells = (gap) => [
  `{"a":${gap}[1,"é"]}`,
  ` [${gap}1e2] `,
  `[${gap}1,]`,
  `${"[".repeat(600)}${gap}${"]".repeat(600)}`,
  `[${gap}12345678901234567890]`,
  `{"a":${gap}[1,"é"]}`,
];
const file = (gap, day) =>
  `day,body\n${cells(gap)
    .map((cell) => `${day},${quote(cell)}\n`)
    .join("")}25/02/2024,1\n`;

test.each([
  ["as cells", {}, "2024-02-01"],
  ["in records that wait for a later date", {}, "01/02/2024"],
  ["from an expression", { values: { body: "record.body" } }, "2024-02-01"],
])("long JSON values are judged as short ones are, %s", async (_, provider, day) => {
  const read = await reader(COLUMNS, provider);
  const [short, long] = [await read(file("", day)), await read(file(" ".repeat(200_000), day))];
  expect(long.rows.map(([, body]) => body)).toEqual([
    { a: [1, "é"] },
    [100],
    [12345678901234567000],
    { a: [1, "é"] },
    1,
  ]);
  expect(long.said).toEqual(expect.arrayContaining(["BAD_VALUE 4", "BAD_VALUE 5", "DIGITS_DROPPED 6"]));
  expect([long.rows, long.said]).toEqual([short.rows, short.said]);
});

test("imports that run together each get their own long values", async () => {
  const read = await reader(COLUMNS);
  const loads = [1, 2, 3].map((value) =>
    read(`day,body\n${`2024-02-01,[${" ".repeat(200_000)}${value}]\n`.repeat(2)}`),
  );
  expect((await Promise.all(loads)).map(({ rows }) => rows.flatMap(([, body]) => body))).toEqual([
    [1, 1],
    [2, 2],
    [3, 3],
  ]);
});
