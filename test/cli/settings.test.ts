import { readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, test } from "vitest";
import { tempFolder } from "../support/database.js";
import { jsonLines, SETTINGS, workplace } from "./run.js";

test("init and then load give typed rows, and codes stay text", async () => {
  const { run } = workplace({
    "My cars.csv":
      "Area;Card;Price;Sold;Used;Year\n02134;4111111111111111;1.200,50;25.03.2024;yes;2018\n9;7;3;;no;N/A\n",
  });
  expect((await run("init My*")).code).toBe(0);
  const [again, loaded] = await Promise.all([run("init My*"), run("load My*")]);
  expect([again.code, loaded.code]).toEqual([1, 0]);
  expect(jsonLines((await run("export --dataset my_cars --format ndjson")).stdout)).toEqual([
    { Area: "02134", Card: "4111111111111111", Price: 1200.5, Sold: "2024-03-25", Used: true, Year: 2018 },
    { Area: "9", Card: "7", Price: 3, Sold: null, Used: false, Year: null },
  ]);
});

test("init keeps a column with no name, and later files still go by their header", async () => {
  const { run } = workplace({ "people.csv": ",Name,City\n0,Ann,Rome\n" });
  await run("init people.csv");
  await run("load", ",City,Name\n0,Oslo,Bob\n");
  expect(jsonLines((await run("export --format ndjson")).stdout)).toEqual([
    { "Column 1": 0, Name: "Bob", City: "Oslo" },
  ]);
});

test("init does not guess at dates that read both ways", async () => {
  const { stdout } = await workplace({}).run("init - --settings -", "Name,Sold\na,03/04/2024\nb,05/06/2024\n");
  expect(stdout).toContain("- Sold # would be date, given --date-order");
});

test("check finds a taken name, tries a file and leaves nothing behind", async () => {
  const TMPDIR = tempFolder();
  const { run, folder } = workplace({
    "settings.yaml": SETTINGS.replace("columns", "key: [VIN], columns"),
    "taken.yaml": SETTINGS.replace("columns", "graphqlName: rows, columns"),
  });
  const [tried, taken] = await Promise.all([
    run("check -", "a,1\nb,x\n", { TMPDIR }),
    run("check --settings taken.yaml"),
  ]);
  expect(tried).toMatchObject({ code: 3, stdout: expect.stringMatching(/^Dry run.*\n.*Line 2, Price/) });
  expect(taken).toMatchObject({ code: 1, stderr: expect.stringContaining("taken.yaml:1") });
  expect([...readdirSync(folder), ...readdirSync(TMPDIR)]).toEqual(["settings.yaml", "taken.yaml"]);
});

test("schema has the typed field", async () => {
  expect((await workplace({ "settings.yaml": SETTINGS }).run("schema")).stdout).toContain("type CarsRow");
});

test.each(readdirSync("src/cli/commands"))("docs/cli.md names %s and each of its flags", async (file) => {
  const page = readFileSync("docs/cli.md", "utf8");
  const name = file.replace(".ts", "");
  const command = new Command(name);
  (await import(`../../src/cli/commands/${name}.ts`)).define(command);
  expect(page).toMatch(new RegExp(`^## .*\`${name}\``, "m"));
  const flags = command.options.flatMap(({ hidden, short, long }) => (hidden ? [] : [short ?? [], long ?? []].flat()));
  expect(flags.filter((flag) => !new RegExp(`\`${flag}[\` ]`).test(page))).toEqual([]);
});
