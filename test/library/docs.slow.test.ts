import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { workplace } from "../cli/run.js";

test("the examples in docs/library.md type-check and run", async () => {
  const read = (path: string) => readFileSync(path, "utf8");
  const examples = [...read("docs/library.md").matchAll(/```ts\n(.*?)```/gs)].map(([, code], at) => [
    `${at}.mts`,
    code,
  ]);
  const { folder, launch } = workplace({
    ...Object.fromEntries(examples),
    "settings.yaml": read("settings.yaml"),
    "cars.csv": read("examples/default.csv"),
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/csv-intake"));
  symlinkSync(resolve("node_modules/@types"), join(folder, "node_modules/@types"));
  const node = (...args: string[]) => launch(process.execPath, args).ended;

  const flags = "--strict --skipLibCheck --module nodenext --target es2022 --lib es2022 --types node --listFiles".split(
    " ",
  );
  const compiled = await node(resolve("node_modules/typescript/bin/tsc"), ...flags, ...examples.map(([name]) => name));
  expect(compiled.stdout).not.toMatch(/error TS|\/(pg|better-sqlite3|kysely|zod|nano|mongodb)\//);
  const runs = await Promise.all(examples.map((_, at) => node(`${at}.mjs`)));
  expect(runs.map(({ code, stdout }) => [code, stdout])).toEqual([
    [0, "SUCCEEDED 3\n2 Honda\n4 Ram\n"],
    [0, "SUCCEEDED\n"],
    [0, "Honda\nCitroën\nRam\nSUCCEEDED 3\n"],
    [0, '{"status":"ok"}\n'],
  ]);
});
