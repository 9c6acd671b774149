import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { compileTypes } from "../../src/pipeline/layout.js";
import { parseSettings } from "../../src/settings/load.js";
import { EXAMPLE_FOLDERS, read, SETTINGS_BLOCKS, SHIPPED } from "./pages.js";

const jsonSchema = z.fromJSONSchema(JSON.parse(read("settings.schema.json")));
const issuesOf = (yaml: string) => jsonSchema.safeParse(parse(yaml)).error?.issues ?? [];

const FILES = [".", "test/cases", ...EXAMPLE_FOLDERS].map((folder) => join(folder, "settings.yaml")).filter(existsSync);

test.each(SETTINGS_BLOCKS)("the settings at $page:$line load, and fit settings.schema.json", async ({ code }) => {
  for (const { types } of parseSettings(code).providers.values()) await compileTypes(types);
  expect(issuesOf(code)).toEqual([]);
});

test.each(FILES)("settings.schema.json accepts %s", (file) => {
  expect(issuesOf(read(file))).toEqual([]);
});

test.each([
  "providers: { acme: { mode: REPLACE, dateOrder: dmy } }",
  "providers: { acme: { nulls: [NULL, 0] } }",
  "providers: { acme: }",
  "limits: { fileSize: 1000, spoolSize: 1 GB }",
])("settings.schema.json accepts what the loader does: %s", (line) => {
  const yaml = `datasets: { cars: { columns: [VIN] } }\n${line}`;
  parseSettings(yaml);
  expect(issuesOf(yaml)).toEqual([]);
});

test.each([
  ["providers:", "provider:"],
  ["aliases:", "alias:"],
  ["name: Default", "nmae: Default"],
  ["type: integer", "type: int"],
])("settings.schema.json refuses %s misspelt as %s", (right, wrong) => {
  expect(issuesOf(SHIPPED.replace(right, wrong))).not.toEqual([]);
});
