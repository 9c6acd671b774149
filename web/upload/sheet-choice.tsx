import type { ImportFileFragment } from "../../src/client/browser.js";
import { Select } from "../parts/fields.js";
import { type Draft, withOptions } from "./draft.js";

interface Props {
  file: ImportFileFragment;
  draft: Draft;
  onChange: (draft: Draft) => void;
}

export function SheetChoice({ file: { sheet, sheets }, draft, onChange }: Props) {
  if (sheets.length < 2) return null;
  const value = draft.options.sheet ?? sheet ?? "";
  return (
    <div class="fields">
      <Select
        label="Sheet"
        value={value}
        choices={[...(value ? [] : [["", "Choose…"] as const]), ...sheets.map((name) => [name, name] as const)]}
        onChange={(name) => onChange(withOptions(draft, { sheet: name, mapping: undefined }))}
      />
    </div>
  );
}
