import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../src/files/package-file.js";
import { cars, SETTINGS, workplace } from "./run.js";

test("a small load keeps its compiled code, and no state of that file harms a later one", async () => {
  const { folder, launch } = workplace({
    "settings.yaml": SETTINGS,
    "a.csv": cars(2),
    "double.mjs": "export default (record) => ({ ...record, Price: record.Price * 2 });",
  });
  for (const path of ["package.json", "dist/cli/main.js", "dist/bundle"])
    cpSync(packageFile(path), join(folder, path), { recursive: true, filter: (name) => !name.endsWith(".cache") });
  symlinkSync(packageFile("node_modules"), join(folder, "node_modules"));
  const [bundle, cache] = ["cli.js", "cli.js.cache"].map((name) => join(folder, "dist/bundle", name));
  const run = async (line: string) =>
    (await launch(process.execPath, ["dist/cli/main.js", ...line.split(" ")]).ended).stdout;
  const load = () => run("load a.csv --database :memory: --transform double.mjs");

  await run("load --help");
  expect(existsSync(cache)).toBe(false);
  expect(await load()).toContain("2 records accepted");
  const written = readFileSync(cache);
  expect(await load()).toContain("2 records accepted");
  expect(readFileSync(cache).equals(written)).toBe(true);

  writeFileSync(cache, Buffer.from(written).fill(7, 5000, 500_000));
  expect(await load()).toContain("2 records accepted");

  writeFileSync(bundle, readFileSync(bundle, "utf8").replaceAll("accepted", "ACCEPTED"));
  expect(await load()).toContain("2 records ACCEPTED");

  rmSync(cache);
  mkdirSync(cache);
  expect(await load()).toContain("2 records ACCEPTED");
});
