import { expect, test } from "vitest";
import { seeded } from "../support/feeds.js";
import { startServer } from "../support/server.js";

test("rows of every size around a page's edges arrive as they were sent", async () => {
  const random = seeded(7);
  const columns = ["text", { name: "number", type: "integer" }, "more"];
  const server = await startServer({ datasets: { things: { columns } }, providers: { default: {} } });
  const near = (edge: number) => Array.from({ length: 90 }, (_, step) => edge - 85 + step);
  const sizes = [...near(32_768), ...near(65_532), 36_825, 200_000, 900_000].flatMap((size) => [size, 1, 30]);
  const rows = sizes.map((size, at) => ({
    text: `${at % 10}`.repeat(size - 1) + (random() < 0.5 ? "é" : "e"),
    number: at % 3 === 0 ? "9223372036854775807" : -at,
    more: at % 4 === 0 ? null : "😀",
  }));
  const lines = rows.map((row) => Object.values(row).join());
  await server.upload(["text,number,more", ...lines].join("\n"), "all");
  expect(await server.values({ provider: "all", first: 50 })).toEqual(rows);

  const exported = await (await server.get("/export.csv?provider=all")).text();
  expect(exported === `${["text,number,more", ...lines].join("\n")}\n`).toBe(true);

  // Alone, a long row is its batch's only page.
  await server.upload(`text,number,more\n${lines.at(-3)}`, "one");
  expect(await server.values({ provider: "one" })).toEqual([rows.at(-3)]);
});

test("a repeated key is found whether its first row is written, on its way or still held", async () => {
  const server = await startServer({
    datasets: { things: { key: ["id"], columns: ["id", "note"] } },
    providers: { default: {} },
  });
  const size = 125_000;
  const repeats = new Map([
    [104_000, 5],
    [112_000, 111_000],
    [124_000, 99_000],
  ]);
  const file = (note: string) => [
    "id,note",
    ...Array.from({ length: size }, (_, at) => (repeats.has(at) ? `k${repeats.get(at)},again` : `k${at},${note}`)),
  ];
  const loaded = await server.upload(file("old").join("\n"));
  expect(loaded).toMatchObject({ insertedCount: size - 3, rejectedCount: 3 });
  expect(loaded.messages.nodes.map(({ value }) => value)).toEqual(["k5", "k111000", "k99000"]);

  const upserted = await server.upload(file("new").join("\n"), undefined, { mode: "UPSERT" });
  expect(upserted).toMatchObject({ insertedCount: 0, updatedCount: size - 3 });
  const others = await server.values({ where: [{ column: "note", op: "NE", value: "new" }] });
  expect(others).toEqual([...repeats.values()].map((at) => ({ id: `k${at}`, note: "again" })));
  expect(await server.count({ where: [{ column: "note", op: "EQ", value: "new" }] })).toBe(size - 6);
});

test("rows that are far larger than their records go in batches of the usual size", async () => {
  const columns = ["id", { name: "terms", default: "x".repeat(4000) }];
  const server = await startServer({ datasets: { things: { columns } }, providers: { default: { columns: ["id"] } } });
  expect(await server.upload("a\n".repeat(30_000))).toMatchObject({ status: "SUCCEEDED", rowCount: 30_000 });
  expect((await server.page({ where: [{ column: "id", op: "EQ", value: "a" }], first: 0 })).totalCount).toBe(30_000);
});

test("a decimal key past 2^53 is found again", async () => {
  const columns = [{ name: "id", type: "decimal" }, "note"];
  const server = await startServer({ datasets: { things: { key: ["id"], columns } }, providers: { default: {} } });
  for (const note of ["old", "new"]) await server.upload(`123456789012345000,${note}\n`, undefined, { mode: "UPSERT" });
  expect(await server.values()).toEqual([{ id: 123_456_789_012_345_000, note: "new" }]);
});

test("a long file arrives as it was sent, on both sides of its few irregular records", async () => {
  const random = seeded(11);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const types = { name: "text", count: "integer", price: "decimal", day: "date", sold: "boolean", at: "datetime" };
  const columns = Object.entries(types).map(([name, type]) => ({ name, type }));
  const server = await startServer({ datasets: { things: { columns } }, providers: { default: {} } });
  const rows = Array.from({ length: 12_000 }, (_, at) => ({
    name:
      at % 5000 === 4999
        ? "two\nlines"
        : pick(["a", "ab", "abc", "Citroën", '1; "2"', "😀€", "x".repeat((at % 70) + 1), null]),
    count: at - 100,
    price: pick([at / 4, null]),
    day: pick([new Date(Date.UTC(1896, 1, 25 + at * 7)).toISOString().slice(0, 10), null]),
    sold: pick([true, false, null]),
    at: pick(["2024-03-25T10:00:00.000Z", null]),
  }));
  const spell = ({ name, price, day, ...rest }) => [
    /[\n"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : pick([name, name && ` ${name}`]),
    rest.count,
    price === null ? "N/A" : `${String(price).replace(".", ",")} €`,
    day && pick([day, day.split("-").reverse().join("."), day.replaceAll("-", "/")]),
    rest.sold,
    rest.at,
  ];
  const file = rows.map((row) => `${spell(row).join(";")}\r\n`).join("");
  expect(await server.upload(file)).toMatchObject({ status: "SUCCEEDED", recordCount: 12_000, rowCount: 12_000 });
  expect(await server.values({ first: 1000 })).toEqual(rows);
});
