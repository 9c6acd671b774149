import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { until } from "../support/api.js";
import { runSql } from "../support/database.js";
import { startServer } from "../support/server.js";

const TYPES = ["text", "integer", "decimal", "boolean", "date", "datetime", "json"];
const everyType = (index = false) => ({
  datasets: {
    things: {
      columns: [
        { name: "n", type: "integer" },
        ...TYPES.map((type) => ({ name: type, type, index: index && type !== "json" })),
      ],
    },
  },
});
const TEXTS = [
  "a",
  "B",
  "é",
  "\uFF5E",
  "😀",
  "50%",
  "a_b",
  "it's",
  "\\",
  "\\.",
  "a\tb",
  "x\r\ny",
  'q"',
  "$1",
  "=1+1",
  "-x",
  "@a",
  "'); drop table things; --",
  "NULL",
  "\\N",
  "a,b;c|d",
];
const VALUES = {
  text: TEXTS,
  integer: [-5, 0, 7, 2 ** 40, "9223372036854775807", "-9007199254740993"],
  decimal: [-0.5, 0, 0.1, 23400, 1e20, 1.5e-7, 123456789.123456],
  boolean: [true, false],
  date: ["0001-01-01", "1999-12-31", "2024-02-29", "9999-12-31"],
  datetime: ["0099-01-01T00:00:00.000Z", "1969-12-31T23:59:59.999Z", "2024-03-25T10:30:00.250Z"],
  json: [{ b: 1, a: ["\u0000", null] }, "x,y", -3],
};
const ROWS = fc
  .sample(
    fc.record(Object.fromEntries(TYPES.map((type) => [type, fc.constantFrom(null, ...VALUES[type])])), {
      noNullPrototype: true,
    }),
    { seed: 7, numRuns: 90, unbiased: true },
  )
  .map((row, n) => ({ n, ...row }));

const cellOf = (name, value) =>
  value === null ? "" : `"${(name === "json" ? JSON.stringify(value) : String(value)).replaceAll('"', '""')}"`;
const fileOf = (rows) =>
  rows.map((row) => `${Object.entries(row).map(([name, value]) => cellOf(name, value))}\n`).join("");

async function filled(index = false) {
  const server = await startServer(everyType(index));
  for (let at = 0; at < ROWS.length; at += 30)
    expect((await server.upload(fileOf(ROWS.slice(at, at + 30)))).status).toBe("SUCCEEDED");
  return server;
}

function compare(column, a, b) {
  if (column === "text") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  const [x, y] = column === "integer" ? [BigInt(a), BigInt(b)] : [a, b];
  return x < y ? -1 : x > y ? 1 : 0;
}

function holds({ column, op, value, or, and, not }, row) {
  if (or) return or.some((one) => holds(one, row));
  if (and) return and.every((one) => holds(one, row));
  if (not) return !holds(not, row);
  const own = row[column];
  if (op === "IS_NULL" || own === null) return op === "NE" || (op === "IS_NULL" && own === null);
  const lower = (text) => text.toLowerCase();
  if (op === "CONTAINS") return lower(own).includes(lower(value));
  if (op === "STARTS_WITH") return lower(own).startsWith(lower(value));
  if (op === "IN") return value.includes(own);
  const sign = compare(column, own, value);
  return { EQ: sign === 0, NE: sign !== 0, LT: sign < 0, LTE: sign <= 0, GT: sign > 0, GTE: sign >= 0 }[op];
}

const sorted = (rows, orderBy) =>
  rows.toSorted((a, b) => {
    for (const { column, direction } of orderBy) {
      const [x, y] = [a[column], b[column]];
      const sign =
        x === null || y === null
          ? Number(x === null) - Number(y === null)
          : compare(column, x, y) * (direction === "DESC" ? -1 : 1);
      if (sign !== 0) return sign;
    }
    return 0;
  });

