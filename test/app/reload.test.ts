import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { until } from "../support/api.js";
import { csv, FEEDS, records } from "../support/feeds.js";
import { spawnServer, startServer } from "../support/server.js";
import { stageUpload } from "../support/staging.js";
import { TOKENS } from "../support/wire.js";

const BEFORE = { ...FEEDS, jobs: { ...FEEDS.jobs, spoolDir: "spool" } };
const { items, stock } = FEEDS.datasets;
const AFTER = {
  ...BEFORE,
  datasets: {
    items: { columns: [...items.columns, "Colour"] },
    stock,
    makes: { key: ["Make"], columns: ["Make"], populate: [["Audi"]] },
  },
  providers: {
    ...FEEDS.providers,
    acme: { dataset: "items", aliases: { Note: ["Bemerkung"] } },
    fresh: { dataset: "items" },
  },
};

const edit = ({ folder }, settings: object | string) =>
  writeFileSync(join(folder, "settings.yaml"), typeof settings === "string" ? settings : stringify(settings));
const reload = (client) => client.query("mutation { reloadSettings }");

test("new providers, aliases, columns and datasets apply at once, while a running import keeps its settings", async () => {
  const server = await startServer(BEFORE);
  const running = await stageUpload(server);
  edit(server, AFTER);
  expect(await reload(server)).toEqual({ reloadSettings: true });
  expect(await server.upload("Id,Count,Note,Colour\na,1,b,red\n", "fresh")).toMatchObject({ status: "SUCCEEDED" });
  await running.write(records(3));
  expect(await running.end()).toMatchObject({
    status: "SUCCEEDED",
    rowCount: 12_003,
    columns: ["Id", "Count", "Note"],
  });
  expect((await server.upload("Id,Bemerkung\nb,hallo\n", "acme", { dryRun: true })).sample[0].values.Note).toBe(
    "hallo",
  );
  expect(await server.query('{ items(provider: "fresh") { nodes { colour } } makes { totalCount } }')).toEqual({
    items: { nodes: [{ colour: "red" }] },
    makes: { totalCount: 1 },
  });
});

test("tokens and limits change too", async () => {
  const server = await startServer({ ...BEFORE, auth: { tokens: [TOKENS[0], TOKENS[2]] } });
  edit(server, { ...BEFORE, auth: { tokens: [TOKENS[0], TOKENS[3]] }, limits: { fileSize: 100 } });
  await reload(server.as("admin-token"));
  await expect(server.as("acme-token").count()).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
  for (const background of [false, true]) {
    const tooLong = await server.as("bolt-token").upload(csv(50), undefined, { background });
    expect(tooLong).toMatchObject({ status: "FAILED", error: { code: "LIMIT_EXCEEDED" } });
  }
});

test("a mistake, or a change that needs a restart, is refused with its cause, and the old settings stay", async () => {
  const server = await startServer(BEFORE);
  const withDatasets = (changed: object) => ({ ...AFTER, datasets: { ...AFTER.datasets, ...changed } });
  const refused = [
    ["datasets: [", "settings.yaml:1"],
    [{ ...AFTER, prot: 1 }, "prot"],
    [{ ...AFTER, port: 1, pool: { size: 2 } }, /`port` needs a restart.*`pool` needs/s],
    [withDatasets({ items: { columns: ["Id", "Count", "Note"] } }), "the type of Count in items needs a restart"],
    [withDatasets({ stock: { ...stock, key: ["Note"] } }), "the key of stock needs a restart"],
    [withDatasets({ makes: { columns: [{ name: "Year", type: "integer" }], populate: "none.csv" } }), "populate"],
    [{ ...AFTER, providers: { acme: { dataset: "items", transform: "none.mjs" } } }, "cannot be loaded"],
  ];
  for (const [settings, cause] of refused) {
    edit(server, settings);
    await expect(reload(server)).rejects.toThrow(cause);
    expect((await server.query("{ datasets { name } }")).datasets).toHaveLength(2);
  }
  expect(await server.upload(csv(2), "keyed")).toMatchObject({ status: "SUCCEEDED" });
});

test("SIGHUP reloads with no request dropped, and a refusal goes to the log", async () => {
  const server = await spawnServer(BEFORE);
  edit(server, "datasets: [");
  server.child.kill("SIGHUP");
  await until(() => server.output().includes("settings refused"));
  edit(server, AFTER);
  server.child.kill("SIGHUP");
  let sent = 0;
  await until(async () => {
    expect((await server.upload(csv(1, sent++), "bolt")).rowCount).toBe(1);
    return (await server.query("{ datasets { name } }")).datasets.length === 3;
  });
  expect(await server.count({ provider: "bolt" })).toBe(sent);
});
