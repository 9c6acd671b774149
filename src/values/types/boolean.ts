import type { TypeDescriptor } from "../type-descriptor.js";
import { misfit, type Parsed } from "../value.js";

/** Each word for true, with its word for false. The languages are those whose months are read. */
export const BOOLEAN_PAIRS = [
  "true/false yes/no y/n t/f on/off 1/0",
  "wahr/falsch ja/nein",
  "vrai/faux oui/non",
  "verdadero/falso sí/no si/no",
  "vero/falso sì/no",
  "waar/onwaar ja/nee",
  "verdadeiro/falso sim/não sim/nao",
].flatMap((pairs) => pairs.split(" ").map((pair) => pair.split("/")));

const BOOLEANS = new Map(BOOLEAN_PAIRS.flatMap((pair) => pair.map((word, at) => [word, 1 - at] as const)));
const NOT_BOOLEAN = misfit("is not true or false. Write true, false, yes, no, y, n, 1 or 0.");

/** `normalize` takes quadratic time over a run of accents, so it is kept from what is too long for a word. */
const LONGEST = 40;

function parseBoolean(cell: string): Parsed {
  if (cell.length > LONGEST) return NOT_BOOLEAN;
  const word = cell.toLowerCase();
  return BOOLEANS.get(word) ?? BOOLEANS.get(word.normalize()) ?? NOT_BOOLEAN;
}

export const boolean: TypeDescriptor = {
  parser: () => parseBoolean,
  rules: [],
  isIndexable: true,
  sql: { sqlite: "integer", postgres: "boolean" },
  encoding: "flag",
  graphql: { scalar: "Boolean", isOrdered: false, isSearchable: false },
  toJson: (value) => value === 1,
  toText: (value) => String(value === 1),
  looks: /^\p{L}+$/u,
};