const column = fc.constantFrom(...TYPES.slice(0, -1));
const simple = fc.oneof(
  column.chain((name) =>
    fc.record({
      column: fc.constant(name),
      op: fc.constantFrom("EQ", "NE", "LT", "LTE", "GT", "GTE"),
      value: fc.constantFrom(...VALUES[name]),
    }),
  ),
  column.chain((name) =>
    fc.record({ column: fc.constant(name), op: fc.constant("IN"), value: fc.subarray(VALUES[name]) }),
  ),
  fc.record({
    column: fc.constant("text"),
    op: fc.constantFrom("CONTAINS", "STARTS_WITH", "NE", "GT"),
    value: fc.string({ unit: fc.constantFrom(..."%_'\\\"$1AbÉ;-.\n"), minLength: 1, maxLength: 2 }),
  }),
  fc.record({ column, op: fc.constant("IS_NULL") }),
);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: simple, weight: 4 },
    fc.record({ or: fc.array(tie("condition"), { maxLength: 3 }) }),
    fc.record({ and: fc.array(tie("condition"), { maxLength: 2 }) }),
    fc.record({ not: tie("condition") }),
  ),
}));
const query = fc.record({
  where: fc.array(condition, { maxLength: 2 }),
  orderBy: fc.array(fc.record({ column, direction: fc.constantFrom("ASC", "DESC") }), { maxLength: 3 }),
});
const address = (path, parameters) =>
  `${path}?${new URLSearchParams(Object.entries(parameters).map(([name, value]) => [name, typeof value === "string" ? value : JSON.stringify(value)]))}`;
const linesOf = (text) =>
  text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

test.each([false, true])(
  "pages, counts and exports equal a plain filter and sort, with hostile strings (index: %s)",
  async (index) => {
    const server = await filled(index);
    await fc.assert(
      fc.asyncProperty(query, async (asked) => {
        const expected = sorted(
          ROWS.filter((row) => asked.where.every((one) => holds(one, row))),
          asked.orderBy,
        );
        expect(await server.values({ ...asked, first: 17 })).toEqual(expected);
        expect(await server.count(asked)).toBe(expected.length);
        const totals =
          "query ($where: [Condition!]) { aggregate(where: $where) { groups { count } } profile(where: $where) { rowCount } }";
        const { aggregate, profile } = await server.query(totals, { where: asked.where });
        expect([aggregate.groups[0].count, profile.rowCount]).toEqual([expected.length, expected.length]);
        expect(linesOf(await (await server.get(address("/export.ndjson", asked))).text())).toEqual(expected);
      }),
      { seed: index ? 1 : 2, numRuns: 50 },
    );
  },
);

test("CONTAINS and STARTS_WITH ignore case in every script", async () => {
  const server = await startServer({ datasets: { things: { columns: ["a"] } } });
  await server.upload("Škoda\nSkoda\nЖИГУЛИ\nΟΔΟΣ\nStraße\nİzmir\n𐐀𐐁\n");
  for (const [op, value, found] of [
    ["CONTAINS", "šKODA", ["Škoda"]],
    ["CONTAINS", "гул", ["ЖИГУЛИ"]],
    ["CONTAINS", "δος", ["ΟΔΟΣ"]],
    ["CONTAINS", "ASSE", ["Straße"]],
    ["CONTAINS", "𐐩", ["𐐀𐐁"]],
    ["STARTS_WITH", "s", ["Skoda", "Straße"]],
    ["STARTS_WITH", "izm", ["İzmir"]],
    ["STARTS_WITH", "koda", []],
  ])
    expect((await server.values({ where: [{ column: "a", op, value }] })).map(({ a }) => a)).toEqual(found);
});

