import { parseDecimal } from "../number.js";
import type { TypeDescriptor } from "../type-descriptor.js";

export const decimal: TypeDescriptor = {
  parser: (column) => (cell) => parseDecimal(cell, column),
  follows: "decimalMark",
  rules: ["min", "max"],
  isIndexable: true,
  sql: { sqlite: "real", postgres: "double precision" },
  encoding: "float",
  graphql: { scalar: "Float", isOrdered: true, isSearchable: false },
  shortcut: "decimal",
  looks: /^\P{L}+$|^-?\d+([.,]\d+e[+-]?|e[+-])\d+$/iu,
};
