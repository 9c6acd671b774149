import type { TypeDescriptor } from "../type-descriptor.js";

export const text: TypeDescriptor = {
  parser: () => (cell) => cell,
  rules: ["maxLength", "pattern"],
  isIndexable: true,
  // The C collation sorts by code point, as SQLite does.
  sql: { sqlite: "text", postgres: 'text collate "C"' },
  encoding: "text",
  graphql: { scalar: "String", isOrdered: true, isSearchable: true },
  shortcut: "text",
};
