import { parseDatetime } from "../time.js";
import type { TypeDescriptor } from "../type-descriptor.js";

export const datetime: TypeDescriptor = {
  parser: (column) => (cell) => parseDatetime(cell, column),
  follows: "dateOrder",
  rules: ["min", "max"],
  isIndexable: true,
  sql: { sqlite: "text", postgres: "timestamptz" },
  encoding: "instant",
  graphql: { scalar: "DateTime", isOrdered: true, isSearchable: false },
  looks: /\D/,
};
