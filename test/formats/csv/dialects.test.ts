import { expect, test } from "vitest";
import { reader } from "../../support/read.js";

const read = await reader(["Id", "Town", { name: "Count", type: "integer" }]);
const TABLE = [
  ["Id", "Town", "Count"],
  ["x", "Leeds", "5"],
  ["y", "York", "7"],
];
const ROWS = [
  ["x", "Leeds", 5],
  ["y", "York", 7],
];
const written = (line: (cells: string[]) => string, table = TABLE) => `${table.map(line).join("\n")}\n`;

test.each(["^", "~", "#", ":", " ", "\x01", "||", "~|~"])(
  "%j is found, with a header and without",
  async (delimiter) => {
    for (const table of [TABLE, TABLE.slice(1)])
      expect(await read(written((cells) => cells.join(delimiter), table))).toMatchObject({
        delimiter,
        rows: ROWS,
        said: [],
      });
  },
);

test("two pipes are an empty cell where the layout has one", async () => {
  expect((await read("x||5\ny||7\n")).rows[0]).toEqual(["x", null, 5]);
});

test("a space that nothing vouches for is a guess", async () => {
  expect((await (await reader(["a", "b"]))("Ann Lee\nBo Chan\n")).said).toEqual(["DIALECT_GUESSED"]);
});

test("the delimiter is the one that leaves whole values", async () => {
  const texts = await reader(["a", "b", "c"]);
  for (const delimiter of [";", "\t"])
    expect(await texts("Acme;1,80;9000,50\nBolt;2,40;120,25\n".replaceAll(";", delimiter))).toMatchObject({
      delimiter,
      said: [],
    });
});

test("single quotes throughout are quotes, and an apostrophe is text", async () => {
  const file = "'Id','Town','Count'\n'x','Leeds, West',5\n'y','King's Lynn',7\n'z','St John\\'s',8\n";
  const towns = ["Leeds, West", "King's Lynn", "St John's"];
  for (const [options, said] of [
    [{}, ["DIALECT_GUESSED"]],
    [{ quote: "'" }, []],
  ]) {
    const result = await read(file, options);
    expect([result.rows.map(([, town]) => town), result.said]).toEqual([towns, said]);
  }
  const plain = await read("Id,Town,Count\nx,'t Zand,5\ny,Drivers',7\nz,'s Heer',1\n");
  expect([plain.rows.map(([, town]) => town), plain.said]).toEqual([["'t Zand", "Drivers'", "'s Heer'"], []]);
});

test("between tabs, quotes that enclose no cell are text", async () => {
  const result = await read('x\t"Hi," she said\t5\ny\t6" tall\t7\n');
  expect([result.rows.map(([, town]) => town), result.said]).toEqual([
    ['"Hi," she said', '6" tall'],
    ["DIALECT_GUESSED"],
  ]);
});

test.each([
  ["in quotes", (cells: string[]) => `"${cells.join()}"`],
  ["ending in semicolons", (cells: string[]) => `${cells.join()};;`],
  ["in quotes and ending in a semicolon", (cells: string[]) => `"${cells[0]},""${cells[1]}"",${cells[2]}";`],
  ["ending in commas", (cells: string[]) => `${cells.join(";")},,`],
  ["between pipes", (cells: string[]) => `| ${cells.join(" | ")} |`],
])("lines %s are unwrapped", async (_, line) => {
  expect(await read(written(line))).toMatchObject({ rows: ROWS, said: ["DIALECT_GUESSED"] });
});

test("a database's dump has nulls and escapes, however late it shows itself", async () => {
  const dump = "y\t\\N\t\\N\nx\tone\\ttwo\t5\nz\tC:\\\\temp\t7\n";
  const rows = [
    ["y", null, null],
    ["x", "one\ttwo", 5],
    ["z", "C:\\temp", 7],
  ];
  expect(await read(dump)).toMatchObject({ rows, said: ["DIALECT_GUESSED"], status: "SUCCEEDED" });
  const late = await read("a\tLeeds\t1\n".repeat(5000) + dump);
  expect([late.rows.slice(-3), late.said]).toEqual([rows, ["DIALECT_GUESSED"]]);
  expect((await read("x\tC:\\temp\t5\n")).rows[0][1]).toBe("C:\\temp");
  expect((await read(dump, { quote: "none" })).rows[0][1]).toBe("\\N");
});

test.each([
  ["Id,Town,Count\n--,----,-----\nx,Leeds,5\ny,York,7\n\n(2 rows affected)\n", [2, 6]],
  ["| Id | Town | Count |\n| --- | :-- | --: |\n| x | Leeds | 5 |\n| y | York | 7 |\n", [2]],
  [" Id | Town  | Count\n----+-------+------\n x  | Leeds |     5\n y  | York  |     7\n(2 rows)\n", [2, 5]],
  ["# by a script\nx,Leeds,5\n# second batch, late\ny,York,7\n", [1, 3]],
])("rulers and comments are no data: %j", async (file, skipped) => {
  const { rows, said, status } = await read(file);
  expect([rows, status]).toEqual([ROWS, "SUCCEEDED"]);
  expect(said.filter((one) => one !== "DIALECT_GUESSED")).toEqual(skipped.map((line) => `LINE_SKIPPED ${line}`));
});

test("a record of the file's width may start with #, or hold only dashes", async () => {
  expect(await read("Id,Town,Count\n#1,Leeds,5\n-,-,-\ny,York,7\n")).toMatchObject({ rowCount: 3, said: [] });
});

test("in a dump, a backslash keeps a real line end in its cell, wherever the chunks are cut", async () => {
  const dump = await reader(["a", "b", "c"], { header: false });
  const filler = "0\tx\t\\N\n".repeat(5000);
  for (const size of [65_536, 1]) {
    const file = `${filler}1\tone\\\ntwo\tend\\\n\\\nmore\n2\tC:\\\\\tD:\\\\\n3\tshort\n`;
    const { rows, said } = await dump(file, {}, [filler.length, ...Array(60).fill(size)]);
    expect(rows.slice(5000, 5002)).toEqual([
      ["1", "one\ntwo", "end\n\nmore"],
      ["2", "C:\\", "D:\\"],
    ]);
    expect(said).toEqual(["DIALECT_GUESSED", "TOO_FEW_CELLS 5006"]);
  }
});
