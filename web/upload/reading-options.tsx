import type { ImportOptions } from "../../src/client/browser.js";
import { DATE_ORDERS, DECIMAL_MARKS, DELIMITERS } from "../format.js";
import { Select } from "../parts/fields.js";

const ENCODINGS = {
  "utf-8": "UTF-8",
  "utf-16le": "UTF-16",
  "windows-1252": "Western European",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  shift_jis: "Japanese",
  gb18030: "Chinese",
};

const OPTIONS = [
  ["dateOrder", "Dates", DATE_ORDERS],
  ["decimalMark", "Numbers", DECIMAL_MARKS],
  ["delimiter", "Separator", DELIMITERS],
  ["header", "Header", { true: "Has a header", false: "No header" }],
  ["encoding", "Encoding", ENCODINGS],
] as const;

/** With another of these, the file has other columns than those that were matched. */
const NAME_COLUMNS: readonly string[] = ["delimiter", "header", "encoding"];

interface Props {
  options: ImportOptions;
  onChange: (options: ImportOptions) => void;
}

/** Overrules what would be detected. */
export function ReadingOptions({ options, onChange }: Props) {
  const chosen = OPTIONS.filter(([name]) => options[name] !== undefined).length;
  return (
    <details>
      <summary>Reading options{chosen > 0 && ` (${chosen} set)`}</summary>
      <div class="fields">
        {OPTIONS.map(([name, label, choices]) => (
          <Select
            key={name}
            label={label}
            value={String(options[name] ?? "")}
            choices={[["", "Detect"], ...Object.entries(choices)]}
            onChange={(value) =>
              onChange({
                ...options,
                ...(NAME_COLUMNS.includes(name) && { mapping: undefined }),
                [name]: value === "" ? undefined : name === "header" ? value === "true" : value,
              })
            }
          />
        ))}
      </div>
    </details>
  );
}
