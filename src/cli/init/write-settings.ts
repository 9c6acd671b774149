import { plain } from "../output/print.js";
import { yamlText } from "../output/yaml-text.js";
import type { StudiedColumn, Study } from "./study-file.js";

function columnLine({ name, type, remark }: StudiedColumn): string {
  const entry = type === "text" ? yamlText(name) : `{ name: ${yamlText(name)}, type: ${type} }`;
  return `      - ${entry}${remark ? ` # ${plain(remark)}` : ""}`;
}

const entries = (keys: object): string[] =>
  Object.entries(keys).flatMap(([key, value]: [string, unknown]) =>
    value === undefined ? [] : [`${key}: ${typeof value === "string" ? yamlText(value) : JSON.stringify(value)}`],
  );

export function settingsLines(dataset: string, { columns, habits, spelling, key, remarks }: Study): string[] {
  const seen = entries(spelling).filter((entry) => !(entry.split(":")[0] in habits));
  return [
    "# Written by `csv-intake init` from a sample, so the types are guesses. `csv-intake check FILE` tries a whole file.",
    ...remarks.map((remark) => `# ${plain(remark)}`),
    "",
    "# review: unusual # hold an import that is unlike its provider's earlier ones until a person approves it",
    "",
    "datasets:",
    `  ${yamlText(dataset)}:`,
    ...(key
      ? [
          `    # key: [${yamlText(key)}] # filled and unique in the sample; a key refuses repeats, and allows sync, upsert and delete`,
        ]
      : []),
    "    # A bare name is optional text. The other types are integer, decimal, boolean, date, datetime and json.",
    "    # A column may also have: required, default, min, max, pattern, oneOf, aliases.",
    "    columns:",
    ...columns.map(columnLine),
    "",
    "providers:",
    "  default: # also for providers that are not listed",
    "    name: Default",
    ...(key ? ["    # mode: sync # with the key: each file is the whole stock, and only what changed is written"] : []),
    ...entries(habits).map((entry) => `    ${entry}`),
    ...seen.map((entry) => `    # ${entry} # as in the sample; set it for files that do not show theirs`),
    "  # acme: # a provider whose files have no header and another order",
    `  #   columns: [${columns
      .slice(0, 3)
      .map(({ name }) => yamlText(name))
      .reverse()
      .join(", ")}]`,
  ];
}
