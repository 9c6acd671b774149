import { dateParser } from "../time.js";
import type { TypeDescriptor } from "../type-descriptor.js";

export const date: TypeDescriptor = {
  parser: dateParser,
  follows: "dateOrder",
  rules: ["min", "max"],
  isIndexable: true,
  sql: { sqlite: "text", postgres: "date" },
  encoding: "day",
  graphql: { scalar: "Date", isOrdered: true, isSearchable: false },
  shortcut: "date",
  looks: /\D/,
};
