import { SetupError } from "../messages/errors.js";
import type { Dataset } from "../settings/settings.js";

/** What a dataset and its columns are called in the served schema. */
export interface DatasetNames {
  readonly dataset: Dataset;
  readonly field: string;
  /** The start of its types' names. */
  readonly type: string;
  readonly columnFields: readonly string[];
  /** The root fields and types that a dataset with a key has besides. */
  readonly keyed?: Readonly<Record<"byKey" | "history" | "keyType" | "versionType", string>>;
}

export const rootFields = ({ field, keyed }: DatasetNames): string[] =>
  keyed ? [field, keyed.byKey, keyed.history] : [field];

export const childrenOf = ({ dataset }: DatasetNames, all: readonly DatasetNames[]): DatasetNames[] =>
  all.filter((other) => other.dataset.parent === dataset);

export const parentOf = ({ dataset }: DatasetNames, all: readonly DatasetNames[]): DatasetNames | undefined =>
  all.find((other) => other.dataset === dataset.parent);

/** A filter's `or`, `and` or `not`, which gives way to a column of that name. */
export const joinerField = ({ columnFields }: DatasetNames, joiner: "or" | "and" | "not"): string =>
  columnFields.includes(joiner) ? `_${joiner}` : joiner;

const TYPE_SUFFIXES = ["Row", "Connection", "Where", "Order", "Column"];
const SPELLED: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };
/** A column's name is also an enum's value, which these cannot be. */
const RESERVED = ["true", "false", "null"];

const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** "Zip Code" is `zipCode`. Accents go, and a letter of another script becomes its code point, so the name never shifts. */
function fieldName(name: string): string {
  const latin = name
    .normalize("NFKD")
    .replace(/(?<=[A-Za-z])\p{M}+/gu, "")
    .normalize("NFC");
  const words = latin
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [name];
  const camel = words
    .map((word) =>
      word.replace(
        /[^a-z\d]/gu,
        (letter) => SPELLED[letter] ?? `u${letter.codePointAt(0)?.toString(16).padStart(4, "0")}`,
      ),
    )
    .map((word, at) => (at === 0 ? word : capitalized(word)))
    .join("");
  return /^\d/.test(camel) ? `_${camel}` : camel;
}

/** Names things by their `graphqlName`, or else by their name, with a number if that is taken. */
function assign(
  things: readonly { name: string; graphqlName?: string }[],
  taken: Set<string>,
  place: (at: number) => string,
): string[] {
  things.forEach(({ graphqlName }, at) => {
    if (graphqlName === undefined) return;
    if (taken.has(graphqlName))
      throw new SetupError(`${place(at)}.graphqlName: "${graphqlName}" is taken or reserved. Choose another.`);
    taken.add(graphqlName);
  });
  return things.map(({ name, graphqlName }) => graphqlName ?? claim(fieldName(name), taken));
}

function claim(name: string, taken: Set<string>, suffixes = [""]): string {
  for (let copy = 1; ; copy++) {
    const candidate = copy === 1 ? name : `${name}_${copy}`;
    if (suffixes.some((suffix) => taken.has(candidate + suffix))) continue;
    for (const suffix of suffixes) taken.add(candidate + suffix);
    return candidate;
  }
}

export function typedNames(
  datasets: readonly Dataset[],
  baseFields: readonly string[],
  typeNames: readonly string[],
): DatasetNames[] {
  const takenFields = new Set(baseFields);
  const fields = assign(datasets, takenFields, (at) => datasets[at].place);
  const takenTypes = new Set(typeNames);
  const named = datasets.map((dataset, at) => {
    const childFields = fields.filter((_, other) => datasets[other].parent === dataset);
    return {
      dataset,
      field: fields[at],
      type: claim(capitalized(fields[at]), takenTypes, TYPE_SUFFIXES),
      columnFields: assign(
        dataset.columns,
        new Set([...RESERVED, ...childFields]),
        (column) => `${dataset.place}.columns[${column}]`,
      ),
    };
  });
  // These come last, so that they take no name from a dataset.
  return named.map((own) => {
    if (own.dataset.key.length === 0) return own;
    const [byKey, history] = ["ByKey", "History"].map((suffix) => claim(own.field + suffix, takenFields));
    const [keyType, versionType] = ["Key", "Version"].map((suffix) => claim(own.type + suffix, takenTypes));
    return { ...own, keyed: { byKey, history, keyType, versionType } };
  });
}
