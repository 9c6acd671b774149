import type { TypeDescriptor } from "../type-descriptor.js";
import { misfit } from "../value.js";

const BOOLEANS = new Map(Object.entries({ true: 1, yes: 1, y: 1, 1: 1, false: 0, no: 0, n: 0, 0: 0 }));
const NOT_BOOLEAN = misfit("is not true or false. Write true, false, yes, no, y, n, 1 or 0.");

export const boolean: TypeDescriptor = {
  parser: () => (cell) => BOOLEANS.get(cell.toLowerCase()) ?? NOT_BOOLEAN,
  rules: [],
  isIndexable: true,
  sql: { sqlite: "integer", postgres: "boolean" },
  encoding: "flag",
  graphql: { scalar: "Boolean", isOrdered: false, isSearchable: false },
  toJson: (value) => value === 1,
  toText: (value) => String(value === 1),
  looks: /^\p{L}+$/u,
};