test("an export can say where each row came from", async () => {
  const server = await startServer({ datasets: { things: { columns: ["a"] } } });
  await server.upload("a\nx\n", "=acme");
  await server.upload("y\n", "bolt");
  const text = async (path) => (await server.get(path)).text();
  expect(await text("/export.csv?origin")).toBe("a,_provider,_importId,_line\nx,'=acme,1,2\ny,bolt,2,1\n");
  expect(await text("/export.ndjson?provider=bolt&columns=_line,a,_importId")).toBe(
    '{"_line":1,"a":"y","_importId":"2"}\n',
  );
  expect((await server.get("/export.xlsx?origin")).status).toBe(200);
});

test("an export guards a formula wherever a spreadsheet could begin a cell", async () => {
  const server = await startServer({ datasets: { things: { columns: ["a"] } } });
  const cells = ["\n=1+1", "＝1+1", "a;=1+1", "a\t @x", 'a;"-1', "a,=1", "a;b=1"];
  await server.upload(`a\n${cells.map((cell) => `${cellOf("a", cell)}\n`).join("")}`, undefined, {
    trim: false,
    delimiter: ",",
  });
  const exported = async (delimiter) =>
    parse(await (await server.get(address("/export.csv", { delimiter }))).text(), { delimiter })
      .flat()
      .slice(1);
  expect(await exported(",")).toEqual(["'\n'=1+1", "'＝1+1", "a;'=1+1", "a\t' @x", `a;'"-1`, "a,=1", "a;b=1"]);
  expect((await exported(";")).slice(2)).toEqual(["a;=1+1", "a\t' @x", 'a;"-1', "a,'=1", "a;b=1"]);
});

test("a raw export loads back to the same rows, with any delimiter", async () => {
  const server = await filled();
  for (const delimiter of [",", ";", "tab", "|"]) {
    const { exportUrl } = await server.query(
      'query ($o: ExportOptions) { exportUrl(provider: "default", options: $o) }',
      { o: { raw: true, gzip: true, bom: true, delimiter } },
    );
    const response = await server.get(exportUrl);
    expect(response.headers.get("content-disposition")).toMatch(
      /^attachment; filename="things-default-[\d-]+\.csv\.gz"/,
    );
    const bytes = Buffer.from(await response.arrayBuffer());
    expect(gunzipSync(bytes).toString()).toMatch(/^\uFEFFn.text/);
    expect(await server.values({ importId: (await server.upload(bytes, "copy")).id })).toEqual(ROWS);
  }
});

test("an export makes formulas harmless, leaves numbers alone, and is the same on every engine", async () => {
  const server = await startServer(everyType());
  await server.upload(
    '1,=1+1,-5,-0.5,yes,2024-03-25,2024-03-25 10:30,"[1, 2]"\n2," @a",,1e20,no,,,\n3,"a""b",,23400.00,,,,\n',
    undefined,
    { trim: false },
  );
  expect(await (await server.get("/export.csv")).text()).toBe(
    'n,text,integer,decimal,boolean,date,datetime,json\n1,\'=1+1,-5,-0.5,true,2024-03-25,2024-03-25T10:30:00.000Z,"[1,2]"\n2,\' @a,,1e+20,false,,,\n3,"a""b",,23400,,,,\n',
  );
  const chosen = await server.get(address("/export.csv", { columns: "text,n", labels: ["=x", "a,b"] }));
  expect(parse(await chosen.text())[0]).toEqual(["'=x", "a,b"]);
  expect((await server.get("/export.csv?providr=a")).status).toBe(400);
  expect(await (await server.get("/template.csv")).text()).toBe(`n,${TYPES}\n`);
});

test("a cursor reads one state to its end, and a revert ends it clearly", async () => {
  const server = await filled();
  const orderBy = [{ column: "boolean" }];
  const first = await server.page({ orderBy, first: 40 });
  const later = await server.upload(fileOf(ROWS.slice(0, 5)), undefined, { mode: "REPLACE" });
  const rest = await server.page({ orderBy, after: first.pageInfo.endCursor });
  expect([...first.nodes, ...rest.nodes].map(({ values }) => values)).toEqual(sorted(ROWS, orderBy));
  await expect(server.page({ after: first.pageInfo.endCursor })).rejects.toMatchObject({ code: "BAD_USER_INPUT" });
  const { endCursor } = (await server.page({ first: 2 })).pageInfo;
  await server.revert(later.id);
  await expect(server.page({ after: endCursor })).rejects.toMatchObject({ code: "STATE_GONE" });
});

