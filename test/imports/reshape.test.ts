import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

function example(name: string) {
  const folder = new URL(`../../examples/${name}/`, import.meta.url);
  const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(entries.map((entry) => [entry.name, readFileSync(new URL(entry.name, folder), "utf8")]));
}

const said = ({ messages }) => messages.nodes.map(({ code, line }) => `${code} ${line}`);

test("the planets example nests three levels, and a revert brings children back", async () => {
  const files = example("planets");
  const server = await startServer(files["settings.yaml"]);
  const tree = async () =>
    (await server.query("{ planets { nodes { name km moons { name craters { name km } } } } }")).planets.nodes;
  expect(await server.upload(files["monday.csv"])).toMatchObject({
    status: "SUCCEEDED",
    rowCount: 9,
    insertedCount: 8,
  });
  const monday = await tree();
  const tuesday = await server.upload(files["tuesday.csv"]);
  expect(tuesday).toMatchObject({ status: "SUCCEEDED", insertedCount: 1, updatedCount: 1, deletedCount: 3 });
  expect(await tree()).toEqual([
    { name: "Earth", km: 12742, moons: [{ name: "Moon", craters: [{ name: "Tycho", km: 85 }] }] },
    {
      name: "Mars",
      km: 6779,
      moons: [
        { name: "Phobos", craters: [{ name: "Stickney", km: 9 }] },
        { name: "Deimos", craters: [] },
      ],
    },
  ]);
  await server.revert(tuesday.id);
  expect(await tree()).toEqual(monday);
  expect(monday[2].moons[0].craters).toEqual([{ name: "Dorothy", km: 261 }]);
});

test("each record type has its own width, and what fits none is told", async () => {
  const server = await startServer(example("planets")["settings.yaml"]);
  const file =
    "planet,I,A,1\nplanet,I,B,2\nplanet,I,C,D,3\ncomet,I,E\nplanet,X,F,4\nmoon,I,None,G,5\nplanet,I,H\nplanet,I,J,6,,\n";
  const result = await server.upload(file);
  expect(said(result)).toEqual([
    "TOO_MANY_CELLS 3",
    "NO_RECORD_TYPE 4",
    "NO_ACTION 5",
    "MISSING_PARENT 6",
    "TOO_FEW_CELLS 7",
  ]);
  expect(result).toMatchObject({ recordCount: 8, rowCount: 4, rejectedCount: 2, unmatchedCount: 1, skippedCount: 1 });
  const corrected = (await (await server.get(result.rejectedUrl)).text()).replace("C,D", "C").replace(",X,", ",I,");
  expect(await server.upload(corrected)).toMatchObject({ status: "SUCCEEDED", rowCount: 2 });
});

test("deleting a parent removes more children than are read at once", async () => {
  const server = await startServer(example("planets")["settings.yaml"]);
  const moons = Array.from({ length: 6000 }, (_, at) => `moon,I,A,m${at},1\n`).join("");
  await server.upload(`planet,I,A,1\nplanet,I,B,1\n${moons}moon,I,B,b,1\nmoon,I,Earth,e,1\n`);
  const result = await server.upload("planet,D,A\nplanet,D,B\nplanet,I,A,2\nmoon,I,A,m7,2\n");
  expect(result).toMatchObject({ updatedCount: 2, deletedCount: 6001 });
  expect((await server.values({ dataset: "moons" })).map(({ name }) => name)).toEqual(["e", "m7"]);
});

test("reference rows load once, are spared by a replace, and can be anyone's parent", async () => {
  const settings = example("planets")["settings.yaml"];
  const server = await startServer(settings);
  const names = async (on) => (await on.values({ dataset: "planets" })).map(({ name }) => name);
  await server.upload("planet,I,A,1\n");
  await server.upload("planet,I,B,1\n", undefined, { mode: "REPLACE" });
  expect(await names(server)).toEqual(["Earth", "B"]);
  expect(said(await server.upload("moon,I,Earth,Moon,1\nmoon,I,B,x,1\n", "other"))).toEqual([
    "UNKNOWN_PROVIDER null",
    "MISSING_PARENT 2",
  ]);
  expect((await server.query("{ planets(first: 1) { nodes { moons { _provider } } } }")).planets.nodes).toEqual([
    { moons: [{ _provider: "other" }] },
  ]);
  await server.upload("moon,D,Earth,Moon\n", "other");
  await server.upload("planet,D,Earth\n");
  await server.upload("planet,I,C,1\n", undefined, { mode: "REPLACE" });
  await server.close();
  const again = await startServer(settings, server);
  expect([await names(again), await again.count({ dataset: "planets" })]).toEqual([["C"], 1]);
});

