import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

const sections = readFileSync("docs/architecture.md", "utf8").split(/^## /m);
const foldersSection = sections.find((section) => section.startsWith("Folders"));
const LAYERS = [...foldersSection.matchAll(/^\| `([a-z]+)` \|/gm)].map(([, name]) => name);
const folderOf = (path: string) => relative("src", path).split(sep)[0];

test("the architecture page lists every folder of src", () => {
  const folders = readdirSync("src", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).sort()).toEqual(LAYERS.toSorted());
});

test("imports between folders run one way", () => {
  const imports = readdirSync("src", { recursive: true })
    // The resolvers' generated types name the types that the resolvers return.
    .filter((name) => name.endsWith(".ts") && name !== join("generated", "resolvers.ts"))
    .map((name) => join("src", name))
    .flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, path]) => ({
        file,
        from: LAYERS.indexOf(folderOf(file)),
        to: LAYERS.indexOf(folderOf(join(dirname(file), path))),
        path,
      })),
    );
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter(({ from, to }) => to < from)).toEqual([]);
});
