import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { reader } from "../support/read.js";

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
