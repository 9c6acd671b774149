import { readFileSync } from "node:fs";
import { buildSchema } from "graphql";
import { expect, test } from "vitest";
import { STATUS_NAMES } from "../../src/messages/statuses.js";
import { OPTION_NAMES } from "../../src/settings/import-options.js";
import { COLUMN_TYPES } from "../../src/values/column-types.js";

const schema = buildSchema(readFileSync("schema.graphql", "utf8"));
const valuesOf = (name: string) =>
  schema
    .getType(name)
    .getValues()
    .map((value) => value.name);

test("the schema has the same import options, column types and statuses as their tables", () => {
  expect(Object.keys(schema.getType("ImportOptions").getFields()).sort()).toEqual(OPTION_NAMES.toSorted());
  expect(valuesOf("ColumnType").sort()).toEqual(COLUMN_TYPES.map((type) => type.toUpperCase()).sort());
  expect(valuesOf("ImportStatus").sort()).toEqual(STATUS_NAMES.toSorted());
});