test("rows come in the order in which imports were published, not started", async () => {
  const server = await startServer({ datasets: { things: { columns: ["a"] } } });
  const slow = server.beginUpload();
  await slow.write("slow\n");
  await until(async () => (await server.imports()).length === 1);
  await server.upload("quick\n".repeat(6000));
  await server.upload("small\n");
  await slow.end();
  const values = (await server.values()).map(({ a }) => a);
  expect([values.length, ...values.slice(5999)]).toEqual([6002, "quick", "small", "slow"]);
  expect((await (await server.get("/export.csv")).text()).split("\n").slice(1, -1)).toEqual(values);
});

test("an export whose state is reverted breaks, and does not end as if whole", async () => {
  const server = await startServer({ datasets: { things: { columns: ["a"] } } });
  const { id } = await server.upload(`${"x".repeat(200)}\n`.repeat(200_000));
  const response = await server.get("/export.csv");
  await server.revert(id);
  await expect(response.text()).rejects.toThrow("terminated");
});

test("a dataset's typed field and its SQL view show the same rows", async () => {
  const columns = ["VIN", "Make", { name: "Price", type: "decimal" }, "Zip Code", "provider", 'x"; --'];
  const server = await startServer({ datasets: { vehicles: { key: ["VIN"], columns } } });
  await server.upload("a,Ram,9999,02134,p,x\nb,Ram,8000,00501,,\nc,Kia,1,,,\nd,Ram,500,,,\n");
  const { vehicles } =
    await server.query(`{ vehicles(where: { make: { eq: "Ram" }, price: { lt: 9000 }, vin: { in: ["a", "b", "d"] } }, orderBy: { column: price }, first: 1) {
    totalCount nodes { vin zipCode price _line _provider } pageInfo { hasNextPage } } }`);
  expect(vehicles).toEqual({
    totalCount: 2,
    nodes: [{ vin: "d", zipCode: null, price: 500, _line: 4, _provider: "default" }],
    pageInfo: { hasNextPage: true },
  });
  const [row] = await runSql(server.database, "select * from vehicles where \"VIN\" = 'a'");
  expect(row).toEqual({
    VIN: "a",
    Make: "Ram",
    Price: 9999,
    "Zip Code": "02134",
    provider: "p",
    'x"; --': "x",
    provider_2: "default",
  });
});

test("a profile agrees with the rows", async () => {
  const server = await filled();
  const { profile } = await server.query(
    "{ profile { rowCount columns { name nullCount distinctCount min max topValues { value count } histogram { from to count } } } }",
  );
  expect(profile.rowCount).toBe(90);
  for (const { name, histogram, topValues, ...rest } of profile.columns.filter(({ name }) => name !== "json")) {
    const values = sorted(ROWS, [{ column: name }])
      .map((row) => row[name])
      .filter((value) => value !== null);
    expect(rest).toEqual({
      nullCount: 90 - values.length,
      distinctCount: new Set(values).size,
      min: values[0],
      max: values.at(-1),
    });
    expect(topValues[0].count).toBe(
      Math.max(...values.map((value) => values.filter((other) => other === value).length)),
    );
    const binned = histogram.reduce((sum, { count }) => sum + count, 0);
    expect(binned).toBe(name === "text" || name === "boolean" ? 0 : values.length);
  }
  expect(profile.columns[0].histogram.slice(0, 2)).toEqual([
    { from: 0, to: 9, count: 9 },
    { from: 9, to: 18, count: 9 },
  ]);
});

