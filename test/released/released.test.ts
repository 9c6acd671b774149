import { readFileSync } from "node:fs";
import { buildSchema, findBreakingChanges } from "graphql";
import { expect, test } from "vitest";
import { servedSchema } from "../../src/resolvers/schema.js";
import { parseSettings } from "../../src/settings/load.js";
import { surfaceOf } from "./surface.js";

const read = (name: string) => readFileSync(new URL(name, import.meta.url), "utf8");

test("the served schema has no breaking change, in its typed fields either", () => {
  const { schema } = servedSchema(parseSettings(read("../fixtures/format-1/settings.yaml")));
  expect(findBreakingChanges(buildSchema(read("schema.graphql")), schema)).toEqual([]);
});

test("every export, command, flag and key of the settings is still there", async () => {
  const now = await surfaceOf(".");
  for (const [kind, released] of Object.entries(JSON.parse(read("surface.json")))) {
    expect(released.length).toBeGreaterThan(100);
    expect
      .soft(
        released.filter((name) => !now[kind].includes(name)),
        kind,
      )
      .toEqual([]);
  }
});
