import type { ImportOptions, Message, MessageCode } from "../../src/client/browser.js";
import { DELIMITERS } from "../format.js";
import { type Draft, withOptions } from "./draft.js";

type Remedy = readonly [label: string, options: ImportOptions];

/** What a person can answer to a doubt, where the API's message names an option. */
const REMEDIES: Partial<Record<MessageCode, readonly Remedy[]>> = {
  AMBIGUOUS_DELIMITER: Object.entries(DELIMITERS).map(([delimiter, name]) => [name, { delimiter }]),
  POSSIBLE_HEADER: [
    ["It holds column names", { header: true, mapping: undefined }],
    ["It is a record", { header: false, mapping: undefined }],
  ],
  UNKNOWN_HEADER: [["That line is a record", { header: false, mapping: undefined }]],
  UNITS_SKIPPED: [["That line is a record", { unitLines: 0 }]],
  FOOTER_SKIPPED: [["That line is a record", { footerLines: 0 }]],
  POSSIBLE_TOTAL: [["That line is no total", { footerLines: 0 }]],
  SECOND_TABLE: [["That line is a record", { footerLines: 0 }]],
  AMBIGUOUS_NUMBER: [
    ["Numbers are like 1,234.56", { decimalMark: "." }],
    ["Numbers are like 1.234,56", { decimalMark: "," }],
  ],
};

interface Props {
  cause: Message;
  draft: Draft;
  onChoose: (draft: Draft) => void;
}

export function Remedies({ cause, draft, onChoose }: Props) {
  const remedies = REMEDIES[cause.code];
  if (!remedies) return null;
  return (
    <div class="actions">
      {remedies.map(([label, options]) => (
        <button key={label} type="button" class="small" onClick={() => onChoose(withOptions(draft, options))}>
          {label}
        </button>
      ))}
    </div>
  );
}
