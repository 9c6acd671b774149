import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { reader } from "../support/read.js";
import { startServer } from "../support/server.js";

test("an id that a spreadsheet has shortened is no key", async () => {
  const read = await reader([], {}, { datasets: { things: { key: ["Id"], columns: ["Id", "Name"] } } });
  expect(await read("Id,Name\n12E45,a\n4.00638E+12,b\n")).toMatchObject({
    rows: [["12E45", "a"]],
    said: ["DIGITS_DROPPED 3"],
  });
});

test("a header matches across invisible characters and decomposed accents", async () => {
  const read = await reader(["Id", "Größe"]);
  expect(await read("Gro\u0308ße,\u200bId\nL,x\n")).toMatchObject({ rows: [["x", "L"]], said: [] });
});

test.each([
  ["macintosh", "Café près de l'église|Crème brûlée|Déjà réservé"],
  ["macintosh", "Müller|Köln|Größe"],
  ["cp850", "Müller Bäckerei|Hauptstraße in Köln|Tür öffnen"],
  ["cp850", "Málaga|Logroño|José García|Córdoba"],
  ["windows-1250", "Łódź|Gdańsk Śródmieście|Książka używana"],
  ["windows-1250", "Dvořák|České Budějovice|Plzeň"],
  ["windows-1250", "Győr|Hódmezővásárhely|Szőlő utca"],
  ["windows-1252", "Camões|São João|Guimarães|informações"],
  ["windows-1254", "İstanbul|Eskişehir|Yılmaz|Doğan"],
  ["shift_jis", "東京都|山田太郎|さくら銀行"],
  ["windows-1251", "Москва|Иван Петров"],
  ["windows-1252", "Citroën|Škoda|São Paulo|Århus|£12"],
  ["windows-1252", "Müller"],
] as const)("a few words show %s: %s", async (encoding, words) => {
  const rows = words.split("|").map((word) => ["x", word]);
  const file = iconv.encode(`Id;Name\n${rows.map((row) => `${row.join(";")}\n`).join("")}`, encoding);
  expect(await (await reader(["Id", "Name"]))(file)).toMatchObject({ rows, said: ["ENCODING_GUESSED"] });
});

test("damage is reported deep in a clean file too, where cells stay bytes", async () => {
  const server = await startServer({ datasets: { things: { columns: ["Name", { name: "Price", type: "decimal" }] } } });
  const clean = "Citroën Berlingo Multispace,$18950.50\n".repeat(4000);
  const odd = ["CitroÃ«n,$1.50\n", "4.00638E+12,$1.50\n", "Ford,€1.50\n", "\u200bFord,$1.50\n"];
  const { summary } = await server.upload(`Name,Price\n${clean}${odd.join(clean)}${clean}`);
  expect(summary.map(({ code }) => code)).toEqual(["GARBLED_TEXT", "DIGITS_DROPPED", "MIXED_CURRENCY"]);
  expect(await server.count({ where: [{ column: "Name", op: "EQ", value: "Ford" }] })).toBe(2);
});