test.each([
  [{ where: [{ column: "integr", op: "EQ", value: 1 }] }, 'Did you mean "integer"?'],
  [{ where: [{ column: "integer", op: "EQ", value: "x" }] }, "integer: 'x' is not a number."],
  [{ where: [{ column: "text", op: "EQ", value: "a\0" }] }, "holds a NUL"],
  [{ where: [{ column: "date", op: "CONTAINS", value: "1" }] }, "CONTAINS is for text"],
  [{ where: [{ column: "text", op: "EQ" }] }, "use IS_NULL"],
  [{ first: 1001 }, "at most 1000"],
  [{ after: "junk" }, "no cursor"],
  [{ dataset: "thing" }, 'Did you mean "things"?'],
  [{ importId: "99" }, "There is no import '99'."],
])("a bad query says what is wrong (%j)", async (asked, text) => {
  await expect((await startServer(everyType())).page(asked)).rejects.toMatchObject({
    message: expect.stringContaining(text),
    code: expect.any(String),
  });
});

test("lists cost no query for each item", async () => {
  const server = await startServer({ datasets: { things: { columns: [{ name: "a", type: "integer" }] } } });
  const executor = server.app.services.store.engine.read.getExecutor();
  const { provideConnection } = executor;
  let queries = 0;
  executor.provideConnection = (work) => {
    queries++;
    return provideConnection.call(executor, work);
  };
  const cost = async (from, to) => {
    for (let at = from; at < to; at++) await server.upload(`${at}\nbad\n`, `p${at}`);
    queries = 0;
    await server.query(
      "{ rows { nodes { provider importId file } } imports { nodes { changes { totalCount } messages { totalCount nodes { text } } } } }",
    );
    return queries;
  };
  const few = await cost(0, 2);
  expect([few > 0, await cost(2, 12)]).toEqual([true, few]);
});

test("a long scan in halves, with its leading rows retired, gives the same pages and counts", async () => {
  const columns = ["id", { name: "n", type: "integer" }];
  const server = await startServer({ datasets: { things: { key: ["id"], columns } } });
  const rows = Array.from({ length: 50_001 }, (_, at) => ({
    id: `k${at}`,
    n: at % 11 === 0 ? null : (at * 7919) % 5003,
  }));
  await server.upload(`id,n\n${rows.map(({ id, n }) => `${id},${n ?? ""}\n`).join("")}`);
  await server.upload(`id\n${rows.flatMap(({ id, n }) => (n > 4950 ? `${id}\n` : [])).join("")}`, undefined, {
    mode: "DELETE",
  });
  const live = rows.filter(({ n }) => n <= 4950);
  for (const direction of ["ASC", "DESC"]) {
    const asked = { where: [{ column: "n", op: "NE", value: 0 }], orderBy: [{ column: "n", direction }], first: 15 };
    const expected = sorted(
      live.filter(({ n }) => n !== 0),
      asked.orderBy,
    );
    const first = await server.page(asked);
    const second = await server.page({ ...asked, after: first.pageInfo.endCursor });
    expect([...first.nodes, ...second.nodes].map(({ values }) => values)).toEqual(expected.slice(0, 30));
    expect(first.totalCount).toBe(expected.length);
  }
});

test("an export spells each decimal as it was sent", async () => {
  const server = await startServer({ datasets: { things: { columns: [{ name: "a", type: "decimal" }] } } });
  const amounts = fc.sample(
    fc.tuple(fc.integer({ min: -2e9, max: 2e9 }), fc.constantFrom("e-2", "1e-2", "e-3", "e-1", "")),
    { seed: 1, numRuns: 3000 },
  );
  const file = `a\n${[0, 1e8, -1e8, 99_999_999.99, ...amounts.map((parts) => Number(parts.join("")))].join("\n")}\n`;
  await server.upload(file, undefined, { decimalMark: "." });
  expect(await (await server.get("/export.csv")).text()).toBe(file);
});
