import { expect, test } from "vitest";
import { csvLine, harmlessLine } from "../../src/formats/csv/write.js";
import { seeded } from "../support/feeds.js";
import { startServer } from "../support/server.js";

const PIECES = [..."=+-@＝－ \t\r\n,;|\"'é", "word", "x".repeat(300)];

test("an export guards and quotes any text as the writer of single lines does, with every delimiter", async () => {
  const names = ["a", "b", "c"];
  const server = await startServer({ datasets: { things: { columns: names } } });
  const random = seeded(7);
  const piece = () => PIECES[Math.floor(random() * PIECES.length)];
  const cell = () => (random() < 0.1 ? "" : `${piece()}${piece()}${piece()}z${piece()}${piece()}`);
  // Most lines have one odd cell, so that no other draws the guard's eye to it.
  const rows = Array.from({ length: 3000 }, (_, at) =>
    names.map((_name, column) => (at % 4 === column || at % 4 === 3 ? cell() : "") || `n${at}`.repeat(column % 2)),
  );
  await server.upload([names, ...rows].map((row) => csvLine(row, ",")).join(""), undefined, {
    trim: false,
    delimiter: ",",
  });
  const stored = (await server.values({})).map((values) => names.map((name) => values[name] ?? ""));
  expect(stored).toHaveLength(rows.length);
  for (const [name, delimiter] of Object.entries({ ",": ",", ";": ";", "|": "|", tab: "\t" })) {
    const exported = await (await server.get(`/export.csv?delimiter=${encodeURIComponent(name)}`)).text();
    expect(exported).toBe([names, ...stored].map((row) => harmlessLine(row, delimiter)).join(""));
  }
});
