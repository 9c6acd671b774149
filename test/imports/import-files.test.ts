import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { IMPORT } from "../support/api.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { cleared } from "../support/staging.js";

const files = {
  "in/b.csv": "Note;Id;Count\nsemi;b;2\n",
  "in/a.csv": csv(1),
  "in/deep/er/c [1].csv": `${csv(1, 3)}bad,x,y\n`,
  "in/z.pdf": "%PDF-1.4\n",
  "out/private.csv": csv(1, 9),
};

async function start(settings: object = { importRoot: "in" }) {
  const server = await startServer({ ...FEEDS, ...settings }, { files });
  const text = `mutation ($paths: [String!]!, $options: ImportOptions) {
    importFiles(paths: $paths, provider: "acme", options: $options) { ${IMPORT} } }`;
  return {
    ...server,
    load: async (paths: string[], options = {}) => (await server.query(text, { paths, options })).importFiles,
    link: (name: string, target: string) => symlinkSync(join(server.folder, target), join(server.folder, name)),
  };
}

test.for([false, true])("files load sorted and once, each in its own dialect (background: %s)", async (background) => {
  const server = await start();
  server.link("in/same.csv", "in/b.csv");
  server.link("in/deep/loop", "in");
  const { id } = await server.load(["b.csv", "*.csv", "**/c [1].*"], { background });
  expect((await server.ended(id)).messages.nodes).toMatchObject([{ file: "deep/er/c [1].csv", line: 3 }]);
  expect((await server.rows({ provider: "acme" })).map(({ file, values }) => [file, values.Id])).toEqual([
    ["a.csv", "k0"],
    ["b.csv", "b"],
    ["deep/er/c [1].csv", "k3"],
  ]);
});

test("one bad file fails them all, and a pattern that matches nothing is an error", async () => {
  const server = await start();
  expect(await server.load(["*"])).toMatchObject({ status: "FAILED", error: { code: "NOT_CSV" } });
  await expect(server.load(["a.csv", "*.tsv"])).rejects.toMatchObject({ code: "NOT_FOUND" });
  await cleared(server);
});

test("no path or link leads out of importRoot", async () => {
  const server = await start();
  server.link("in/file.csv", "out/private.csv");
  server.link("in/folder", "out");
  const absolute = join(server.folder, "out/private.csv");
  for (const path of ["../out/private.csv", "deep/../../out/*", absolute, "file.csv", "f*.csv", "folder/*"])
    await expect(server.load([path]), path).rejects.toMatchObject({ code: "FORBIDDEN" });
  await cleared(server);
});

test("importFiles is off without an importRoot", async () => {
  await expect((await start({})).load(["a.csv"])).rejects.toThrow(/importRoot/);
});
