import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

const COLUMNS = [
  { name: "VIN", required: true },
  "Make",
  { name: "Mileage", type: "integer" },
  { name: "Price", type: "decimal" },
];
const start = (providers: object = {}) =>
  startServer({ datasets: { cars: { columns: COLUMNS } }, providers: { default: {}, ...providers } });

const BODY = "A1,Ford,81000,9500.5\nB2,Kia,120500,4200\nC3,Fiat,64000,7100.25\n";
const USUAL = `VIN,Make,Mileage,Price\n${BODY}`;
const RENAMED = `VIN,Make,Mileage,Preis brutto\n${BODY}`;
const PREVIEW = `mutation ($file: Upload!, $provider: String) {
  previewCsv(file: $file, provider: $provider) { suggestions { position source column reason } } }`;

test("a column that was filled last time is missed, and holds the import for review", async () => {
  const server = await start({ careful: { review: "unusual" } });
  for (const [provider, status] of [
    ["default", "WARNED"],
    ["careful", "HELD"],
  ]) {
    await server.upload(USUAL, provider);
    const result = await server.upload(RENAMED, provider);
    expect(result.status).toBe(status);
    expect(result.messages.nodes).toContainEqual(
      expect.objectContaining({
        code: "MISSING_COLUMN",
        severity: "WARNING",
        column: "Price",
        text: expect.stringContaining("Is 'Preis brutto' meant to be 'Price'?"),
      }),
    );
  }
});

test("a header in unknown words goes by position until it changes, and the message gives the mapping", async () => {
  const server = await start();
  expect((await server.upload(`F1,F2,Foo,Bar\n${BODY}`)).status).toBe("WARNED");
  const swapped = "F1,F2,Bar,Foo\nD4,Ford,8800,90000\nE5,Kia,5100,110000\nF6,Fiat,6900,70000\n";
  const { error } = await server.upload(swapped);
  expect(error.code).toBe("UNKNOWN_HEADER");
  expect(error.text).toContain('{ source: "Bar", column: "Price" }, { source: "Foo", column: "Mileage" }');
});

test("the option beats a provider's aliases, which hold for that provider alone", async () => {
  const server = await start({ autohaus: { aliases: { Price: ["Preis brutto"] } } });
  const first = async (...args: [string, string, object?]) =>
    (await server.values({ importId: (await server.upload(...args)).id }))[0];
  expect(await first(RENAMED, "autohaus")).toMatchObject({ Price: 9500.5 });
  expect(await first(RENAMED, "default")).toMatchObject({ Price: null });
  const mapping = [
    { source: "Mileage", column: "Price" },
    { source: "Make", column: null },
  ];
  expect(await first(RENAMED, "autohaus", { mapping })).toEqual({ VIN: "A1", Make: null, Mileage: null, Price: 81000 });
});

test("a column that the mapping drops is not missed", async () => {
  const server = await start();
  await server.upload(USUAL);
  const result = await server.upload(USUAL, "default", { mapping: [{ source: "Make", column: null }] });
  expect([result.rowCount, result.droppedColumns]).toEqual([3, ["Make"]]);
  expect(result.summary.map(({ code }) => code)).not.toContain("MISSING_COLUMN");
});

test("corrections are not mapped a second time", async () => {
  const server = await start({ odd: { aliases: { Price: ["Mileage"], Mileage: ["Price"] } } });
  const { rejectedUrl } = await server.upload("VIN,Make,Mileage,Price\nA1,Ford,1,2\nB2,Kia,4200,lots\n", "odd");
  const rejected = await (await fetch(new URL(rejectedUrl, server.url))).text();
  const { id } = await server.upload(rejected.replace(/,lots$/m, ",7"), "odd");
  expect(await server.values({ importId: id })).toEqual([{ VIN: "B2", Make: "Kia", Mileage: 7, Price: 4200 }]);
});

test("suggestions go by the provider's own rows, and by the names that others use", async () => {
  const server = await start({ other: { aliases: { Make: ["Zz9"] } }, fresh: {} });
  await server.upload(USUAL);
  const file = "VIN,Zz9,Q1,Q2\nD4,Seat,8800,90000\nE5,Kia,5100,110000\nF6,Fiat,6900,70000\n";
  const suggested = async (provider: string) =>
    (await server.sendFile(PREVIEW, { provider }, file)).previewCsv.suggestions;
  expect(await suggested("default")).toMatchObject([
    { position: 2, source: "Zz9", column: "Make", reason: expect.not.stringContaining("other") },
    { position: 3, source: "Q1", column: "Price" },
    { position: 4, source: "Q2", column: "Mileage" },
  ]);
  expect(await suggested("fresh")).toMatchObject([{ source: "Zz9", column: "Make" }]);
});