test("reference rows come from a file, and a bad one stops the start", async () => {
  const settings = (populate) => ({
    datasets: { rivers: { columns: ["name", { name: "km", type: "integer" }], populate } },
  });
  const server = await startServer(settings("rivers.csv"), { files: { "rivers.csv": "km;name\n6650;Nile\n" } });
  expect(await server.rows()).toMatchObject([
    { provider: "default", file: "rivers.csv", values: { name: "Nile", km: 6650 } },
  ]);
  await expect(
    startServer(
      settings([
        ["Nile", 1],
        ["Po", "long"],
      ]),
    ),
  ).rejects.toThrow(/settings.yaml:2: datasets.rivers.populate: .* Row 2, km: 'long'/);
});

test("an ordinary provider computes values and skips records", async () => {
  const server = await startServer({
    datasets: { cars: { columns: ["name", { name: "miles", type: "decimal", max: 100 }, "source"] } },
    providers: {
      default: {
        columns: ["Make", "Model", "km"],
        when: "record.Make != 'test'",
        values: { name: "record.Make + ' ' + csv[1]", miles: "double(record.km) * 0.621371", source: "'feed'" },
      },
    },
  });
  const result = await server.upload("MAKE;model;KM\nRam;1500;10\ntest;;\nKia;Rio;far\nKia;Rio;1000\n");
  expect(await server.values()).toEqual([{ name: "Ram 1500", miles: 6.21371, source: "feed" }]);
  expect(said(result)).toEqual(["EXPRESSION_FAILED 4", "BAD_VALUE 5"]);
  expect(result).toMatchObject({ skippedCount: 1, droppedColumns: [] });
});

test("an empty cell is no zero to an expression", async () => {
  const server = await startServer({
    datasets: { sums: { columns: [{ name: "sum", type: "integer" }] } },
    providers: {
      default: { header: false, columns: ["a", "b"], values: { sum: "int (csv[0]) + int(string(uint(csv[1])))" } },
    },
  });
  expect(said(await server.upload("1,2\n,2\n1,\n"))).toEqual(["EXPRESSION_FAILED 2", "EXPRESSION_FAILED 3"]);
  expect(await server.values()).toEqual([{ sum: 3 }]);
});

test("the GeoJSON example builds nested values, drops and rejects", async () => {
  const files = example("geojson");
  const server = await startServer(files["settings.yaml"], { files });
  const result = await server.upload(`${files["places.csv"]}Oz,far,away\n`);
  expect(result).toMatchObject({
    rowCount: 2,
    skippedCount: 1,
    messages: { nodes: [{ line: 5, text: expect.stringContaining("far, away is no position") }] },
  });
  expect((await server.values())[0].feature.geometry).toEqual({ type: "Point", coordinates: [-9.14, 38.72] });
});

test("a transform may be CommonJS, async, and give several rows, which stand or fall together", async () => {
  const transform = `module.exports = async ({ ids, day }) => ids === "none" ? {} : ids.split("+").map((id) => ({ id, day }));`;
  const server = await startServer(
    {
      datasets: {
        items: {
          key: ["id"],
          columns: [
            { name: "id", type: "integer" },
            { name: "day", type: "date" },
          ],
        },
      },
      providers: { default: { transform: "./split.js" } },
    },
    { files: { "split.js": transform } },
  );
  const result = await server.upload("ids,day\n1+2,03/04/2024\nnone,\n3+x,\n4+1,\n5,13/04/2024\n");
  expect(said(result)).toEqual(["BAD_VALUE 4", "DUPLICATE_KEY 5"]);
  expect((await server.values()).map(Object.values)).toEqual([
    [1, "2024-04-03"],
    [2, "2024-04-03"],
    [5, "2024-04-13"],
  ]);
});
