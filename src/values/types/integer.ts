import { parseInteger } from "../number.js";
import type { TypeDescriptor } from "../type-descriptor.js";

export const integer: TypeDescriptor = {
  parser: (column) => (cell) => parseInteger(cell, column),
  follows: "decimalMark",
  rules: ["min", "max"],
  isIndexable: true,
  sql: { sqlite: "integer", postgres: "bigint" },
  encoding: "integer",
  graphql: { scalar: "Integer", isOrdered: true, isSearchable: false },
  toJson: (value) => (typeof value === "bigint" ? String(value) : value),
  shortcut: "integer",
  looks: /^[^\p{L}.]+$/u,
};
