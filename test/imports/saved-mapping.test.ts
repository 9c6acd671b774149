import { expect, test } from "vitest";
import { FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { TOKENS } from "../support/wire.js";

const FILE = "Id,Anzahl,Menge,Note\na,1,2,x\n";
const MAPPING = "mapping { entries { source column } savedBy savedAt }";
const to = (source: string, column = "Count") => [{ source, column }];
const save = (client, mapping: object[], provider?: string) =>
  client.query(
    `mutation ($provider: String, $mapping: [MappingInput!]!) { saveMapping(provider: $provider, mapping: $mapping) { ${MAPPING} } }`,
    { provider, mapping },
  );
const countOf = async (client, provider: string, options = {}) =>
  (await client.upload(FILE, provider, { dryRun: true, ...options })).sample[0].values.Count;

test("a saved mapping holds on every server for its provider alone, until it is deleted", async () => {
  const settings = { ...FEEDS, auth: { tokens: TOKENS } };
  const first = await startServer(settings);
  const other = (await startServer(settings, first)).as("admin-token");
  const { saveMapping } = await save(first.as("acme-token"), to("Anzahl", "count"));
  expect(saveMapping.mapping).toEqual({
    entries: to("Anzahl"),
    savedBy: expect.stringMatching(/^acme/),
    savedAt: expect.any(String),
  });
  expect([await countOf(other, "acme"), await countOf(other, "bolt")]).toEqual([1, null]);
  const preview = 'mutation ($file: Upload!) { previewCsv(file: $file, provider: "acme") { rows { values } } }';
  expect((await other.sendFile(preview, {}, FILE)).previewCsv.rows[0].values.Count).toBe(1);
  const job = await other.upload(FILE, "acme", { background: true, dryRun: true });
  expect((await other.ended(job.id)).sample[0].values.Count).toBe(1);
  expect(await first.as("acme-token").query(`mutation { deleteMapping { ${MAPPING} } }`)).toEqual({
    deleteMapping: { mapping: null },
  });
  expect(await countOf(other, "acme")).toBe(null);
});

test("the option beats the settings, which beat what was saved", async () => {
  const providers = { ...FEEDS.providers, bolt: { dataset: "items", aliases: { Count: ["Menge"] } } };
  const server = await startServer({ ...FEEDS, providers });
  for (const provider of ["acme", "bolt"]) await save(server, to("Anzahl"), provider);
  expect(await countOf(server, "bolt")).toBe(2);
  expect(await countOf(server, "bolt", { mapping: to("Anzahl") })).toBe(1);
  expect(await countOf(server, "acme", { mapping: to("Menge") })).toBe(2);
  await expect(save(server, to("Anzahl", "Cuont"), "acme")).rejects.toThrow("'Cuont', which is no column");
  await expect(save(server, [...to("Anzahl"), ...to("Menge")], "acme")).rejects.toThrow("twice");
});

test("a file is a duplicate under the same mapping, however that was given, and none under another", async () => {
  const server = await startServer(FEEDS);
  const send = async (options = {}) => (await server.upload(FILE, "acme", { mode: "REPLACE", ...options })).status;
  await send({ mapping: to("Anzahl") });
  await save(server, to("Anzahl"), "acme");
  expect(await send()).toBe("DUPLICATE");
  await save(server, to("Menge"), "acme");
  expect(await send()).not.toBe("DUPLICATE");
  expect(await server.values({ provider: "acme" })).toEqual([{ Id: "a", Count: 2, Note: "x" }]);
});
